/* A curve is how well one method at one setting estimated one statistic, key by key. */
#ifndef HW_EXPERIMENTS_CURVES_H
#define HW_EXPERIMENTS_CURVES_H

#include "experiments/study.h"

/* Degrees that fewer nodes reach than this are too noisy to plot or to judge by. */
#define HW_TAIL_NODES 10

typedef struct hw_point {
    double key; /* a degree; NaN where the key is text */
    double truth, mean, nrmse, first_run;
    double reach; /* the share of nodes with at least this degree */
} hw_point;

typedef struct hw_curve {
    char *statistic;
    char method[16];
    double budget, alpha, beta; /* NaN where the method takes none */
    double queries;
    const hw_trial *trial; /* NULL in an evaluation */
    double nodes;          /* in the population */
    uint64_t runs;
    bool degrees, cumulative;
    size_t first_row; /* in the result it was read from */
    hw_point *points;
    size_t count;
} hw_curve;

typedef struct hw_curves {
    hw_curve *items;
    size_t count, capacity;
} hw_curves;

/* Appends the curves in the result of a trial. */
hw_status hw_curves_read(hw_curves *curves, const hw_study *study, size_t trial,
                         const hw_result *result);
void hw_curves_free(hw_context *context, hw_curves *curves);

/* Whether the statistic, as named on the command line, is a CCDF. */
bool hw_is_cumulative(const char *statistic);

/* NULL where no node has that degree. */
const hw_point *hw_curve_point(const hw_curve *curve, double degree);

/* The runs' mean error and their standard deviation, as shares of the truth. */
double hw_point_bias(const hw_point *point);
double hw_point_spread(const hw_point *point);

typedef struct hw_label {
    char text[80];
} hw_label;

/* The method with its parameters, and with its budget if asked. */
hw_label hw_curve_label(const hw_curve *curve, bool budget);

typedef enum hw_band { HW_ALL_DEGREES, HW_LOW_DEGREES, HW_HIGH_DEGREES } hw_band;

/* The high degrees are those of this share of the nodes, at the top. */
double hw_high_share(double nodes);
bool hw_in_band(const hw_curve *curve, const hw_point *point, hw_band band);

typedef struct hw_error {
    double nrmse; /* NaN where the band has nothing to estimate */
    double noise; /* the standard error of its logarithm */
} hw_error;

/* The geometric mean of the NRMSE over a band. Each decade of degrees counts about the same, as on
 * a logarithmic axis; keys that are not degrees count by their share. */
hw_error hw_typical_error(const hw_curve *curve, hw_band band);

#endif
