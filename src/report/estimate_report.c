/* The report of `estimate --plot` and `crawl --plot`: each statistic, drawn with its 95% interval.
 */
#include "report/figure.h"
#include "report/plot.h"

#include <math.h>
#include <string.h>

/* Bars of a PDF closer than this factor would run together. */
#define BAR_SPACING 1.1

/* The rows of one statistic. */
typedef struct statistic_rows {
    const hw_result *estimate;
    const char *statistic;
    size_t first, count;
} statistic_rows;

static hw_figure_point point_at(const statistic_rows *rows, size_t row, double x) {
    return (hw_figure_point){.x = x,
                             .y = hw_result_number(rows->estimate, row, "estimate"),
                             .low = hw_result_number(rows->estimate, row, "low"),
                             .high = hw_result_number(rows->estimate, row, "high"),
                             .category = hw_result_text(rows->estimate, row, "key")};
}

static void add_degrees(hw_figure *figure, const statistic_rows *rows, const char *label,
                        bool intervals) {
    bool shifted = hw_result_number(rows->estimate, rows->first, "key") == 0;
    hw_degree_axes(figure, rows->statistic, shifted);
    hw_series_style style = hw_is_cumulative(rows->statistic) ? HW_SERIES_BAND : HW_SERIES_BARS;
    hw_figure_series(figure, intervals ? style : HW_SERIES_POINTS, label);
    double next = 0;
    for (size_t row = rows->first; row < rows->first + rows->count; row++) {
        double x = hw_result_number(rows->estimate, row, "key") + shifted;
        if (style == HW_SERIES_BARS && x < next)
            continue;
        hw_figure_add(figure, point_at(rows, row, x));
        next = x * BAR_SPACING;
    }
}

static void add_categories(hw_figure *figure, const statistic_rows *rows, const char *label,
                           bool intervals) {
    figure->x = (hw_axis){"place", "", false};
    figure->y = (hw_axis){"estimate", rows->count > 1 ? "share of nodes" : "estimate", false};
    hw_figure_series(figure, intervals ? HW_SERIES_BARS : HW_SERIES_POINTS, label);
    size_t largest[HW_FIGURE_CATEGORIES];
    size_t count = hw_largest_rows(rows->estimate, rows->first, rows->count, "estimate", largest);
    for (size_t i = 0; i < count; i++)
        hw_figure_add(figure, point_at(rows, largest[i], (double)i + 1));
}

static void draw(hw_html *html, const statistic_rows *rows, size_t number) {
    const hw_result *estimate = rows->estimate;
    bool intervals = !isnan(hw_result_number(estimate, rows->first, "low"));
    bool degrees = !isnan(hw_result_number(estimate, rows->first, "key"));
    hw_figure figure = {.html = html};
    if (number == 1)
        hw_figure_name(&figure, "band");
    else
        hw_figure_name(&figure, "band-%zu", number);
    bool crawled = !isnan(hw_result_fact_number(estimate, "listed"));
    hw_figure_title(
        &figure, "%s by %s, %s %s", rows->statistic, hw_result_fact_text(estimate, "method"),
        hw_short_number(hw_result_fact_number(estimate, crawled ? "queries" : "samples")).text,
        crawled ? "questions" : "samples");
    (degrees ? add_degrees : add_categories)(
        &figure, rows, intervals ? "estimate with its 95% interval" : "estimate", intervals);
    const char *caption = intervals ? "Each interval is the jackknife over the chains, for its key "
                                      "alone. It cannot show a bias that all chains share."
                                    : "One chain gives no interval.";
    if (crawled)
        caption = intervals ? "Each interval is the jackknife over groups of samples, for its key "
                              "alone. It cannot show what the crawl never reached."
                            : "There were too few questions for an interval.";
    hw_figure_finish(&figure, caption);
    if (degrees && figure.point_count < rows->count && !hw_is_cumulative(rows->statistic))
        hw_html_paragraph(html,
                          "Of the high degrees, only some are shown; the table has them all.");
    if (!degrees && rows->count > HW_FIGURE_CATEGORIES)
        hw_html_paragraph(html, "The commonest %d of %s values are shown.", HW_FIGURE_CATEGORIES,
                          hw_short_number((double)rows->count).text);
}

static const char *statistic_at(const hw_result *estimate, size_t row) {
    const char *statistic = hw_result_text(estimate, row, "stat");
    return statistic ? statistic : hw_result_fact_text(estimate, "stat");
}

static hw_status write_html(hw_html *html, const hw_dataset *dataset, const hw_result *estimate) {
    hw_html_open(html, "An estimate and its interval");
    hw_real_text seed = hw_full_number(hw_result_fact_number(estimate, "seed"));
    if (dataset)
        hw_html_paragraph(html, "Dataset %s, fingerprint %s. Seed %s.", html->dataset,
                          dataset->fingerprint, seed.text);
    else
        hw_html_paragraph(html, "From the answers of a source. Seed %s.", seed.text);
    hw_html_result(html, estimate);
    statistic_rows rows = {.estimate = estimate};
    for (size_t number = 1; rows.first < hw_result_rows(estimate); number++) {
        rows.statistic = statistic_at(estimate, rows.first);
        rows.count = 1;
        while (rows.first + rows.count < hw_result_rows(estimate) &&
               strcmp(statistic_at(estimate, rows.first + rows.count), rows.statistic) == 0)
            rows.count++;
        draw(html, &rows, number);
        rows.first += rows.count;
    }
    return hw_html_close(html);
}

static const hw_plot_kind estimate_plot = {"hw_estimate or hw_crawl", "stat", write_html};

hw_status hw_report_estimate(hw_dataset *dataset, const hw_result *estimate,
                             const hw_report_options *report, hw_result **result) {
    return hw_plot(&estimate_plot, dataset->context, dataset, estimate, report, result);
}

hw_status hw_report_crawl(hw_context *context, const hw_result *crawl,
                          const hw_report_options *report, hw_result **result) {
    return hw_plot(&estimate_plot, context, NULL, crawl, report, result);
}
