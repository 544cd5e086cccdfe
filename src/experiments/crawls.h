/* What every experiment adds to the paper's: some methods rehearsed as crawls, and a figure of
 * their error against distinct questions. */
#ifndef HW_EXPERIMENTS_CRAWLS_H
#define HW_EXPERIMENTS_CRAWLS_H

#include "report/report.h"

/* Returns how many runs the crawls get, where the other trials have `runs` (0 for the default). */
uint64_t hw_crawl_runs(uint64_t runs);

/* Adds the trials that crawl, after the experiment's own, unless the study has no `crawl_runs`. */
void hw_add_crawl_trials(hw_study *study);

/* Writes their heading and figure, if there are any. */
void hw_draw_crawls(hw_report *report);

#endif
