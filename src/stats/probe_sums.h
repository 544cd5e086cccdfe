/* A chain's sums of what probes.h finds around its samples. */
#ifndef HW_STATS_PROBE_SUMS_H
#define HW_STATS_PROBE_SUMS_H

#include "stats/clustering.h"
#include "stats/statistic.h"

#define HW_HELD_NEIGHBOURS 64
#define HW_PROBED_NEIGHBOURS 16
#define HW_EXACT_CLUSTERING_EDGES 500000

/* Returns whether probes serve the clustering of the dataset's samples. On a small target, a
 * worker computes each node's exact coefficient once and keeps it (stats/clustering.h), which is
 * faster. */
static inline bool hw_clustering_is_sampled(const hw_dataset *dataset) {
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    return target->edges > HW_EXACT_CLUSTERING_EDGES ||
           (target->edges > 0 && target->nodes > HW_KEPT_COEFFICIENTS);
}

/* Returns the measure of clustering if probes serve it, and otherwise NULL. */
const hw_measure *hw_probed_clustering(const hw_statistics *statistics);

static inline bool hw_is_of_edges(const hw_measure *measure) {
    return measure->kind && measure->kind->add_edge;
}

typedef struct hw_chain_sums hw_chain_sums;

/* Returns how many 8-byte words a chain needs for its sums here; 0 if no statistic needs probes.
 * They are all zeros at its start, and aligned to 16 bytes. */
size_t hw_probe_words(const hw_statistics *statistics);

/* A sample in a batch. */
typedef struct hw_waiting_sample {
    hw_chain_sums *sums;
    uint64_t node, degree;
    double share;
    uint32_t group;
    uint32_t first;  /* where its held neighbours begin in the batch's `held` */
    uint8_t held;    /* how many it has */
    uint8_t offset;  /* below `held`; decides which of them are probed */
    uint16_t closed; /* the pairs of a probed and a held neighbour that are edges */
} hw_waiting_sample;

/* What the statistics of edges learn of a sample's probed neighbours. */
typedef struct hw_probed_edges {
    uint64_t own_cell, cells[HW_PROBED_NEIGHBOURS]; /* of the measure at hand */
    uint64_t degrees[HW_PROBED_NEIGHBOURS];
    uint8_t closed[HW_PROBED_NEIGHBOURS];
} hw_probed_edges;

static inline unsigned hw_probe_count(const hw_waiting_sample *sample) {
    return (unsigned)hw_min(sample->held, HW_PROBED_NEIGHBOURS);
}

/* Counts a chain's next sample, whose share times its degree is `scale`, and returns its number. */
uint64_t hw_probe_sums_count(hw_chain_sums *sums, double scale);

/* Adds samples that have been probed to their chains' sums for the measure with that index. One
 * thread at a time. `edges` is read only for a measure of edges. */
void hw_probe_sums_add(const hw_statistics *statistics, size_t index,
                       const hw_waiting_sample *samples, const hw_probed_edges *edges,
                       size_t count);

/* Writes a chain's complete sums into its bins, which already have the weights for clustering. */
void hw_probe_sums_write(const hw_statistics *statistics, const hw_chain_sums *chain, double *bins);

#endif
