/* Runs part of an evaluation: a range of its runs, for every setting. The headers included here
 * add the parts up, and keep them in files. */
#ifndef HW_STATS_EVALUATION_H
#define HW_STATS_EVALUATION_H

#include "stats/evaluation_file.h"
#include "stats/evaluation_sums.h"

/* How many consecutive runs of a presampled evaluation must be run together. */
uint64_t hw_evaluation_group_runs(uint64_t chains);

/* Runs `count` of the runs, from the one numbered `first` (from 0), and makes `*evaluation` of
 * their sums, or NULL on failure. `options` must have this release's size, as after
 * hw_options_copy. Several statistics separated by commas share their walks, and add a `stat`
 * column to the result. With `presample`, the range must be made of whole groups of
 * hw_evaluation_group_runs; only the last of all may be short. */
hw_status hw_evaluation_run(hw_dataset *dataset, const hw_evaluate_options *options, uint64_t first,
                            uint64_t count, hw_evaluation **evaluation);

#endif
