/* A study is what one call of `evaluate` or `reproduce` is asked to do: its trials, and metadata
 * with all else that its report needs, so that parts can be merged without the dataset.
 * study/setup.h makes, saves and loads studies. */
#ifndef HW_STUDY_TRIALS_STUDY_H
#define HW_STUDY_TRIALS_STUDY_H

#include "store/dataset.h"

#define HW_MAX_TRIALS 96

/* What an experiment's crawls estimate. */
#define HW_CRAWL_STATISTIC "mean-degree"
/* A rehearsed question takes about as long as this many samples. */
#define HW_SAMPLES_PER_QUESTION 200

/* One method at one setting, run many times. A zero field takes the method's default. */
typedef struct hw_trial {
    const char *method;
    uint64_t budget;
    double alpha, beta;
    double jump_rate;   /* the share of steps that jump; instead of `alpha` */
    double paper_alpha; /* the paper's α that `jump_rate` was derived from */
    uint64_t venue_limit;
    bool crawls; /* it is rehearsed at each of the study's `crawl_queries`, and has no other setting
                  */
} hw_trial;

typedef struct hw_study {
    hw_context *context;
    json_t *metadata;

    /* Read from the metadata. */
    const struct hw_experiment *experiment; /* NULL for an evaluation, which is a single trial */
    const char *dataset;                    /* the dataset's name */
    bool generated;
    uint64_t runs;       /* of each trial */
    uint64_t crawl_runs; /* of an experiment's trials that crawl; 0 where it has none */
    bool presample;
    hw_population population;  /* whose degrees are an experiment's truth */
    uint64_t requested_budget; /* 0 for the default */
    uint64_t part, parts;      /* if loaded from a part's directory; otherwise 0 */
    uint64_t settings_hash;    /* covers the dataset's fingerprint too */

    /* Set by the experiment. */
    uint64_t budget;        /* the B of the report */
    const char *statistics; /* as for --stat */
    bool draws_venues;      /* budgets count venues */
    uint64_t crawl_queries[3];
    hw_trial trials[HW_MAX_TRIALS];
    size_t trial_count;

    const hw_evaluate_options
        *evaluation; /* borrowed; NULL unless this process runs an evaluation */
} hw_study;

/* Frees the metadata. The study may have only its context. */
void hw_study_free(hw_study *study);

/* The first setting in which two studies differ, such as "dataset" or "seed"; NULL if none. */
const char *hw_study_difference(const hw_study *study, const hw_study *other);

/* A number kept about the dataset, such as "target.nodes"; NaN if there is none. */
double hw_study_number(const hw_study *study, const char *path);
/* The number of nodes in the population. */
double hw_study_nodes(const hw_study *study);
/* The share of them that one of an experiment's methods cannot reach; see hw_share_out_of_reach. */
double hw_study_out_of_reach(const hw_study *study, const char *method);
/* A setting as text, such as "seed"; "" if there is none. */
const char *hw_study_setting(const hw_study *study, const char *name);

/* Adds a trial unless it is there. Having too many is recorded in the context. */
void hw_study_add(hw_study *study, hw_trial trial);
/* The trial's index, or `trial_count` if the study lacks it. */
size_t hw_study_find(const hw_study *study, hw_trial trial);

/* How many runs the trial with that index has. */
uint64_t hw_study_runs(const hw_study *study, size_t trial);

/* About how many samples one run of that trial takes; at least 1. */
uint64_t hw_study_cost(const hw_study *study, size_t trial);

#endif
