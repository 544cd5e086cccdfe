/* The local clustering of samples on a large graph, at a bounded cost for each.
 *
 * Of a sample's neighbours, at most HW_HELD_NEIGHBOURS are "held": drawn uniformly and kept in
 * memory. At most HW_PROBED_NEIGHBOURS of those are "probed": their rows are searched for the
 * others. The share of these pairs that are edges stands for the coefficient. Every pair of
 * neighbours has the same chance, so it is unbiased, and it is exact where all are probed. The
 * draws depend on the seed, the chain and the sample's number in it, and are fresh at each visit to
 * a node, so their error shrinks with the budget.
 *
 * Samples wait in a batch for each worker, whose reads are sorted and overlapped. */
#ifndef HW_STATS_SAMPLED_CLUSTERING_H
#define HW_STATS_SAMPLED_CLUSTERING_H

#include "stats/clustering.h"
#include "stats/wide_sum.h"

#define HW_HELD_NEIGHBOURS 64
#define HW_PROBED_NEIGHBOURS 16
#define HW_EXACT_CLUSTERING_EDGES 500000

/* Returns whether this file serves the dataset's samples. On a small target, a worker computes each
 * node's exact coefficient once and keeps it (stats/clustering.h), which is faster. */
static inline bool hw_clustering_is_sampled(const hw_dataset *dataset) {
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    return target->edges > HW_EXACT_CLUSTERING_EDGES ||
           (target->edges > 0 && target->nodes > HW_KEPT_COEFFICIENTS);
}

/* One chain's part; all zeros at its start. A chain may move between workers, whose batches end at
 * times that depend on the memory, so its sums must not depend on their order. */
typedef struct hw_clustering_sums {
    uint64_t samples;
    hw_wide_sum values, squares; /* of the coefficient and of its square, each times the share */
} hw_clustering_sums;

typedef struct hw_clustering_sample {
    uint64_t chain; /* its number, counted over all runs */
    hw_clustering_sums *sums;
    uint64_t node, degree;
    double share; /* 1 / weight(u) */
} hw_clustering_sample;

typedef struct hw_sampled_clustering hw_sampled_clustering;

/* Prepares for about `samples` samples in all, with at most `memory` bytes for each of `workers`,
 * or HW_CLUSTERING_MIN_MEMORY if that is more. Free it after a failure too; NULL may be freed. */
hw_status hw_sampled_clustering_new(hw_dataset *dataset, unsigned workers, size_t memory,
                                    double samples, hw_sampled_clustering **out);
void hw_sampled_clustering_free(hw_sampled_clustering *self);

/* Takes a chain's next sample. Different workers may call it at once, for different chains. */
hw_status hw_sampled_clustering_add(hw_sampled_clustering *self, unsigned worker,
                                    hw_clustering_sample sample);

/* Works off every batch, on all the workers. Only then are the chains' sums complete. */
hw_status hw_sampled_clustering_finish(hw_sampled_clustering *self);

#endif
