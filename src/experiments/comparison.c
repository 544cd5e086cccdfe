/* The report of an evaluation: whatever methods, budgets and statistics the caller listed. */
#include "experiments/report.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The curves of one statistic, by budget and then in the order they were asked for. */
typedef struct group {
    hw_report *report;
    char prefix[24]; /* of its files' names */
    const hw_curve **curves;
    size_t count;
} group;

/* The mean over the keys, each counting by its true value. */
static double typical_coverage(const hw_result *result, const hw_curve *curve) {
    double covered = 0;
    double weights = 0;
    for (size_t i = 0; i < curve->count; i++) {
        double weight = curve->count > 1 ? curve->points[i].truth : 1;
        covered += weight * hw_result_number(result, curve->first_row + i, "coverage");
        weights += weight;
    }
    return covered / weights;
}

static void write_summary(hw_report *report) {
    bool chains = strcmp(hw_study_setting(report->study, "chains"), "1") != 0;
    const char *const columns[] = {"stat", "method",  "budget", "alpha",
                                   "beta", "queries", "nrmse",  chains ? "coverage" : NULL,
                                   NULL};
    hw_page_heading(&report->page, "Summary");
    hw_page_say(&report->page,
                "NRMSE is the root mean squared error over the runs, divided by the truth. For a "
                "distribution, this is its geometric mean, with degree d weighted by 1/(d + 1) "
                "and any other value by its share. Queries count the nodes that a run looked at.%s",
                chains ? " Coverage is how often the 95% interval held the truth, with each key "
                         "weighted by its true value."
                       : "");
    hw_page_table(&report->page, "summary", columns);
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        hw_page_row(&report->page,
                    (hw_page_cell[]){{.text = curve->statistic},
                                     {.text = curve->method},
                                     {.number = curve->budget},
                                     {.number = curve->alpha},
                                     {.number = curve->beta},
                                     {.number = curve->queries},
                                     {.number = hw_typical_error(curve, HW_ALL_DEGREES).nrmse},
                                     {.number = typical_coverage(report->result, curve)}});
    }
    hw_page_end_table(&report->page);
}

/* One number for each setting: the mean of its runs, and their standard deviation either way. */
static void draw_spread(const hw_chart *chart) {
    const hw_curve *first = chart->curves[0];
    hw_figure figure = {
        .page = chart->page, .x = {"place", "", false}, .y = {"estimate", first->statistic, false}};
    hw_label labels[HW_FIGURE_COLOURS];
    hw_figure_name(&figure, "%s-%s", chart->name, chart->variant);
    hw_figure_title(&figure, "Estimates at B=%s", hw_brief(first->budget).text);
    hw_figure_series(&figure, HW_MARK_TRUTH, "truth");
    for (size_t i = 0; i < chart->count; i++) {
        labels[i] = hw_curve_label(chart->curves[i], false);
        hw_figure_add(&figure, (hw_dot){.x = (double)i + 1,
                                        .y = chart->curves[i]->points[0].truth,
                                        .category = labels[i].text});
    }
    hw_figure_series(&figure, HW_MARK_BARS, "mean and deviation of the runs");
    for (size_t i = 0; i < chart->count; i++) {
        const hw_point *point = chart->curves[i]->points;
        double deviation = isnan(point->nrmse) ? NAN : hw_point_spread(point) * fabs(point->truth);
        hw_figure_add(&figure, (hw_dot){(double)i + 1, point->mean, point->mean - deviation,
                                        point->mean + deviation, labels[i].text});
    }
    hw_figure_finish(&figure, "Bars reach one standard deviation of the runs either way.");
}

static void draw_one_budget(const group *curves, size_t first, size_t end) {
    for (size_t at = first; at < end; at += HW_FIGURE_COLOURS) {
        char name[40];
        char variant[48];
        (void)snprintf(variant, sizeof variant, "%s", hw_in_full(curves->curves[at]->budget).text);
        if (at > first)
            (void)snprintf(variant + strlen(variant), 22, "-%zu",
                           (at - first) / HW_FIGURE_COLOURS + 1);
        hw_chart chart = {.page = &curves->report->page,
                          .name = name,
                          .variant = variant,
                          .keys = curves->report->result};
        for (size_t i = at; i < end; i++)
            hw_chart_add(&chart, curves->curves[i]);
        (void)snprintf(name, sizeof name, "%sestimates", curves->prefix);
        if (chart.curves[0]->count == 1) {
            draw_spread(&chart);
            continue;
        }
        hw_chart_estimates(&chart, false);
        (void)snprintf(name, sizeof name, "%snrmse", curves->prefix);
        hw_chart_errors(&chart);
    }
}

