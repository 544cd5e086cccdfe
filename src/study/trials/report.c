/* The report of an evaluation: a summary table, and figures for each statistic and budget. An
 * experiment's opens with the same paragraph. */
#include "study/trials/report.h"

#include "base/memory.h"
#include "study/trials/charts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The curves of one statistic, by budget and then in the order they were asked for. */
typedef struct curve_group {
    hw_report *report;
    char prefix[24]; /* of its files' names */
    const hw_curve **curves;
    size_t count;
} curve_group;

/* The mean over the keys, each counting by its true value. */
static double mean_coverage(const hw_result *result, const hw_curve *curve) {
    double covered = 0;
    double weights = 0;
    for (size_t i = 0; i < curve->count; i++) {
        double weight = curve->count > 1 ? curve->points[i].truth : 1;
        covered += weight * hw_result_number(result, curve->first_row + i, "coverage");
        weights += weight;
    }
    return covered / weights;
}

static bool counts_questions(const hw_report *report) {
    return json_object_get(json_object_get(report->study->metadata, "setting"), "queries") != NULL;
}

static void write_summary(hw_report *report) {
    bool intervals = !isnan(hw_result_number(report->result, 0, "coverage"));
    const char *const columns[] = {"stat", "method",  "budget", "alpha",
                                   "beta", "queries", "nrmse",  intervals ? "coverage" : NULL,
                                   NULL};
    hw_html_heading(&report->html, "Summary");
    hw_html_paragraph(
        &report->html,
        "NRMSE is the root mean squared error over the runs, divided by the truth. For a "
        "distribution, this is its geometric mean, with degree d weighted by 1/(d + 1) "
        "and any other value by its share. Queries count %s.%s",
        counts_questions(report)
            ? "the distinct questions that a run asked, and the budget is the most that it might"
            : "the nodes that a run looked at",
        intervals ? " Coverage is how often the 95% interval held the truth, with each key "
                    "weighted by its true value."
                  : "");
    hw_html_table(&report->html, "summary", columns);
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        hw_html_row(&report->html,
                    (hw_html_cell[]){{.text = curve->statistic},
                                     {.text = curve->method},
                                     {.number = curve->budget},
                                     {.number = curve->alpha},
                                     {.number = curve->beta},
                                     {.number = curve->queries},
                                     {.number = hw_curve_error(curve, HW_ALL_DEGREES).nrmse},
                                     {.number = mean_coverage(report->result, curve)}});
    }
    hw_html_end_table(&report->html);
}

/* For a statistic that is one number: draws the mean and standard deviation of each setting. */
static void draw_deviations(const hw_chart *chart) {
    const hw_curve *first = chart->curves[0];
    hw_figure figure = {
        .html = chart->html, .x = {"place", "", false}, .y = {"estimate", first->statistic, false}};
    hw_label labels[HW_FIGURE_COLOURS];
    hw_figure_name(&figure, "%s-%s", chart->name, chart->variant);
    hw_figure_title(&figure, "Estimates at B=%s", hw_short_number(first->budget).text);
    hw_figure_series(&figure, HW_SERIES_TRUTH, "truth");
    for (size_t i = 0; i < chart->count; i++) {
        labels[i] = hw_curve_label(chart->curves[i], false);
        hw_figure_add(&figure, (hw_figure_point){.x = (double)i + 1,
                                                 .y = chart->curves[i]->points[0].truth,
                                                 .category = labels[i].text});
    }
    hw_figure_series(&figure, HW_SERIES_BARS, "mean and deviation of the runs");
    for (size_t i = 0; i < chart->count; i++) {
        const hw_curve_point *point = chart->curves[i]->points;
        double deviation =
            isnan(point->nrmse) ? NAN : hw_point_deviation(point) * fabs(point->truth);
        hw_figure_add(&figure,
                      (hw_figure_point){(double)i + 1, point->mean, point->mean - deviation,
                                        point->mean + deviation, labels[i].text});
    }
    hw_figure_finish(&figure, "Bars reach one standard deviation of the runs either way.");
}

