/* From the bins of some chains to a statistic's values: the pooled ratio, and its 95% interval by
 * the jackknife over chains. Sums run in a fixed order and use only operations that IEEE 754 rounds
 * alike everywhere. */
#ifndef HW_STATS_ESTIMATOR_H
#define HW_STATS_ESTIMATOR_H

#include "stats/statistic.h"

#include <math.h>

/* Adds f(u) to a mean's bins, with 1 / weight(u) as `share`. NaN is no value. */
static inline void hw_mean_add(double *bins, double value, double share) {
    if (isnan(value))
        return;
    bins[HW_BIN_WEIGHT] += share;
    bins[HW_BIN_SUM] += share * value;
    bins[HW_BIN_SQUARES] += share * value * value;
}

/* The denominator of the statistic's ratios, in one chain's bins. */
double hw_total_weight(const hw_statistic *statistic, const double *bins);

/* One thread to an estimator. */
typedef struct hw_estimator {
    hw_context *context;
    size_t chains;
    double quantile;
    double *parts;

    /* By key, after each run. */
    double *estimates; /* 0 where no sample had a value */
    double *margins;   /* half the interval's width; NaN unless two chains had a value */
} hw_estimator;

size_t hw_estimator_memory(size_t keys, size_t chains);

/* Close it after a failure too. */
hw_status hw_estimator_open(hw_estimator *estimator, hw_context *context, size_t keys,
                            size_t chains);
void hw_estimator_close(hw_estimator *estimator);

/* The chains' bins lie `stride` apart. Fails where a sum has overflowed. */
hw_status hw_estimator_run(hw_estimator *estimator, const hw_statistic *statistic,
                           const double *bins, size_t stride);

/* The 97.5th percentile of Student's t. */
double hw_student_quantile(uint64_t freedom);

#endif
