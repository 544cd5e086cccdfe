/* From the bins of some chains to a statistic's values: the pooled ratio, formula or quantile, and
 * its 95% interval by the jackknife over chains. Sums run in a fixed order and use only operations
 * that IEEE 754 rounds alike everywhere. */
#ifndef HW_STATS_ESTIMATOR_H
#define HW_STATS_ESTIMATOR_H

#include "stats/statistic.h"

#include <math.h>

/* An event that no sample had may, with 97.5% confidence, be expected in up to this many. */
#define HW_UNSEEN_EVENTS 3.7

/* Adds f(u) to the three bins of a mean, with 1 / weight(u) as `share`. A NaN is a missing value,
 * and adds nothing. */
static inline void hw_mean_add(double *bins, double value, double share) {
    if (isnan(value))
        return;
    bins[HW_BIN_WEIGHT] += share;
    bins[HW_BIN_SUM] += share * value;
    bins[HW_BIN_SQUARES] += share * value * value;
}

/* Returns the denominator of the statistic's ratios: the sum of 1 / weight(u) in one chain's bins.
 */
double hw_total_weight(const hw_statistic *statistic, const double *bins);

/* exact_scan.c: allocates `*bins` and fills them exactly. The caller gives them to hw_free even
 * after a failure. Refuses a population that has no node, or no value for some statistic. */
hw_status hw_exact_scan(const hw_statistics *statistics, bool linked_only, double **bins);

/* Working memory and results, for use by one thread. */
typedef struct hw_estimator {
    hw_context *context;
    size_t chains;
    double quantile; /* of Student's t, for that many chains */
    double samples;  /* in all the chains together, for the interval of an event that none had */
    double *parts;   /* working arrays, with a number for each chain */

    /* By key, after each hw_estimator_run. */
    double *estimates; /* 0 where no sample had a value; NaN where a formula is not defined */
    double *margins;   /* half the interval's width; NaN unless two chains had a value */
    double lows[HW_QUANTILES], highs[HW_QUANTILES]; /* in place of a quantile's margin */
    double weight;                                  /* the denominator, over all the chains */
    bool rare; /* the event that it counts, or its absence, was met too seldom for the jackknife */
} hw_estimator;

/* Returns the bytes that hw_estimator_open allocates. */
size_t hw_estimator_memory(size_t keys, size_t chains);

/* Prepares for statistics of up to `keys` keys, from `chains` chains. Close it after a failure too.
 */
hw_status hw_estimator_open(hw_estimator *estimator, hw_context *context, size_t keys,
                            size_t chains);
void hw_estimator_close(hw_estimator *estimator);

/* Sets the estimates and margins of a statistic. `bins` are the first chain's, and each next
 * chain's lie `stride` further on. Fails where a sum has overflowed. */
hw_status hw_estimator_run(hw_estimator *estimator, const hw_statistic *statistic,
                           const double *bins, size_t stride);

/* Sets a key's interval after hw_estimator_run. It is cut to the values that the statistic can
 * take. */
void hw_estimator_interval(const hw_estimator *estimator, const hw_statistic *statistic, size_t key,
                           double *low, double *high);

/* Returns a key's true value, or NaN where it has none, after hw_estimator_run on exact `bins`. */
double hw_exact_value(const hw_estimator *estimator, const hw_statistic *statistic,
                      const double *bins, size_t key);

/* Returns the 97.5th percentile of Student's t with that many degrees of freedom. */
double hw_student_quantile(uint64_t freedom);

#endif
