/* Runs part of an evaluation: a range of its runs, for every setting. The headers included here
 * add the parts up, and keep them in files. */
#ifndef HW_STUDY_EVALUATION_EVALUATION_H
#define HW_STUDY_EVALUATION_EVALUATION_H

#include "samplers/method.h"
#include "stats/statistic.h"
#include "study/evaluation/file.h"
#include "study/evaluation/sums.h"

/* Refuses lists that are missing, and other options that mean nothing whatever the dataset. */
hw_status hw_evaluation_check(hw_context *context, const hw_evaluate_options *options);

/* Returns the number of runs that was given, or the default for 0. */
uint64_t hw_evaluation_runs(uint64_t given);

/* How many consecutive runs of a presampled evaluation must be run together. */
uint64_t hw_evaluation_group_runs(uint64_t chains);

/* Runs `count` of the runs, from the one numbered `first` (from 0), and makes `*evaluation` of
 * their sums, or NULL on failure. `options` must have this release's size, as after
 * hw_options_copy. Several statistics separated by commas share their walks, and add a `stat`
 * column to the result. With `presample`, the range must be made of whole groups of
 * hw_evaluation_group_runs; only the last of all may be short.  */
hw_status hw_evaluation_run(hw_dataset *dataset, const hw_evaluate_options *options, uint64_t first,
                            uint64_t count, hw_evaluation **evaluation);

/* truth.c: fills the evaluation's keys, by statistic and then by group, with the true values over
 * the populations that its settings are compared with, and warns of those that are not defined.
 * Also allocates its sums, and sets the number of keys of `distance`. Its settings must be filled
 * in. */
hw_status hw_truth_find(hw_evaluation *evaluation, hw_statistics *statistics, hw_result *warnings);

/* Returns how many keys the statistic has over all its groups. */
static inline size_t hw_grouped_keys(const hw_statistics *statistics,
                                     const hw_statistic *statistic) {
    return statistic->keys * hw_max(statistics->groups, 1);
}

/* rehearsals.c: adds the evaluation's range of runs, each a rehearsal, to the cost and the cells of
 * the setting with that index. */
hw_status hw_evaluation_rehearse(hw_evaluation *evaluation, size_t index,
                                 const hw_statistics *statistics, const hw_setting *setting,
                                 const hw_evaluate_options *options);

/* Returns the memory that is enough for a rehearsal even if its answers list every node. */
uint64_t hw_rehearsal_memory_bound(const hw_dataset *dataset);

#endif
