/* What samples show of the edges around them, at a bounded cost for each.
 *
 * Of a sample's neighbours, at most HW_HELD_NEIGHBOURS are "held": drawn uniformly and kept in
 * memory. At most HW_PROBED_NEIGHBOURS of those are "probed": their rows are searched for the
 * others. The share of these pairs that are edges stands for the sample's local clustering. Every
 * pair of neighbours has the same chance, so it is unbiased, and it is exact where all are probed.
 *
 * The edges to the probed neighbours stand for all the sample's edges (edges.h). An edge is shared
 * between its ends in inverse proportion to their degrees, so that a hub's edges are counted mostly
 * from their other ends, and missing the hub costs little.
 *
 * The draws depend on the seed, the chain and the sample's number in it, and are fresh at each
 * visit to a node, so their error shrinks with the budget. Samples wait in a batch for each worker,
 * whose reads are sorted and overlapped. */
#ifndef HW_STATS_PROBES_H
#define HW_STATS_PROBES_H

#include "stats/probe_sums.h"

typedef struct hw_probed_sample {
    uint64_t chain; /* its number, counted over all runs */
    void *sums;     /* the chain's */
    uint64_t node, degree, group;
    double share; /* 1 / weight(u) */
} hw_probed_sample;

typedef struct hw_probes hw_probes;

/* Prepares for about `samples` samples in all, with at most `memory` bytes for each of `workers`,
 * or HW_CLUSTERING_MIN_MEMORY if that is more. Free it after a failure too; NULL may be freed. */
hw_status hw_probes_new(const hw_statistics *statistics, unsigned workers, size_t memory,
                        double samples, hw_probes **out);
void hw_probes_free(hw_probes *self);

/* Takes a chain's next sample. Different workers may call it at once, for different chains. */
hw_status hw_probes_add(hw_probes *self, unsigned worker, hw_probed_sample sample);

/* Works off every batch, on all the workers. Only then are the chains' sums complete. */
hw_status hw_probes_finish(hw_probes *self);

#endif
