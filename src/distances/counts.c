/* The values that follow from counts of distances. Sampled pairs are independent and uniform, so
 * those that are joined are an independent sample of the distances. */
#include "distances/distances.h"

#include "base/memory.h"

#include <math.h>

#define Z 1.959963985 /* the normal law has 95% within this many standard deviations */
#define EFFECTIVE_SHARE 0.9

static const hw_distance_value undefined = {NAN, NAN, NAN};

void hw_distance_counts_release(hw_context *context, hw_distance_counts *counts) {
    hw_free(context, counts->at);
    *counts = (hw_distance_counts){0};
}

static hw_distance_value exactly(double value) {
    return (hw_distance_value){value, value, value};
}

static uint64_t pairs_at(const hw_distance_counts *counts, uint64_t distance) {
    size_t low = 0;
    for (size_t count = counts->count; count > 1; count -= count / 2)
        low += counts->at[low + count / 2].distance <= distance ? count / 2 : 0;
    return counts->at[low].distance == distance ? counts->at[low].pairs : 0;
}

/* The lower end of Wilson's score interval for k of n, with the correction for continuity, without
 * which a rare distance is covered too seldom (Newcombe, 1998, method 4). */
static double lowest_share(double k, double n) {
    if (k == 0)
        return 0;
    k -= 0.5;
    return (k + Z * Z / 2 - Z * sqrt(k * (n - k) / n + Z * Z / 4)) / (n + Z * Z);
}

hw_distance_value hw_distance_share(const hw_distance_counts *counts, uint64_t distance) {
    if (counts->joined == 0)
        return undefined;
    double k = (double)pairs_at(counts, distance), n = (double)counts->joined;
    if (!counts->sampled)
        return exactly(k / n);
    return (hw_distance_value){k / n, lowest_share(k, n), 1 - lowest_share(n - k, n)};
}

/* Student's interval, within the distances that are possible. The sum of squares is as if Z * Z
 * more pairs lay 1 from the mean, as in Agresti and Coull's interval for a share (1998). So a
 * sample whose distances are all equal allows for the few others that it may have missed. */
hw_distance_value hw_mean_distance(const hw_distance_counts *counts) {
    if (counts->joined == 0)
        return undefined;
    double n = (double)counts->joined, sum = 0, squares = Z * Z;
    for (size_t i = 0; i < counts->count; i++)
        sum += (double)counts->at[i].pairs * (double)counts->at[i].distance;
    double mean = sum / n;
    if (!counts->sampled)
        return exactly(mean);
    for (size_t i = 0; i < counts->count; i++) {
        double deviation = (double)counts->at[i].distance - mean;
        squares += (double)counts->at[i].pairs * deviation * deviation;
    }
    /* Student's quantile for n - 1 degrees of freedom: to 0.3% from n = 6, and above it before. */
    double quantile = Z * (n - 1) / (n - 2.2);
    double half = n < 3 ? INFINITY : quantile * sqrt(squares / (n - 1) / n);
    return (hw_distance_value){mean, fmax(mean - half, 1),
                               fmin(mean + half, (double)(counts->nodes - 1))};
}

/* The distance within which that share of the joined pairs lie, if those at each distance d are
 * spread evenly from d - 1 to d. For a share of 1 or more, the longest that is possible. */
static double distance_within(const hw_distance_counts *counts, double share) {
    double wanted = fmax(share, 0) * (double)counts->joined, nearer = 0;
    for (size_t i = 0; i < counts->count; i++) {
        double pairs = (double)counts->at[i].pairs;
        if (nearer + pairs > wanted)
            return (double)(counts->at[i].distance - 1) + (wanted - nearer) / pairs;
        nearer += pairs;
    }
    return (double)(counts->nodes - 1);
}

/* The interval is Woodruff's (1952): the distances at the two ends of an interval for the share. */
hw_distance_value hw_effective_diameter(const hw_distance_counts *counts) {
    if (counts->joined == 0)
        return undefined;
    double value = distance_within(counts, EFFECTIVE_SHARE), n = (double)counts->joined;
    if (!counts->sampled)
        return exactly(value);
    double half = Z * sqrt(EFFECTIVE_SHARE * (1 - EFFECTIVE_SHARE) / n) + 0.5 / n;
    return (hw_distance_value){value, distance_within(counts, EFFECTIVE_SHARE - half),
                               distance_within(counts, EFFECTIVE_SHARE + half)};
}
