/* A chart is a figure of several curves of one statistic: their errors or their estimates, by key.
 */
#ifndef HW_STUDY_CHARTS_H
#define HW_STUDY_CHARTS_H

#include "report/figure.h"
#include "study/curves.h"

/* Where the keys are categories, only this many are drawn. */
#define HW_CHART_CATEGORIES 12

/* Curves of one statistic, to be drawn together. */
typedef struct hw_chart {
    hw_html *html;
    const char *name;    /* with `variant`, makes the name of the files */
    const char *variant; /* or NULL */
    const char *subject; /* ends the title; or NULL */
    const hw_curve *curves[HW_FIGURE_COLOURS];
    size_t count;
    const hw_curve *baseline; /* drawn in grey; or NULL */
    const hw_result *keys;    /* where the curves were read from, if their keys are text */
} hw_chart;

/* Adds a curve, unless the chart has it already or is full. */
void hw_chart_add(hw_chart *chart, const hw_curve *curve);

/* Writes a figure of NRMSE against the key. The chart must have a curve. */
void hw_chart_errors(const hw_chart *chart);

/* Writes a figure of the truth and the mean of the runs, or the first run if `first_run`. The chart
 * must have a curve. */
void hw_chart_estimates(const hw_chart *chart, bool first_run);

/* Sets the figure's axes to show a statistic against degree. With `shifted` the x axis is degree +
 * 1, as a logarithmic axis cannot show degree 0. */
void hw_degree_axes(hw_figure *figure, const char *statistic, bool shifted);

/* Finds the rows among `count` from `first` that are largest in the column, largest first, and
 * returns how many. */
size_t hw_largest_rows(const hw_result *result, size_t first, size_t count, const char *column,
                       size_t rows[HW_CHART_CATEGORIES]);

#endif
