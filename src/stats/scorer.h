/* Holds a batch of runs against the truth, on several threads, and adds them to an evaluation. */
#ifndef HW_STATS_SCORER_H
#define HW_STATS_SCORER_H

#include "stats/ledger.h"
#include "stats/runner.h"

typedef struct hw_scorer hw_scorer;

/* The evaluation has a key for each of the statistics', in order. Free it after a failure too. */
hw_status hw_scorer_new(hw_evaluation *evaluation, const hw_statistics *statistics,
                        hw_scorer **scorer);
void hw_scorer_free(hw_scorer *scorer);

/* Adds the runner's `count` runs, numbered from `first`, to a setting's cells. */
hw_status hw_scorer_add(hw_scorer *scorer, const hw_runner *runner, uint64_t setting,
                        uint64_t first, uint64_t count);

#endif
