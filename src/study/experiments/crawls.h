/* What every experiment adds to the paper's: some methods rehearsed as crawls, and a figure of
 * their error against distinct questions. */
#ifndef HW_STUDY_EXPERIMENTS_CRAWLS_H
#define HW_STUDY_EXPERIMENTS_CRAWLS_H

#include "study/report.h"

/* Sets the runs and the largest budget that the crawls can afford on this dataset, where the other
 * trials have `study_runs` (0 for the default). They become the settings "crawl runs" and "crawl
 * queries". Costs a few hundred reads. */
hw_status hw_plan_crawls(hw_dataset *dataset, uint64_t study_runs, uint64_t *runs,
                         uint64_t *queries);

/* Adds the trials that crawl, after the experiment's own, if the study has those settings. */
void hw_add_crawl_trials(hw_study *study);

/* Writes their heading and figure, if there are any. */
void hw_draw_crawls(hw_report *report);

#endif
