/* Writes the gnuplot script of a figure. */
#ifndef HW_REPORT_GNUPLOT_SCRIPT_H
#define HW_REPORT_GNUPLOT_SCRIPT_H

#include "report/figure_types.h"

/* Writes commands that draw NAME.svg from NAME.tsv. The figure must have a point. */
void hw_gnuplot_script(const hw_figure *figure, hw_document *script);

#endif
