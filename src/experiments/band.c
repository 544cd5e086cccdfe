/* The report of one estimate: each statistic in it, drawn with its 95% interval. */
#include "experiments/record.h"
#include "experiments/report.h"
#include "output/result.h"
#include "output/staging.h"

#include <math.h>
#include <string.h>

/* Bars of a PDF closer than this factor would run together. */
#define BAR_SPACING 1.1

/* The rows of one statistic. */
typedef struct rows {
    const hw_result *estimate;
    const char *statistic;
    size_t first, count;
} rows;

static hw_dot dot_at(const rows *part, size_t row, double x) {
    return (hw_dot){.x = x,
                    .y = hw_result_number(part->estimate, row, "estimate"),
                    .low = hw_result_number(part->estimate, row, "low"),
                    .high = hw_result_number(part->estimate, row, "high"),
                    .category = hw_result_text(part->estimate, row, "key")};
}

static void add_degrees(hw_figure *figure, const rows *part, const char *label, bool intervals) {
    bool shifted = hw_result_number(part->estimate, part->first, "key") == 0;
    hw_degree_axes(figure, part->statistic, shifted);
    hw_mark mark = hw_is_cumulative(part->statistic) ? HW_MARK_BAND : HW_MARK_BARS;
    hw_figure_series(figure, intervals ? mark : HW_MARK_POINTS, label);
    double next = 0;
    for (size_t row = part->first; row < part->first + part->count; row++) {
        double x = hw_result_number(part->estimate, row, "key") + shifted;
        if (mark == HW_MARK_BARS && x < next)
            continue;
        hw_figure_add(figure, dot_at(part, row, x));
        next = x * BAR_SPACING;
    }
}

static void add_categories(hw_figure *figure, const rows *part, const char *label, bool intervals) {
    figure->x = (hw_axis){"place", "", false};
    figure->y = (hw_axis){"estimate", part->count > 1 ? "share of nodes" : "estimate", false};
    hw_figure_series(figure, intervals ? HW_MARK_BARS : HW_MARK_POINTS, label);
    size_t largest[HW_CHART_CATEGORIES];
    size_t count = hw_largest_rows(part->estimate, part->first, part->count, "estimate", largest);
    for (size_t i = 0; i < count; i++)
        hw_figure_add(figure, dot_at(part, largest[i], (double)i + 1));
}

static void draw(hw_page *page, const rows *part, size_t number) {
    const hw_result *estimate = part->estimate;
    bool intervals = !isnan(hw_result_number(estimate, part->first, "low"));
    bool degrees = !isnan(hw_result_number(estimate, part->first, "key"));
    hw_figure figure = {.page = page};
    if (number == 1)
        hw_figure_name(&figure, "band");
    else
        hw_figure_name(&figure, "band-%zu", number);
    hw_figure_title(&figure, "%s by %s, %s samples", part->statistic,
                    hw_result_fact_text(estimate, "method"),
                    hw_brief(hw_result_fact_number(estimate, "samples")).text);
    (degrees ? add_degrees : add_categories)(
        &figure, part, intervals ? "estimate with its 95% interval" : "estimate", intervals);
    const char *caption = intervals ? "Each interval is the jackknife over the chains, for its key "
                                      "alone. It cannot show a bias that all chains share."
                                    : "One chain gives no interval.";
    hw_figure_finish(&figure, caption);
    if (degrees && figure.dot_count < part->count && !hw_is_cumulative(part->statistic))
        hw_page_say(page, "Of the high degrees, only some are shown; the table has them all.");
    if (!degrees && part->count > HW_CHART_CATEGORIES)
        hw_page_say(page, "The commonest %d of %s values are shown.", HW_CHART_CATEGORIES,
                    hw_brief((double)part->count).text);
}

static const char *statistic_at(const hw_result *estimate, size_t row) {
    const char *statistic = hw_result_text(estimate, row, "stat");
    return statistic ? statistic : hw_result_fact_text(estimate, "stat");
}

static hw_status write_page(hw_page *page, const hw_dataset *dataset, const hw_result *estimate) {
    hw_page_open(page, "An estimate and its interval");
    hw_page_say(page, "Dataset %s, fingerprint %s. Seed %s.", page->dataset, dataset->fingerprint,
                hw_in_full(hw_result_fact_number(estimate, "seed")).text);
    hw_page_result(page, "results", estimate);
    rows part = {.estimate = estimate};
    for (size_t number = 1; part.first < hw_result_rows(estimate); number++) {
        part.statistic = statistic_at(estimate, part.first);
        part.count = 1;
        while (part.first + part.count < hw_result_rows(estimate) &&
               strcmp(statistic_at(estimate, part.first + part.count), part.statistic) == 0)
            part.count++;
        draw(page, &part, number);
        part.first += part.count;
    }
    return hw_page_close(page);
}

hw_status hw_report_estimate(hw_dataset *dataset, const hw_result *estimate,
                             const hw_report_options *report, hw_result **result) {
    hw_context *context = dataset->context;
    hw_begin(context);
    if (result)
        *result = NULL;
    hw_report_options options = {0};
    HW_TRY(hw_options_copy(context, &options, sizeof options, report));
    if (!options.output || options.parts > 1)
        return hw_fail(context, HW_ERROR_USAGE, "a plot needs an output directory, and no parts");
    if (!estimate || !hw_result_fact_text(estimate, "method") ||
        !hw_result_fact_text(estimate, "stat"))
        return hw_fail(context, HW_ERROR_USAGE, "only a result of hw_estimate can be plotted");

    json_t *record = hw_record_new(dataset);
    hw_page page = {.context = context,
                    .dataset = json_string_value(json_object_get(record, "dataset")),
                    .generated = json_is_true(json_object_get(record, "generated"))};
    hw_staging *staging = NULL;
    hw_result *summary = NULL;
    hw_status status = hw_check(context);
    if (status == HW_OK)
        status = hw_staging_open(context, options.output, hw_is_report, &staging);
    if (status == HW_OK) {
        page.directory = hw_staging_path(staging);
        status = write_page(&page, dataset, estimate);
    }
    if (status == HW_OK) {
        summary = hw_result_new(context, NULL);
        hw_result_set_text(summary, "output", options.output);
        if (page.complaint[0])
            hw_result_warn(summary, "%s", page.complaint);
        status = hw_record_save(context, record, page.directory);
    }
    json_decref(record);
    return hw_result_finish(context, summary, hw_staging_close(staging, status), result);
}
