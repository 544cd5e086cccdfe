/* The kinds of figure that are drawn from curves. */
#ifndef HW_EXPERIMENTS_CHARTS_H
#define HW_EXPERIMENTS_CHARTS_H

#include "experiments/curves.h"
#include "experiments/figure.h"

/* Over categories, only this many are drawn. */
#define HW_CHART_CATEGORIES 12

/* Curves of one statistic, to be drawn together. */
typedef struct hw_chart {
    hw_page *page;
    const char *name;    /* with `variant`, makes the name of the files */
    const char *variant; /* or NULL */
    const char *subject; /* ends the title; or NULL */
    const hw_curve *curves[HW_FIGURE_COLOURS];
    size_t count;
    const hw_curve *baseline; /* or NULL */
    const hw_result *keys;    /* where the curves were read from, if their keys are text */
} hw_chart;

/* Leaves out a curve that is there already. */
void hw_chart_add(hw_chart *chart, const hw_curve *curve);

/* NRMSE against the key. */
void hw_chart_errors(const hw_chart *chart);

/* The mean of the runs, or else the first run, beside the truth. */
void hw_chart_estimates(const hw_chart *chart, bool first_run);

/* The axes for values of the statistic against degree. `shifted`: degree 0 is among the keys, so
 * that a logarithmic axis has to show degree + 1. */
void hw_degree_axes(hw_figure *figure, const char *statistic, bool shifted);

/* Finds the rows among `count` from `first` that are largest in the column, largest first, and
 * returns how many. */
size_t hw_largest_rows(const hw_result *result, size_t first, size_t count, const char *column,
                       size_t rows[HW_CHART_CATEGORIES]);

#endif
