/* From a crawl's sums to the estimates of one statistic, with their 95% intervals. */
#ifndef HW_CRAWL_ESTIMATES_H
#define HW_CRAWL_ESTIMATES_H

#include "crawl/sums.h"

typedef struct hw_crawl_estimate {
    uint64_t degree;
    const char *text;        /* the key, or NULL where that is the degree; it lasts with the sums */
    double value, low, high; /* the last two are NaN where too few groups had a sample */
    uint64_t samples;        /* the distinct nodes behind the value */
} hw_crawl_estimate;

typedef struct hw_crawl_estimates {
    hw_crawl_estimate *rows; /* one for each key that a sample had, in the order of a dataset's */
    size_t count;
} hw_crawl_estimates;

/* Fills `estimates` for the statistic with that index. The caller gives its rows to hw_free, even
 * after a failure. Fails where a sum has overflowed. */
hw_status hw_crawl_estimate_statistic(const hw_crawl_sums *sums, size_t statistic,
                                      hw_crawl_estimates *estimates);

/* Orders two keys as a dataset does: degrees by value, and texts by length and then by bytes. */
int hw_crawl_compare_keys(const hw_crawl_estimate *one, const hw_crawl_estimate *other);

#endif
