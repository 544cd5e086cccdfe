/* Runs gnuplot, without a shell and with everything it prints captured. */
#ifndef HW_EXPERIMENTS_GNUPLOT_H
#define HW_EXPERIMENTS_GNUPLOT_H

#include "base/context.h"

#define HW_COMPLAINT_SIZE 400

/* Turns NAME.gp in the directory into NAME.svg. That gnuplot is missing or fails is no error: it
 * leaves no SVG, and says why in `complaint`, which is otherwise made empty. */
hw_status hw_gnuplot(hw_context *context, const char *directory, const char *name,
                     char complaint[HW_COMPLAINT_SIZE]);

#endif
