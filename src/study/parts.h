/* Checks that directories are the parts of one job, each once. */
#ifndef HW_STUDY_PARTS_H
#define HW_STUDY_PARTS_H

#include "study/study.h"

/* Loads the parts' study into `study`, which has only its context, and sorts the `count`
 * directories (at least one) into `ordered` by part number. Fails if a part is missing, repeated or
 * from another job. */
hw_status hw_parts_order(hw_study *study, const char *const *directories, size_t count,
                         const char **ordered);

#endif
