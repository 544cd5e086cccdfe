/* The statistics that answers allow, and their bins. stats/statistic.h lays its bins out from a
 * dataset; a crawl does not know the degrees or the values beforehand, so its bins are added as
 * they are met. Only the sums and their estimates look inside. */
#ifndef HW_CRAWL_STATISTICS_H
#define HW_CRAWL_STATISTICS_H

#include "base/hash_index.h"
#include "crawl/jackknife.h"
#include "crawl/known.h"
#include "stats/statistic.h"

/* A distribution has a bin for each degree or value. A mean has HW_BIN_WEIGHT and HW_BIN_SUM. */
typedef struct hw_crawl_bin {
    double sums[HW_SETS];
    uint64_t degree;
    char *text;     /* NULL for a degree */
    uint64_t nodes; /* the distinct nodes that were added */
} hw_crawl_bin;

typedef struct hw_crawl_statistic {
    const char *name;
    const char *attribute; /* or NULL */
    hw_form form;
    hw_total total;
    bool undecided;       /* attr:NAME before its first value: it may yet become a mean */
    uint64_t not_numbers; /* values that were left out of a mean */
    hw_block_array bins;
    hw_hash_index index;
} hw_crawl_statistic;

typedef struct hw_crawl_statistics {
    char *names; /* the request, cut at the commas */
    hw_crawl_statistic list[HW_MAX_STATISTICS];
    size_t count;
    bool has_total;
} hw_crawl_statistics;

struct hw_crawl_sums {
    hw_context *context;
    const hw_known *known;
    bool linked_only;
    hw_crawl_statistics statistics;
    /* For each node that was asked about: 1 once it has been added, and then for each statistic its
     * number, or its bin's; NaN for none. */
    hw_block_array values;
    uint64_t samples; /* the distinct nodes that were added */
    unsigned groups;  /* 0, or the bins hold the sums of this many groups in place of the sets' */
    double nodes[HW_SETS];
};

/* Parses names separated by commas. Close the struct after a failure too. */
hw_status hw_crawl_statistics_open(hw_crawl_statistics *statistics, hw_context *context,
                                   const char *text);
void hw_crawl_statistics_close(hw_crawl_statistics *statistics, hw_context *context);

static inline hw_crawl_bin *hw_crawl_bin_at(const hw_crawl_statistic *statistic, size_t index) {
    return hw_block_array_at(&statistic->bins, index, sizeof(hw_crawl_bin));
}

static inline bool hw_crawl_is_mean(const hw_crawl_statistic *statistic) {
    return statistic->form == HW_FORM_MEAN || statistic->form == HW_FORM_MEAN_DEGREE;
}

/* Sets `*value` to a target node's number or to that of its bin, which is added if need be; NaN if
 * it has neither. */
hw_status hw_crawl_statistic_value(hw_crawl_statistic *statistic, hw_context *context,
                                   uint64_t degree, const hw_crawl_answer *answer, double *value);

#endif
