/* Compares a batch of runs with the true values, on several threads, and adds the errors to an
 * evaluation. */
#ifndef HW_STATS_SCORER_H
#define HW_STATS_SCORER_H

#include "stats/evaluation_sums.h"
#include "stats/runner.h"

typedef struct hw_scorer hw_scorer;

/* Makes a scorer for an evaluation that has been through hw_truth_find with these statistics. Free
 * it after a failure too. */
hw_status hw_scorer_new(hw_evaluation *evaluation, const hw_statistics *statistics,
                        hw_scorer **scorer);
void hw_scorer_free(hw_scorer *scorer);

/* Adds the `count` runs that the runner holds, numbered from `first`, to the cells of the setting
 * with that index. */
hw_status hw_scorer_add(hw_scorer *scorer, const hw_runner *runner, uint64_t setting,
                        uint64_t first, uint64_t count);

#endif
