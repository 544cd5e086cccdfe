/* Builds a figure series by series, then writes it as a TSV table, a gnuplot script and an SVG.
 * Start from a zeroed hw_figure with `html` and the axes set. Failures are recorded in the context.
 */
#ifndef HW_REPORT_FIGURE_H
#define HW_REPORT_FIGURE_H

#include "report/figure_types.h"

/* Each sets the field of that name. */
void hw_figure_name(hw_figure *figure, const char *format, ...) HW_PRINTF(2);
void hw_figure_title(hw_figure *figure, const char *format, ...) HW_PRINTF(2);

/* Starts a series. One that gets no points is left out. */
void hw_figure_series(hw_figure *figure, hw_series_style style, const char *label);
/* Adds a point to the series last started, unless an axis cannot show it. */
void hw_figure_add(hw_figure *figure, hw_figure_point point);

/* Writes the figure's files, shows it in index.html and frees its points. A figure without points
 * becomes a sentence saying so. */
void hw_figure_finish(hw_figure *figure, const char *caption);

#endif
