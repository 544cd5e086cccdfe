/* The inside of a crawl's sums, for sums.c and estimates.c. stats/statistic.h lays its bins out
 * from a dataset. A crawl does not know the degrees or the values beforehand, so its bins are added
 * as they are met. */
#ifndef HW_CRAWL_KNOWN_BINS_H
#define HW_CRAWL_KNOWN_BINS_H

#include "base/hash_index.h"
#include "crawl/known/sums.h"

typedef struct hw_crawl_bin {
    double sums[HW_SETS];
    hw_key key;     /* its text is the bin's own */
    uint64_t nodes; /* the distinct nodes that were added */
} hw_crawl_bin;

/* The bins of one statistic. Whether a source's attribute is numeric is known only once all its
 * answers are in, so attr:NAME is summed both as a mean and as a distribution. */
typedef struct hw_crawl_bins {
    const hw_statistic *statistic;
    hw_form form;                  /* by the answers so far */
    bool distributed;              /* the distribution is kept */
    uint64_t numbers, not_numbers; /* of the attribute's values in the answers */
    hw_crawl_bin mean[HW_BIN_SUM + 1];
    hw_block_array distribution; /* a bin for each degree or value */
    hw_hash_index index;
} hw_crawl_bins;

struct hw_crawl_sums {
    hw_context *context;
    const hw_known *known;
    bool linked_only;
    const hw_statistics *statistics;
    hw_crawl_bins bins[HW_MAX_STATISTICS];
    hw_block_array values; /* of each node that was asked about */
    uint64_t samples;      /* the distinct nodes that were added */
    unsigned groups; /* 0, or the bins hold the sums of this many groups in place of the sets' */
    double nodes[HW_SETS];
};

static inline hw_crawl_bin *hw_crawl_bin_at(const hw_crawl_bins *bins, size_t index) {
    return hw_block_array_at(&bins->distribution, index, sizeof(hw_crawl_bin));
}

static inline bool hw_crawl_is_mean(const hw_crawl_bins *bins) {
    return bins->form == HW_FORM_MEAN || bins->form == HW_FORM_MEAN_DEGREE;
}

#endif
