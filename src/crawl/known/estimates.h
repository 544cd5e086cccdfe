/* From a crawl's sums to the estimates of one statistic, with their 95% intervals. */
#ifndef HW_CRAWL_KNOWN_ESTIMATES_H
#define HW_CRAWL_KNOWN_ESTIMATES_H

#include "crawl/known/sums.h"
#include "stats/stat_result.h"

typedef struct hw_crawl_estimates {
    /* One for each group and key that a sample had, in the order of a dataset's. Texts last with
     * the sums. */
    hw_key_estimate *rows;
    size_t count;
} hw_crawl_estimates;

/* Fills `estimates` for the statistic with that index. The caller gives its rows to hw_free, even
 * after a failure. Fails where a sum has overflowed.
 *
 * The jackknife sees no error where all the samples agree. Unless the sums are exact, such an
 * interval is widened or left out. */
hw_status hw_crawl_estimate_statistic(const hw_crawl_sums *sums, size_t statistic,
                                      hw_crawl_estimates *estimates);

/* Orders two keys as a dataset does: by their groups, and then degrees and levels by value, and
 * texts by length and then by bytes. */
int hw_crawl_compare_keys(const hw_key *one, const hw_key *other);

#endif
