/* Runs gnuplot, without a shell and with everything it prints captured. */
#ifndef HW_REPORT_GNUPLOT_H
#define HW_REPORT_GNUPLOT_H

#include "base/context.h"

#define HW_GNUPLOT_ERROR_SIZE 400

/* Turns NAME.gp in the directory into NAME.svg. A missing or failing gnuplot still gives HW_OK: no
 * SVG is written, and `gnuplot_error` says why. Otherwise `gnuplot_error` is made empty. */
hw_status hw_gnuplot_run(hw_context *context, const char *directory, const char *name,
                         char gnuplot_error[HW_GNUPLOT_ERROR_SIZE]);

#endif
