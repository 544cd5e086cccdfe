/* Writes the files of each kind of report into a directory that is being staged. */
#ifndef HW_EXPERIMENTS_REPORT_H
#define HW_EXPERIMENTS_REPORT_H

#include "experiments/batches.h"
#include "experiments/recipe.h"

/* Each is given a report with its study and its page's first fields, and leaves its result and its
 * curves for the caller to free. */
hw_status hw_write_experiment(hw_report *report, hw_shelves shelves);
hw_status hw_write_comparison(hw_report *report, hw_shelves shelves);

/* Names the dataset, the runs and the seed. */
void hw_introduce_study(hw_report *report);

/* Writes the result's table to NAME.tsv, just as the command line prints it, and repeats its
 * warnings on the page. */
void hw_page_result(hw_page *page, const char *name, const hw_result *result);

#endif