static void draw_one_budget(const curve_group *group, size_t first, size_t end) {
    for (size_t at = first; at < end; at += HW_FIGURE_COLOURS) {
        char name[40];
        char variant[48];
        (void)snprintf(variant, sizeof variant, "%s",
                       hw_full_number(group->curves[at]->budget).text);
        if (at > first)
            (void)snprintf(variant + strlen(variant), 22, "-%zu",
                           (at - first) / HW_FIGURE_COLOURS + 1);
        hw_chart chart = {.html = &group->report->html,
                          .name = name,
                          .variant = variant,
                          .keys = group->report->result};
        for (size_t i = at; i < end; i++)
            hw_chart_add(&chart, group->curves[i]);
        (void)snprintf(name, sizeof name, "%sestimates", group->prefix);
        if (chart.curves[0]->count == 1) {
            draw_deviations(&chart);
            continue;
        }
        hw_chart_estimates(&chart, false);
        (void)snprintf(name, sizeof name, "%snrmse", group->prefix);
        hw_chart_errors(&chart);
    }
}

static bool same_setting(const hw_curve *curve, const hw_curve *other) {
    return strcmp(curve->method, other->method) == 0 && !islessgreater(curve->alpha, other->alpha);
}

/* `settings`: how many curves share the smallest budget. */
static void draw_against_budget(const curve_group *group, size_t settings) {
    bool questions = counts_questions(group->report);
    for (size_t at = 0; at < settings; at += HW_FIGURE_COLOURS) {
        hw_figure figure = {.html = &group->report->html,
                            .x = {"budget", questions ? "distinct questions" : "budget", true},
                            .y = {"nrmse", "NRMSE", true}};
        hw_figure_name(&figure, "%snrmse-by-budget-%zu", group->prefix, at / HW_FIGURE_COLOURS + 1);
        hw_figure_title(&figure, "Error against the budget: %s", group->curves[0]->statistic);
        for (size_t setting = at; setting < hw_min(settings, at + HW_FIGURE_COLOURS); setting++) {
            const hw_curve *model = group->curves[setting];
            hw_figure_series(&figure, HW_SERIES_CURVE, hw_curve_label(model, false).text);
            for (size_t i = 0; i < group->count; i++) {
                const hw_curve *curve = group->curves[i];
                if (same_setting(curve, model))
                    hw_figure_add(&figure, (hw_figure_point){
                                               .x = questions ? curve->queries : curve->budget,
                                               .y = hw_curve_error(curve, HW_ALL_DEGREES).nrmse});
            }
        }
        hw_figure_finish(&figure, "The NRMSE of the summary.");
    }
}

static void draw_group(const curve_group *group) {
    hw_html_heading(&group->report->html, group->curves[0]->statistic);
    size_t settings = 0;
    for (size_t first = 0, end = 0; first < group->count; first = end) {
        while (end < group->count && group->curves[end]->budget == group->curves[first]->budget)
            end++;
        settings = first == 0 ? end : settings;
        draw_one_budget(group, first, end);
    }
    if (settings < group->count)
        draw_against_budget(group, settings);
}

/* Fills the group with the curves of the same statistic as curve `first`. Returns false if an
 * earlier curve has that statistic, so that it has been drawn already. */
static bool gather(curve_group *group, size_t first) {
    const hw_curves *all = &group->report->curves;
    group->count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const hw_curve *curve = &all->items[i];
        if (strcmp(curve->statistic, all->items[first].statistic) != 0)
            continue;
        if (i < first)
            return false;
        size_t position = group->count++;
        for (; position > 0 && group->curves[position - 1]->budget > curve->budget; position--)
            group->curves[position] = group->curves[position - 1];
        group->curves[position] = curve;
    }
    return true;
}

void hw_introduce_study(hw_report *report) {
    const hw_study *study = report->study;
    hw_html_paragraph(&report->html,
                      "Dataset %s, fingerprint %s. Each setting ran %s times, seed %s%s.",
                      study->dataset, hw_study_setting(study, "dataset"),
                      hw_short_number((double)study->runs).text, hw_study_setting(study, "seed"),
                      study->presample ? ", with pre-drawn steps" : "");
}

hw_status hw_write_evaluation_report(hw_report *report) {
    hw_context *context = report->study->context;
    curve_group group = {.report = report};
    group.curves = hw_alloc(context, report->curves.count + 1, sizeof(const hw_curve *));
    if (!group.curves)
        return hw_failure(context);

    hw_html_open(&report->html, "How well the methods estimate");
    hw_introduce_study(report);
    hw_html_result(&report->html, report->result);
    write_summary(report);
    for (size_t first = 0, drawn = 0; first < report->curves.count; first++) {
        if (!gather(&group, first))
            continue;
        /* A statistic's name may be the user's text, so files are told apart by its number. */
        if (++drawn > 1 || group.count < report->curves.count)
            (void)snprintf(group.prefix, sizeof group.prefix, "stat%u-", (unsigned)drawn);
        draw_group(&group);
    }
    hw_free(context, group.curves);
    return hw_html_close(&report->html);
}
