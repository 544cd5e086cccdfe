/* A job's runs are divided among its parts, and a part's runs of each trial are cut into batches.
 * Each batch's sums are one file, so resuming, merging and working as a team all come down to
 * finding those files. */
#ifndef HW_STUDY_BATCHES_H
#define HW_STUDY_BATCHES_H

#include "study/trials/study.h"

/* Part `number`, counted from 1, of `count` nearly equal parts. */
typedef struct hw_part {
    uint64_t number, count;
} hw_part;

/* Where the batches of all `count` parts are. */
typedef struct hw_part_directories {
    const char *const *paths; /* one for each part, in order; or one for all, if `shared` */
    uint64_t count;
    bool shared;
} hw_part_directories;

/* Runs the part's batches that are not in `directory` yet, and saves them there. Adds the number
 * that were there to `*resumed`. */
hw_status hw_batches_run(const hw_study *study, hw_dataset *dataset, hw_part part,
                         const char *directory, uint64_t *resumed);

/* Copies the part's batches from one directory to another, checking each. */
hw_status hw_batches_copy(const hw_study *study, hw_part part, const char *from, const char *to);

/* Whether the trial is an experiment's crawl of which some batch did not fit in memory. */
bool hw_batches_left_out(const hw_study *study, hw_part_directories parts, size_t trial);

/* Adds up every batch of one trial, and returns the table that hw_evaluate would. */
hw_status hw_batches_total(const hw_study *study, hw_part_directories parts, size_t trial,
                           hw_result **result);

#endif
