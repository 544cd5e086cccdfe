/* One of the paper's experiments: its data, its trials, its claims and its figures. A new one is a
 * file that fills in an hw_recipe, and a row in recipe.c. */
#ifndef HW_EXPERIMENTS_RECIPE_H
#define HW_EXPERIMENTS_RECIPE_H

#include "experiments/charts.h"
#include "experiments/claims.h"

/* A report being written. As with a document, failures are recorded in the context. */
typedef struct hw_report {
    const hw_study *study;
    hw_page page;
    hw_curves curves;
    hw_result *result; /* the claims, or an evaluation's table */
} hw_report;

/* A row of the dataset table. */
typedef struct hw_count_row {
    const char *label;
    const char *path; /* a fact of hw_info; NULL where a dataset cannot tell */
    double paper[2];  /* 0 where the paper does not */
} hw_count_row;

typedef struct hw_dump {
    const char *file;
    hw_role role;
} hw_dump;

typedef struct hw_recipe {
    const char *name, *title;

    /* The stand-in: a model of hw_generate, and how to convert its files. */
    const char *model;
    const hw_dump *dumps; /* ends with a NULL file */
    bool directed;
    const double *region;

    const hw_count_row *counts;   /* ends with a NULL label */
    const char *paper_columns[2]; /* the second may be NULL */
    bool components;              /* some count needs them */

    void (*plan)(hw_study *study);
    void (*introduce)(hw_report *report);
    void (*judge)(hw_report *report);
    void (*draw)(hw_report *report);
} hw_recipe;

extern const hw_recipe hw_synthetic_recipe, hw_lbsn_recipe, hw_amazon_recipe, hw_mtime_recipe;

hw_status hw_recipe_find(hw_context *context, const char *name, const hw_recipe **recipe);

/* Opens the recipe's stand-in, made in the workspace unless it is there already. */
hw_status hw_recipe_stand_in(hw_context *context, const hw_recipe *recipe, double scale,
                             const char *workspace, hw_dataset **dataset);

/* ---- For a recipe's own use ---- */

/* Sets the study's budget: the one asked for, else the paper's 1% of the nodes, within reason. */
void hw_workload_budget(hw_study *study);
/* The study's budget times `factor`, and at least 1. */
uint64_t hw_budget_times(const hw_study *study, double factor);
/* Says what the budget is, and why. */
void hw_introduce_budget(hw_report *report);

/* The curve of a trial that the recipe planned. */
const hw_curve *hw_report_curve(const hw_report *report, hw_trial trial, const char *statistic);

/* hw_find_lower_error for the degrees' PDF and CCDF both. */
hw_finding hw_report_lower_error(const hw_report *report, hw_trial lower, hw_trial higher,
                                 hw_band band);

/* Draws the estimates of the degrees' CCDF, and the errors of the PDF and the CCDF. `chart_of`
 * gathers the curves of a statistic. */
void hw_draw_degree_charts(hw_report *report,
                           hw_chart (*chart_of)(hw_report *report, const char *name,
                                                const char *statistic));

/* Adds a row to the table of claims. */
void hw_report_claim(hw_report *report, hw_finding finding, const char *format, ...) HW_PRINTF(3);

#endif
