/* Checks that directories are the parts of one job, each once. */
#ifndef HW_EXPERIMENTS_PARTS_H
#define HW_EXPERIMENTS_PARTS_H

#include "experiments/study.h"

/* Loads the parts' study into `study`, which has only its context, and puts the `count`
 * directories into `ordered`, which starts as NULLs, by the numbers of their parts. */
hw_status hw_parts_order(hw_study *study, const char *const *directories, size_t count,
                         const char **ordered);

#endif
