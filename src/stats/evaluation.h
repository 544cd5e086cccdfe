/* Runs part of an evaluation: a range of its runs, for every setting. The headers included here
 * add the parts up, and keep them in files. */
#ifndef HW_STATS_EVALUATION_H
#define HW_STATS_EVALUATION_H

#include "samplers/method.h"
#include "stats/evaluation_file.h"
#include "stats/evaluation_sums.h"
#include "stats/statistic.h"

/* Runs the settings for which hw_counts_questions holds. Crawls are built on this module, so they
 * are handed in (crawl/evaluate.h). Each function is given one setting, as an estimate's options.
 */
typedef struct hw_question_runner {
    /* Checks the options, and fills `setting` with the questions as its budget. */
    hw_status (*resolve)(hw_dataset *dataset, const hw_estimate_options *options,
                         hw_setting *setting);
    /* Adds the evaluation's range of runs to the cost and the cells of the setting with that index.
     */
    hw_status (*run)(const hw_statistics *statistics, const hw_estimate_options *options,
                     hw_evaluation *evaluation, size_t setting);
} hw_question_runner;

/* How many runs the options ask for. */
uint64_t hw_evaluation_runs(const hw_evaluate_options *options);

/* How many consecutive runs of a presampled evaluation must be run together. */
uint64_t hw_evaluation_group_runs(uint64_t chains);

/* Runs `count` of the runs, from the one numbered `first` (from 0), and makes `*evaluation` of
 * their sums, or NULL on failure. `options` must have this release's size, as after
 * hw_options_copy. Several statistics separated by commas share their walks, and add a `stat`
 * column to the result. With `presample`, the range must be made of whole groups of
 * hw_evaluation_group_runs; only the last of all may be short. `questions` may be NULL if no
 * setting needs it. */
hw_status hw_evaluation_run(hw_dataset *dataset, const hw_evaluate_options *options,
                            const hw_question_runner *questions, uint64_t first, uint64_t count,
                            hw_evaluation **evaluation);

#endif
