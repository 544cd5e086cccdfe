/* Draws curves against their keys. Degrees are thinned to a few in each decade, which keeps points
 * apart and evens out the tail of a PDF, where each degree is held by a node or two. */
#include "study/trials/charts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAX_BINS 24.0

void hw_chart_add(hw_chart *chart, const hw_curve *curve) {
    for (size_t i = 0; i < chart->count; i++) {
        if (chart->curves[i] == curve)
            return;
    }
    if (chart->count < HW_FIGURE_COLOURS)
        chart->curves[chart->count++] = curve;
}

static bool is_shifted(const hw_curve *curve) {
    return curve->keys.kind == HW_KEYS_DEGREES && curve->points[0].key == 0;
}

/* How many of the points lie before the noisy end of the tail. */
static size_t usable_points(const hw_curve *curve) {
    size_t count = curve->count;
    while (count > 1 && !hw_in_degree_range(curve, &curve->points[count - 1], HW_ALL_DEGREES))
        count--;
    return count;
}

/* A CCDF is smooth, so one point stands for its bin. For a PDF it is the mean over the bin. */
static void add_degrees(hw_figure *figure, const hw_curve *curve, hw_quantity wanted) {
    const hw_curve_point *points = curve->points;
    double shift = is_shifted(curve);
    size_t count = usable_points(curve);
    double width = pow((points[count - 1].key + shift) / (points[0].key + shift), 1 / MAX_BINS);
    width = wanted == HW_TRUTH && curve->keys.cumulative ? 1.02 : hw_round_6_digits(width);
    for (size_t first = 0, end = 0; first < count; first = end) {
        for (end = first + 1;
             end < count && points[end].key + shift < (points[first].key + shift) * width;)
            end++;
        size_t taken = curve->keys.cumulative ? 1 : end - first;
        hw_figure_point sum = {0};
        for (size_t i = first; i < first + taken; i++) {
            sum.x += points[i].key + shift;
            sum.y += hw_point_value(&points[i], wanted);
        }
        hw_figure_add(figure,
                      (hw_figure_point){.x = sum.x / (double)taken, .y = sum.y / (double)taken});
    }
}

static void add_categories(hw_figure *figure, const hw_chart *chart, const hw_curve *curve,
                           hw_quantity wanted, double offset) {
    const char *column = curve->keys.kind == HW_KEYS_SINGLE ? "group" : "key";
    size_t rows[HW_FIGURE_CATEGORIES];
    size_t count = hw_largest_rows(chart->keys, curve->first_row, curve->count, "truth", rows);
    for (size_t i = 0; i < count; i++)
        hw_figure_add(figure,
                      (hw_figure_point){
                          .x = (double)i + 1 + offset,
                          .y = hw_point_value(&curve->points[rows[i] - curve->first_row], wanted),
                          .category = hw_result_text(chart->keys, rows[i], column)});
}

static bool has_categories(const hw_curve *curve) {
    return curve->keys.kind == HW_KEYS_SINGLE || curve->keys.kind == HW_KEYS_LABELS;
}

/* `offset` moves the points aside from their categories. */
static void add_points(hw_figure *figure, const hw_chart *chart, const hw_curve *curve,
                       hw_quantity wanted, double offset) {
    if (curve->keys.kind == HW_KEYS_DEGREES) {
        add_degrees(figure, curve, wanted);
    } else if (has_categories(curve)) {
        add_categories(figure, chart, curve, wanted, offset);
    } else {
        for (const hw_curve_point *at = curve->points; at < curve->points + curve->count; at++)
            hw_figure_add(figure, (hw_figure_point){.x = at->key, .y = hw_point_value(at, wanted)});
    }
}

static bool budgets_differ(const hw_chart *chart) {
    for (size_t i = 1; i < chart->count; i++) {
        if (chart->curves[i]->budget != chart->curves[0]->budget)
            return true;
    }
    return false;
}

static void start(hw_figure *figure, const hw_chart *chart, const char *kind) {
    const hw_curve *first = chart->curves[0];
    *figure = (hw_figure){.html = chart->html};
    hw_key_axes(figure, first->keys, is_shifted(first));
    hw_figure_name(figure, "%s%s%s", chart->name, chart->variant ? "-" : "",
                   chart->variant ? chart->variant : "");
    char statistic[32];
    hw_ellipsize(statistic, sizeof statistic, first->statistic);
    if (first->keys.kind == HW_KEYS_DEGREES)
        (void)snprintf(statistic, sizeof statistic, "%.*s %s", (int)strcspn(figure->x.label, " "),
                       figure->x.label, figure->y.label);
    bool one_budget = !budgets_differ(chart);
    hw_figure_title(figure, "%s of %s%s%s%s%s", kind, statistic, chart->subject ? ", " : "",
                    chart->subject ? chart->subject : "", one_budget ? ", B=" : "",
                    one_budget ? hw_short_number(first->budget).text : "");
}

static void add_curves(hw_figure *figure, const hw_chart *chart, hw_quantity wanted) {
    for (size_t i = 0; i < chart->count; i++) {
        const hw_curve *curve = chart->curves[i];
        hw_figure_series(figure,
                         !has_categories(curve) && wanted == HW_NRMSE ? HW_SERIES_CURVE
                                                                      : HW_SERIES_POINTS,
                         hw_curve_label(curve, budgets_differ(chart)).text, curve->method);
        add_points(figure, chart, curve, wanted, hw_side_by_side(i, chart->count));
    }
    if (chart->baseline) {
        hw_figure_series(figure, HW_SERIES_BASELINE,
                         hw_curve_label(chart->baseline, budgets_differ(chart)).text,
                         chart->baseline->method);
        add_degrees(figure, chart->baseline, wanted);
    }
}

static void finish(hw_figure *figure, const hw_curve *curve, const char *what) {
    const char *detail = " Only the largest are shown.";
    if (curve->keys.kind == HW_KEYS_DEGREES)
        detail = curve->keys.cumulative
                     ? " The axis ends where under ten nodes remain."
                     : " Neighbouring high degrees are averaged, and the axis ends "
                       "where under ten nodes remain.";
    else if (!has_categories(curve) || curve->count <= HW_FIGURE_CATEGORIES)
        detail = "";
    char caption[240];
    (void)snprintf(caption, sizeof caption, "%s %s runs.%s", what,
                   hw_short_number((double)curve->runs).text, detail);
    hw_figure_finish(figure, caption);
}

void hw_chart_errors(const hw_chart *chart) {
    hw_figure figure;
    start(&figure, chart, "NRMSE");
    /* A quantile is often found with no error, which a logarithmic axis cannot show. */
    figure.y = (hw_axis){"nrmse", "NRMSE", chart->curves[0]->keys.kind != HW_KEYS_LEVELS};
    add_curves(&figure, chart, HW_NRMSE);
    finish(&figure, chart->curves[0], "Error over");
}

void hw_chart_estimates(const hw_chart *chart, bool first_run) {
    const hw_curve *first = chart->curves[0];
    hw_figure figure;
    start(&figure, chart, first_run ? "One estimate" : "Mean estimate");
    hw_figure_series(&figure, HW_SERIES_TRUTH, "truth", NULL);
    add_points(&figure, chart, first, HW_TRUTH, 0);
    add_curves(&figure, chart, first_run ? HW_FIRST_RUN : HW_MEAN);
    finish(&figure, first, first_run ? "The first of" : "The mean of");
}
