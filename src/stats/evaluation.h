/* The sums behind hw_evaluate, for a range of its runs. They are exact, so ranges add up to the
 * same bits in any grouping and order. */
#ifndef HW_STATS_EVALUATION_H
#define HW_STATS_EVALUATION_H

#include "output/output.h"

typedef struct hw_evaluation hw_evaluation;

/* Runs `count` of the runs, from the one numbered `first` (from 0). `options` is complete. Several
 * statistics separated by commas share their walks, and add a `stat` column to the result. */
hw_status hw_evaluation_run(hw_dataset *dataset, const hw_evaluate_options *options, uint64_t first,
                            uint64_t count, hw_evaluation **evaluation);

/* As a checksummed file that also holds the settings, the keys and the truth. */
hw_status hw_evaluation_save(const hw_evaluation *evaluation, hw_output *output);
hw_status hw_evaluation_load(hw_context *context, const char *path, hw_evaluation **evaluation);

/* Refuses another dataset or setting, and runs that do not follow on from those in `sum`. */
hw_status hw_evaluation_add(hw_evaluation *sum, const hw_evaluation *next);

/* The table of hw_evaluate, with `beta` beside `alpha` and `first_run`, the estimate of run 0.
 * Refuses unless all the runs are there. */
hw_status hw_evaluation_result(const hw_evaluation *evaluation, hw_result **result);

void hw_evaluation_free(hw_evaluation *evaluation);

#endif
