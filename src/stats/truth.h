/* The keys of an evaluation, with their true values. */
#ifndef HW_STATS_TRUTH_H
#define HW_STATS_TRUTH_H

#include "stats/evaluation_sums.h"
#include "stats/statistic.h"

/* Fills the evaluation's keys, statistic after statistic, with the true values over the populations
 * that its settings are compared with. Also allocates its sums. Its settings must be filled in. */
hw_status hw_truth_find(hw_evaluation *evaluation, const hw_statistics *statistics);

#endif
