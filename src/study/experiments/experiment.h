/* An experiment is one of the paper's four: its data, its trials, its claims and its figures. The
 * functions here are what those four files share. They record failures in the context. A new one is
 * a file that defines an hw_experiment, a declaration here, and a row in experiment.c. */
#ifndef HW_STUDY_EXPERIMENTS_EXPERIMENT_H
#define HW_STUDY_EXPERIMENTS_EXPERIMENT_H

#include "study/experiments/claims.h"
#include "study/trials/charts.h"
#include "study/trials/report.h"

/* A row of the table that sets the dataset's counts beside the paper's. */
typedef struct hw_paper_count {
    const char *label;
    const char *path; /* a fact of hw_info; NULL where a dataset does not hold the count */
    double paper[2];  /* one for each of `paper_columns`; 0 where the paper gives none */
} hw_paper_count;

/* A file that hw_generate writes, and its role when converted. */
typedef struct hw_stand_in_file {
    const char *name;
    hw_role role;
} hw_stand_in_file;

typedef struct hw_experiment {
    const char *name, *title;

    /* The stand-in, used when no dataset is given: a model of hw_generate, and how to convert it.
     */
    const char *model;
    const hw_stand_in_file *files; /* ends with a NULL name */
    bool directed;
    const double *region;

    const hw_paper_count *counts; /* ends with a NULL label */
    const char *paper_columns[2]; /* the second may be NULL */
    bool components;              /* whether a count needs the connected components */
    bool all_linked; /* in the paper's data. Nodes without a link are then left out of the truth */

    void (*add_trials)(hw_study *study);  /* also sets the budget and the statistics */
    void (*introduce)(hw_report *report); /* writes the opening paragraphs */
    void (*judge)(hw_report *report);     /* calls hw_report_claim for each claim */
    void (*draw)(hw_report *report);      /* writes the figures */
    /* Instead of `draw`, for the usual figures of degrees: gathers the curves of a statistic. */
    hw_chart (*chart_of)(hw_report *report, const char *name, const char *statistic);
} hw_experiment;

extern const hw_experiment hw_synthetic_experiment, hw_lbsn_experiment, hw_amazon_experiment,
    hw_mtime_experiment;

/* Sets the study's budget: the one requested, or else 1% of the nodes but at least 500. */
void hw_choose_budget(hw_study *study);
/* The study's budget times `factor`, and at least 1. */
uint64_t hw_budget_times(const hw_study *study, double factor);
/* A trial of the method with its defaults, at the study's budget. */
hw_trial hw_plain_trial(const hw_study *study, const char *method);
/* Adds a paragraph that compares the budget with the paper's. */
void hw_introduce_budget(hw_report *report);

/* Keeps in the study's metadata the share of the population that each method cannot reach. */
hw_status hw_record_reach(hw_study *study, hw_dataset *dataset);
/* Gives a warning both on the page and in the result. */
void hw_report_warn(hw_report *report, const char *format, ...) HW_PRINTF(2);
/* Warns of the nodes that are left out of the truth, and of those that a method cannot reach. */
void hw_introduce_reach(hw_report *report);

/* The curve of a trial and statistic. If there is none, records the error and returns the first
 * curve, which must exist. */
const hw_curve *hw_report_curve(const hw_report *report, hw_trial trial, const char *statistic);

/* hw_judge_lower_error on two trials: for one statistic, or for both the degree's PDF and CCDF. */
hw_finding hw_judge_trials(const hw_report *report, hw_trial lower, hw_trial higher,
                           const char *statistic, hw_degree_range range);
hw_finding hw_judge_pdf_and_ccdf(const hw_report *report, hw_trial lower, hw_trial higher,
                                 hw_degree_range range);

/* Adds a row to the table of claims and to the report's result. `format` words the claim. */
void hw_report_claim(hw_report *report, hw_finding finding, const char *format, ...) HW_PRINTF(3);

/* Fails, naming the choices, if `name` is unknown or NULL. */
hw_status hw_experiment_find(hw_context *context, const char *name,
                             const hw_experiment **experiment);

/* Every experiment adds crawls to the paper's trials: some methods, rehearsed (crawls.c).
 *
 * Sets the runs and the largest budget that the crawls can afford on this dataset, where the other
 * trials have `study_runs` (0 for the default). They become the settings "crawl runs" and "crawl
 * queries". Costs a few hundred reads. */
hw_status hw_plan_crawls(hw_dataset *dataset, uint64_t study_runs, uint64_t *runs,
                         uint64_t *queries);

/* Adds the trials that crawl, after the experiment's own, if the study has those settings. */
void hw_add_crawl_trials(hw_study *study);

/* Writes their heading and figure, if there are any. */
void hw_draw_crawls(hw_report *report);

/* Writes the experiment's index.html with its tables and figures, and makes the table of claims the
 * report's result. `report` holds the study, the curves, and an `html` that is ready for
 * hw_html_open. */
hw_status hw_write_experiment_report(hw_report *report);

#endif
