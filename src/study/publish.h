/* Turns finished batches into a job's output directory, which appears whole or not at all. */
#ifndef HW_STUDY_PUBLISH_H
#define HW_STUDY_PUBLISH_H

#include "study/batches.h"

/* Fails if `output` is in the way, so that a job is refused before its runs rather than after. */
hw_status hw_publish_check(hw_context *context, const char *output);

/* Writes a part for hw_merge: its batches, copied from `workspace`, and the study's metadata.
 * `*result` starts as NULL, and is the caller's to free even on failure. */
hw_status hw_publish_part(const hw_study *study, hw_part part, const char *workspace,
                          const char *output, hw_result **result);

/* Writes the study's report from the batches of all its parts. `*result` is as above. */
hw_status hw_publish_report(const hw_study *study, hw_part_directories parts, const char *output,
                            hw_result **result);

#endif
