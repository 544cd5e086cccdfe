/* rrzi-vsa on the Gowalla subset and the whole map, written plainly from docs/methods.md. It reads
 * the raw files itself, and shares only its random number generator with the library. */
#ifndef HW_TESTS_STATS_NAIVE_ZOOM_H
#define HW_TESTS_STATS_NAIVE_ZOOM_H

#include "support.h"

#define NAIVE_DEGREES 64

/* By degree, over all the runs: the mean and the variance of the estimated CCDF. */
typedef struct naive_ccdf {
    double mean[NAIVE_DEGREES], variance[NAIVE_DEGREES];
} naive_ccdf;

/* Makes `runs` estimates of `budget` samples each. Needs HOPWALK_DATA. */
naive_ccdf naive_zoom(sandbox *sandbox, int venue_limit, int budget, int runs);

#endif
