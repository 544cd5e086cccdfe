/* A study is one job of `evaluate` or `reproduce`: its trials, and a record of everything else that
 * its report needs, so that parts can be merged where the dataset is not at hand. */
#ifndef HW_EXPERIMENTS_STUDY_H
#define HW_EXPERIMENTS_STUDY_H

#include "store/dataset.h"

#define HW_MAX_TRIALS 96

/* One method at one setting, run many times. Zero is the default. */
typedef struct hw_trial {
    const char *method;
    uint64_t budget;
    double alpha, beta;
    double jump_rate;   /* in place of `alpha` */
    double paper_alpha; /* what `jump_rate` was translated from */
    uint64_t venue_limit;
} hw_trial;

typedef struct hw_study {
    hw_context *context;
    json_t *record;

    /* Read from the record. */
    const struct hw_recipe *recipe; /* NULL for an evaluation, which is a single trial */
    const char *dataset;            /* its name */
    bool generated;
    uint64_t runs;
    uint64_t asked_budget; /* 0 for the default */
    uint64_t part, parts;  /* of a part's record; otherwise 0 */
    uint64_t identity;     /* a hash of the dataset and the setting */

    /* Filled in by the recipe. */
    uint64_t budget; /* the B of the report */
    const char *statistics;
    bool on_map; /* budgets count venues, and the population is the linked nodes */
    hw_trial trials[HW_MAX_TRIALS];
    size_t trial_count;

    const hw_evaluate_options *evaluation; /* borrowed; set by whoever will run an evaluation */
} hw_study;

/* Each fills a study that has only its context, and leaves it for hw_study_free even on failure. */
hw_status hw_study_of_evaluation(hw_study *study, hw_dataset *dataset,
                                 const hw_evaluate_options *options);
hw_status hw_study_of_recipe(hw_study *study, hw_dataset *dataset,
                             const hw_reproduce_options *options);
hw_status hw_study_load(hw_study *study, const char *directory);

void hw_study_free(hw_study *study);

/* `parts` is 0 unless the directory is a part. */
hw_status hw_study_save(const hw_study *study, const char *directory, uint64_t part,
                        uint64_t parts);

/* The first thing in which two studies differ, such as "dataset" or "seed"; NULL if none. */
const char *hw_study_difference(const hw_study *study, const hw_study *other);

/* A count of the dataset by its path in hw_info's result, or NaN. */
double hw_study_fact(const hw_study *study, const char *path);
/* A text of the setting, or "". */
const char *hw_study_setting(const hw_study *study, const char *name);

/* Adds a trial unless it is there. */
void hw_study_add(hw_study *study, hw_trial trial);
/* The trial's place, or the number of trials. */
size_t hw_study_find(const hw_study *study, hw_trial trial);

/* About how many samples one run of that trial takes; at least 1. */
uint64_t hw_study_cost(const hw_study *study, size_t trial);

#endif
