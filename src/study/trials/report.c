/* The report of an evaluation: a summary, a table of the single values, and figures for each
 * statistic and budget. An experiment's opens with the same paragraph. */
#include "study/trials/report.h"

#include "base/memory.h"
#include "study/trials/charts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The curves of one statistic and group, by budget and then in the order they were asked for. */
typedef struct curve_set {
    hw_report *report;
    char heading[200];
    char stem[2 * HW_NAME_TEXT + 2]; /* of its files' names */
    const hw_curve **curves;
    size_t count;
} curve_set;

/* The mean over the keys. A share counts by its true value. */
static double mean_coverage(const hw_result *result, const hw_curve *curve) {
    double covered = 0;
    double weights = 0;
    for (size_t i = 0; i < curve->count; i++) {
        double weight = curve->count > 1 && hw_curve_has_shares(curve) ? curve->points[i].truth : 1;
        double coverage = hw_result_number(result, curve->first_row + i, "coverage");
        if (isnan(weight * coverage))
            continue;
        covered += weight * coverage;
        weights += weight;
    }
    return covered / weights;
}

static bool has_column(const hw_result *result, const char *name) {
    size_t index = 0;
    while (hw_result_column(result, index) && strcmp(hw_result_column(result, index), name) != 0)
        index++;
    return hw_result_column(result, index) != NULL;
}

static bool counts_questions(const hw_report *report) {
    return json_object_get(json_object_get(report->study->metadata, "setting"), "queries") != NULL;
}

/* The second column of a table is the group, which only an evaluation by groups shows. */
static void start_table(hw_report *report, const char *name, const char *const *columns) {
    hw_html_table_without(&report->html, name, columns,
                          has_column(report->result, "group") ? NULL : columns[1]);
}

