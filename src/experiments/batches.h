/* A part's runs of each trial are cut into batches, and each batch's sums are one file. Resuming,
 * merging and working as a team all come down to finding those files. */
#ifndef HW_EXPERIMENTS_BATCHES_H
#define HW_EXPERIMENTS_BATCHES_H

#include "experiments/study.h"

/* Share `part`, from 1, of `parts`. */
typedef struct hw_share {
    uint64_t part, parts;
} hw_share;

/* Runs those of the share's batches that are not in the directory yet, and counts the others. */
hw_status hw_batches_run(const hw_study *study, hw_dataset *dataset, hw_share share,
                         const char *directory, uint64_t *resumed);

hw_status hw_batches_copy(const hw_study *study, hw_share share, const char *from, const char *to);

/* Where the batches of all the parts lie: each part's in its own directory, or all in the first. */
typedef struct hw_shelves {
    const char *const *directories;
    uint64_t parts;
    bool together;
} hw_shelves;

/* Adds up every batch of one trial, to the table of hw_evaluate. */
hw_status hw_batches_total(const hw_study *study, hw_shelves shelves, size_t trial,
                           hw_result **result);

#endif
