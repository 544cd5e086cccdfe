/* A curve says how well one method at one setting estimated one statistic: it has a point for each
 * key or, where the statistic is a single value, for each group. NRMSE is the root mean squared
 * error over the runs, divided by the truth. */
#ifndef HW_STUDY_TRIALS_CURVES_H
#define HW_STUDY_TRIALS_CURVES_H

#include "report/keys.h"
#include "study/trials/study.h"

/* The highest degrees, held by fewer nodes than this in all, are too noisy to plot or judge. */
#define HW_TAIL_NODES 10

typedef struct hw_curve_point {
    double key; /* NaN where it is text */
    double truth, mean, nrmse, first_run;
    double tail_share; /* the share of nodes with at least this degree */
} hw_curve_point;

typedef enum hw_quantity { HW_MEAN, HW_FIRST_RUN, HW_NRMSE, HW_TRUTH } hw_quantity;

/* The point's field of that name. */
static inline double hw_point_value(const hw_curve_point *point, hw_quantity quantity) {
    const double values[] = {point->mean, point->first_run, point->nrmse, point->truth};
    return values[quantity];
}

typedef struct hw_curve {
    char *statistic;
    char *group; /* whose distribution it is; otherwise NULL */
    char method[16];
    double budget, alpha, beta; /* NaN where the method takes none */
    double queries;             /* the nodes that a run looked at */
    const hw_trial *trial;      /* NULL in an evaluation */
    double nodes;               /* in the population; about how many, for a group */
    double out_of_reach;        /* the share of them that the method cannot reach */
    uint64_t runs;
    hw_keys keys;
    size_t first_row; /* in the result it was read from */
    hw_curve_point *points;
    size_t count;
} hw_curve;

typedef struct hw_curves {
    hw_curve *items;
    size_t count, capacity;
} hw_curves;

/* Appends the curves in `result`, the table of the study's trial with that index. */
hw_status hw_curves_read(hw_curves *curves, const hw_study *study, size_t trial,
                         const hw_result *result);
/* Frees the curves and empties the list. */
void hw_curves_free(hw_context *context, hw_curves *curves);

/* Whether the curve's true values are shares, as against means, counts or quantiles. */
static inline bool hw_curve_has_shares(const hw_curve *curve) {
    return curve->keys.kind != HW_KEYS_SINGLE && curve->keys.kind != HW_KEYS_LEVELS;
}

/* The point at a degree; NULL where no node has that degree. */
const hw_curve_point *hw_curve_at(const hw_curve *curve, double degree);

/* The runs' mean error and their standard deviation, as shares of the truth. */
double hw_point_bias(const hw_curve_point *point);
double hw_point_deviation(const hw_curve_point *point);

typedef struct hw_label {
    char text[80];
} hw_label;

/* The method with its parameters, and with its budget if asked. */
hw_label hw_curve_label(const hw_curve *curve, bool budget);

/* Low degrees run up to the median. All and high degrees leave out the last HW_TAIL_NODES nodes. */
typedef enum hw_degree_range { HW_ALL_DEGREES, HW_LOW_DEGREES, HW_HIGH_DEGREES } hw_degree_range;

/* The share of the nodes, counted from the highest degree, whose degrees count as high. */
double hw_high_degree_share(double nodes);
/* Whether the point is in the range. Other keys are in HW_ALL_DEGREES only. */
bool hw_in_degree_range(const hw_curve *curve, const hw_curve_point *point, hw_degree_range range);

typedef struct hw_mean_error {
    double nrmse;     /* NaN where the range has nothing to estimate */
    double log_error; /* the standard error of its logarithm */
} hw_mean_error;

/* The geometric mean of the NRMSE over a range. Each decade of degrees counts about the same, as on
 * a logarithmic axis, and other shares count by their size. Values that are not shares often have
 * no error at all, so theirs is the plain mean, with no `log_error`. */
hw_mean_error hw_curve_error(const hw_curve *curve, hw_degree_range range);

#endif
