/* Part files: the sums of an evaluation on disk, with its settings, keys and true values. */
#ifndef HW_STUDY_EVALUATION_FILE_H
#define HW_STUDY_EVALUATION_FILE_H

#include "output/output.h"
#include "study/evaluation/sums.h"

/* Writes the evaluation and a checksum to `output`, which the caller closes. */
hw_status hw_evaluation_save(const hw_evaluation *evaluation, hw_output *output);

/* Reads such a file into a new `*evaluation`, which is NULL on failure. Refuses a file that is
 * damaged or has another version. */
hw_status hw_evaluation_load(hw_context *context, const char *path, hw_evaluation **evaluation);

#endif
