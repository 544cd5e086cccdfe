/* Makes a study from options, and saves and loads it as hopwalk-report.json. */
#ifndef HW_STUDY_SETUP_H
#define HW_STUDY_SETUP_H

#include "study/trials/study.h"

/* Each fills a study that has only its context, and leaves it for hw_study_free even on failure.
 * The study of an evaluation borrows `options`. */
hw_status hw_study_of_evaluation(hw_study *study, hw_dataset *dataset,
                                 const hw_evaluate_options *options);
hw_status hw_study_of_experiment(hw_study *study, hw_dataset *dataset,
                                 const hw_reproduce_options *options);
hw_status hw_study_load(hw_study *study, const char *directory);

/* Writes the study's metadata in `directory`. `part` and `parts` are 0 unless that is a part. */
hw_status hw_study_save(const hw_study *study, const char *directory, uint64_t part,
                        uint64_t parts);

#endif
