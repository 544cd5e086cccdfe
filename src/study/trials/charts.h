/* A chart is a figure of several curves of one statistic: their errors or their estimates, by key.
 */
#ifndef HW_STUDY_TRIALS_CHARTS_H
#define HW_STUDY_TRIALS_CHARTS_H

#include "study/trials/curves.h"

/* Curves of one statistic, to be drawn together. */
typedef struct hw_chart {
    hw_html *html;
    const char *name;    /* with `variant`, makes the name of the files */
    const char *variant; /* or NULL */
    const char *subject; /* ends the title; or NULL */
    const hw_curve *curves[HW_FIGURE_COLOURS];
    size_t count;
    const hw_curve *baseline; /* drawn as a thick dashed line; or NULL */
    const hw_result *keys;    /* where the curves were read from, if their keys are text */
} hw_chart;

/* Adds a curve, unless the chart has it already or is full. */
void hw_chart_add(hw_chart *chart, const hw_curve *curve);

/* Writes a figure of NRMSE against the key. The chart must have a curve. */
void hw_chart_errors(const hw_chart *chart);

/* Writes a figure of the truth and the mean of the runs, or the first run if `first_run`. The chart
 * must have a curve. */
void hw_chart_estimates(const hw_chart *chart, bool first_run);

#endif