static bool same_setting(const hw_curve *curve, const hw_curve *other) {
    return strcmp(curve->method, other->method) == 0 && !islessgreater(curve->alpha, other->alpha);
}

/* `settings`: how many curves share the smallest budget. */
static void draw_against_budget(const group *curves, size_t settings) {
    for (size_t at = 0; at < settings; at += HW_FIGURE_COLOURS) {
        hw_figure figure = {.page = &curves->report->page,
                            .x = {"budget", "budget", true},
                            .y = {"nrmse", "NRMSE", true}};
        hw_figure_name(&figure, "%snrmse-by-budget-%zu", curves->prefix,
                       at / HW_FIGURE_COLOURS + 1);
        hw_figure_title(&figure, "Error against the budget: %s", curves->curves[0]->statistic);
        for (size_t setting = at; setting < hw_min(settings, at + HW_FIGURE_COLOURS); setting++) {
            const hw_curve *model = curves->curves[setting];
            hw_figure_series(&figure, HW_MARK_CURVE, hw_curve_label(model, false).text);
            for (size_t i = 0; i < curves->count; i++) {
                const hw_curve *curve = curves->curves[i];
                if (same_setting(curve, model))
                    hw_figure_add(&figure,
                                  (hw_dot){.x = curve->budget,
                                           .y = hw_typical_error(curve, HW_ALL_DEGREES).nrmse});
            }
        }
        hw_figure_finish(&figure, "The NRMSE of the summary.");
    }
}

static void draw_group(const group *curves) {
    hw_page_heading(&curves->report->page, curves->curves[0]->statistic);
    size_t settings = 0;
    for (size_t first = 0, end = 0; first < curves->count; first = end) {
        while (end < curves->count && curves->curves[end]->budget == curves->curves[first]->budget)
            end++;
        settings = first == 0 ? end : settings;
        draw_one_budget(curves, first, end);
    }
    if (settings < curves->count)
        draw_against_budget(curves, settings);
}

/* Returns false where an earlier curve than the `first` has its statistic. */
static bool gather(group *curves, size_t first) {
    const hw_curves *all = &curves->report->curves;
    curves->count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const hw_curve *curve = &all->items[i];
        if (strcmp(curve->statistic, all->items[first].statistic) != 0)
            continue;
        if (i < first)
            return false;
        size_t place = curves->count++;
        for (; place > 0 && curves->curves[place - 1]->budget > curve->budget; place--)
            curves->curves[place] = curves->curves[place - 1];
        curves->curves[place] = curve;
    }
    return true;
}

hw_status hw_write_comparison(hw_report *report, hw_shelves shelves) {
    hw_context *context = report->study->context;
    HW_TRY(hw_batches_total(report->study, shelves, 0, &report->result));
    HW_TRY(hw_curves_read(&report->curves, report->study, 0, report->result));
    group curves = {.report = report};
    curves.curves = hw_alloc(context, report->curves.count + 1, sizeof(const hw_curve *));
    if (!curves.curves)
        return hw_failure(context);

    hw_page_open(&report->page, "How well the methods estimate");
    hw_introduce_study(report);
    hw_page_result(&report->page, "results", report->result);
    write_summary(report);
    for (size_t first = 0, drawn = 0; first < report->curves.count; first++) {
        if (!gather(&curves, first))
            continue;
        /* A statistic's name may be the user's text, so files are told apart by its number. */
        if (++drawn > 1 || curves.count < report->curves.count)
            (void)snprintf(curves.prefix, sizeof curves.prefix, "stat%u-", (unsigned)drawn);
        draw_group(&curves);
    }
    hw_free(context, curves.curves);
    return hw_page_close(&report->page);
}
