/* The inside of a crawl's sums, for the files that fill them and make estimates of them.
 * stats/statistic.h lays its bins out from a dataset. A crawl does not know the degrees or the
 * values beforehand, so its bins are added as they are met. */
#ifndef HW_CRAWL_KNOWN_BINS_H
#define HW_CRAWL_KNOWN_BINS_H

#include "base/hash_index.h"
#include "crawl/known/sums.h"

typedef struct hw_crawl_bin {
    double sums[HW_SETS];
    hw_key key;     /* its text is the bin's own, and its group is the text of one in `by` */
    double value;   /* for quantiles: the degree or the number */
    uint64_t nodes; /* the distinct nodes that were added */
    uint32_t index; /* in its table */
} hw_crawl_bin;

/* A bin for each key that was met. */
typedef struct hw_bin_table {
    hw_block_array bins;
    hw_hash_index index;
} hw_bin_table;

/* The bins of one statistic. Whether a source's attribute is numeric is known only once all its
 * answers are in, so attr:NAME is summed both as a mean and as a distribution. */
typedef struct hw_crawl_bins {
    const hw_statistic *statistic;
    hw_form form;                  /* by the answers so far */
    bool distributed;              /* the distribution is kept */
    uint64_t numbers, not_numbers; /* of the attribute's values in the answers */
    hw_bin_table weights,
        totals;                /* of a mean: a bin for each --by group, in the same order in both */
    hw_bin_table distribution; /* a bin for each such group and each degree or value */
} hw_crawl_bins;

/* What is kept of a node that was asked about. */
typedef struct hw_node_values {
    double share;    /* in the whole; 0 until it is added */
    uint64_t degree; /* the whole one */
    struct hw_node_value {
        double number;              /* NaN for none */
        double times;               /* how often it counts in a mean */
        hw_crawl_bin *weight, *bin; /* of the mean, and of the distribution; NULL for none */
    } of[];                         /* by statistic */
} hw_node_values;

/* A step of a walk along a target edge. */
typedef struct hw_crawl_step {
    uint32_t ends[2];
    uint32_t group;
} hw_crawl_step;

struct hw_crawl_sums {
    hw_context *context;
    const hw_known *known;
    const hw_crawl_request *request;
    const hw_statistics *statistics;
    hw_crawl_bins bins[HW_MAX_STATISTICS];
    hw_bin_table by;       /* an empty bin for each value of the attribute that --by names */
    hw_crawl_bin all;      /* of every node that was added */
    hw_block_array values; /* of each node that was asked about */
    bool keeps_steps;      /* some statistic is a formula over the edges */
    hw_block_array steps;
    unsigned groups; /* 0, or the bins hold the sums of this many groups in place of the sets' */
    double nodes[HW_SETS];
    bool exact;
};

static inline hw_crawl_bin *hw_crawl_bin_at(const hw_bin_table *table, size_t index) {
    return hw_block_array_at(&table->bins, index, sizeof(hw_crawl_bin));
}

static inline size_t hw_node_values_size(const hw_crawl_sums *sums) {
    return sizeof(hw_node_values) + sums->statistics->count * sizeof(struct hw_node_value);
}

/* The values of the node that was asked about as number `index`. */
static inline hw_node_values *hw_node_values_at(const hw_crawl_sums *sums, size_t index) {
    return hw_block_array_at(&sums->values, index, hw_node_values_size(sums));
}

static inline hw_node_values *hw_node_values_of(const hw_crawl_sums *sums, uint32_t node) {
    return hw_node_values_at(sums, hw_known_asked_index(sums->known, node));
}

/* values.c: the hw_answer_observer of the sums, which keeps a node's values. */
hw_status hw_keep_node_values(void *self, uint32_t node, const hw_crawl_answer *answer,
                              hw_degrees degrees);

/* steps.c: sets a formula's value in each set, and the number of distinct nodes behind it. */
hw_status hw_formula_of_steps(const hw_crawl_sums *sums, size_t statistic, double values[HW_SETS],
                              uint64_t *nodes);

static inline bool hw_crawl_is_mean(const hw_crawl_bins *bins) {
    return bins->form == HW_FORM_MEAN || bins->form == HW_FORM_MEAN_DEGREE;
}

#endif