static void write_summary(hw_report *report) {
    bool intervals = has_column(report->result, "coverage");
    const char *const columns[] = {"stat",    "group", "method",
                                   "budget",  "alpha", "beta",
                                   "queries", "nrmse", intervals ? "coverage" : NULL,
                                   NULL};
    hw_html_heading(&report->html, "Summary");
    hw_html_paragraph(
        &report->html,
        "NRMSE is the root mean squared error over the runs, divided by the truth. For a "
        "distribution, this is its geometric mean, with degree d weighted by 1/(d + 1) "
        "and any other share by its size. For quantiles, and the groups of a single value, it is "
        "the plain mean. Queries count %s.%s",
        counts_questions(report)
            ? "the distinct questions that a run asked, and the budget is the most that it might"
            : "the nodes that a run looked at",
        intervals ? " Coverage is how often the 95% interval held the truth, with each share "
                    "weighted by its true value."
                  : "");
    start_table(report, "summary", columns);
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        hw_html_row(&report->html,
                    (hw_html_cell[]){{.text = curve->statistic},
                                     {.text = curve->group ? curve->group : ""},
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

/* Whether a figure of the curve against its keys would have more than one point. */
static bool has_figure(const hw_curve *curve) {
    return curve->count > 1;
}

static void write_value(hw_report *report, const hw_curve *curve, size_t index) {
    const hw_curve_point *point = &curve->points[index];
    const char *group = hw_result_text(report->result, curve->first_row + index, "group");
    double deviation = isnan(point->nrmse) ? NAN : hw_point_deviation(point) * fabs(point->truth);
    hw_html_row(&report->html, (hw_html_cell[]){{.text = curve->statistic},
                                                {.text = group ? group : ""},
                                                {.text = curve->method},
                                                {.number = curve->budget},
                                                {.number = curve->alpha},
                                                {.number = curve->beta},
                                                {.number = point->truth, .error = deviation},
                                                {.number = point->mean, .error = deviation},
                                                {.number = deviation},
                                                {.number = point->nrmse}});
}

static void write_values(hw_report *report) {
    static const char *const columns[] = {"stat",  "group", "method",    "budget", "alpha", "beta",
                                          "truth", "mean",  "deviation", "nrmse",  NULL};
    bool started = false;
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        if (curve->keys.kind != HW_KEYS_SINGLE && has_figure(curve))
            continue;
        if (!started) {
            hw_html_heading(&report->html, "Single values");
            hw_html_paragraph(&report->html,
                              "The truth, beside the mean and the standard deviation of the runs.");
            start_table(report, "values", columns);
        }
        started = true;
        for (size_t index = 0; index < curve->count; index++)
            write_value(report, curve, index);
    }
    if (started)
        hw_html_end_table(&report->html);
}

static void draw_one_budget(const curve_set *set, size_t first, size_t end) {
    for (size_t at = first; at < end; at += HW_FIGURE_COLOURS) {
        char variant[48];
        hw_real_text budget = hw_full_number(set->curves[at]->budget);
        hw_chart chart = {.html = &set->report->html,
                          .name = set->stem,
                          .variant = variant,
                          .subject = set->curves[at]->group,
                          .keys = set->report->result};
        for (size_t i = at; i < end; i++)
            hw_chart_add(&chart, set->curves[i]);
        (void)snprintf(variant, sizeof variant, "estimates-%s", budget.text);
        hw_chart_estimates(&chart, false);
        (void)snprintf(variant, sizeof variant, "nrmse-%s", budget.text);
        hw_chart_errors(&chart);
    }
}

static bool same_setting(const hw_curve *curve, const hw_curve *other) {
    return strcmp(curve->method, other->method) == 0 && !islessgreater(curve->alpha, other->alpha);
}

/* `settings`: how many curves share the smallest budget. */
static void draw_against_budget(const curve_set *set, size_t settings) {
    bool questions = counts_questions(set->report);
    for (size_t at = 0; at < settings; at += HW_FIGURE_COLOURS) {
        hw_figure figure = {.html = &set->report->html,
                            .x = {"budget", questions ? "distinct questions" : "budget", true},
                            .y = {"nrmse", "NRMSE", true}};
        hw_figure_name(&figure, "%s-nrmse-by-budget", set->stem);
        hw_figure_title(&figure, "Error against the budget: %s", set->heading);
        for (size_t setting = at; setting < hw_min(settings, at + HW_FIGURE_COLOURS); setting++) {
            const hw_curve *model = set->curves[setting];
            hw_figure_series(&figure, HW_SERIES_CURVE, hw_curve_label(model, false).text,
                             model->method);
            for (size_t i = 0; i < set->count; i++) {
                const hw_curve *curve = set->curves[i];
                if (same_setting(curve, model))
                    hw_figure_add(&figure, (hw_figure_point){
                                               .x = questions ? curve->queries : curve->budget,
                                               .y = hw_curve_error(curve, HW_ALL_DEGREES).nrmse});
            }
        }
        hw_figure_finish(&figure, "The NRMSE of the summary.");
    }
}

static void draw_set(curve_set *set) {
    const hw_curve *model = set->curves[0];
    if (!has_figure(model) && model->budget == set->curves[set->count - 1]->budget)
        return;
    (void)snprintf(set->heading, sizeof set->heading, "%s%s%s", model->statistic,
                   model->group ? ", " : "", model->group ? model->group : "");
    hw_html_heading(&set->report->html, set->heading);
    (void)snprintf(set->stem, sizeof set->stem, "%.*s-%.*s", HW_NAME_TEXT, model->statistic,
                   HW_NAME_TEXT, model->group ? model->group : "");
    size_t settings = 0;
    for (size_t first = 0, end = 0; first < set->count; first = end) {
        while (end < set->count && set->curves[end]->budget == set->curves[first]->budget)
            end++;
        settings = first == 0 ? end : settings;
        if (has_figure(model))
            draw_one_budget(set, first, end);
    }
    if (settings < set->count)
        draw_against_budget(set, settings);
}

/* Fills the set with the curves of the same statistic and group as curve `first`. Returns false if
 * an earlier curve has those, so that they have been drawn already. */
static bool gather(curve_set *set, size_t first) {
    const hw_curves *all = &set->report->curves;
    set->count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const hw_curve *curve = &all->items[i];
        if (strcmp(curve->statistic, all->items[first].statistic) != 0 ||
            (curve->group && !hw_rows_agree(set->report->result, curve->first_row,
                                            all->items[first].first_row, "group")))
            continue;
        if (i < first)
            return false;
        size_t position = set->count++;
        for (; position > 0 && set->curves[position - 1]->budget > curve->budget; position--)
            set->curves[position] = set->curves[position - 1];
        set->curves[position] = curve;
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
    curve_set set = {.report = report};
    set.curves = hw_alloc(context, report->curves.count + 1, sizeof(const hw_curve *));
    if (!set.curves)
        return hw_failure(context);

    hw_html_open(&report->html, "How well the methods estimate");
    hw_introduce_study(report);
    hw_html_result(&report->html, report->result);
    write_summary(report);
    write_values(report);
    size_t groups = 0; /* of the statistic being drawn */
    for (size_t first = 0; first < report->curves.count; first++) {
        const hw_curve *curve = &report->curves.items[first];
        groups = first > 0 && strcmp(curve->statistic, curve[-1].statistic) == 0 ? groups : 0;
        if (groups > HW_FIGURE_CATEGORIES || !gather(&set, first))
            continue;
        if (groups++ < HW_FIGURE_CATEGORIES)
            draw_set(&set);
        else
            hw_html_paragraph(&report->html, "The further groups of %s are not drawn.",
                              curve->statistic);
    }
    hw_free(context, set.curves);
    return hw_html_close(&report->html);
}
