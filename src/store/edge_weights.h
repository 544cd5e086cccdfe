/* The weights of a dataset's edges and links. Each adjacency of a weighted layer has a section of
 * their codes (base/weight.h), whose rows match its own item for item. */
#ifndef HW_STORE_EDGE_WEIGHTS_H
#define HW_STORE_EDGE_WEIGHTS_H

#include "base/random.h"
#include "store/reader.h"
#include "store/scan.h"

/* The layer whose edges an adjacency lists. */
static inline hw_layer hw_layer_of(hw_adjacency adjacency) {
    if (adjacency == HW_ADJACENCY_TARGET || adjacency == HW_ADJACENCY_OUT)
        return HW_LAYER_TARGET;
    return adjacency == HW_ADJACENCY_AUX ? HW_LAYER_AUX : HW_LAYER_LINKS;
}

/* The section of an adjacency's weights, or NULL if it has none. */
const hw_section *hw_weights_section(const hw_dataset *dataset, hw_adjacency adjacency);

/* Whether the adjacency has such a section, and is not "out" standing for "target". */
static inline bool hw_has_own_weights(const hw_dataset *dataset, hw_adjacency adjacency) {
    return hw_weights_section(dataset, adjacency) &&
           (adjacency != HW_ADJACENCY_OUT || dataset->shape.directed);
}

/* Turns codes read from the adjacency's section into weights, and fails if one stands for none. */
hw_status hw_weights_decode(hw_dataset *dataset, hw_adjacency adjacency, const uint64_t *codes,
                            double *weights, size_t count);

/* Fails because a row of `section` is not as long as that of its adjacency. */
hw_status hw_fail_unmatched_rows(hw_dataset *dataset, const hw_section *section);

/* Copies `count` weights of a node's row, from position `first`. The adjacency must have weights,
 * and its row must reach that far. */
hw_status hw_read_weights(hw_dataset *dataset, hw_reader *reader, hw_adjacency adjacency,
                          uint64_t node, uint64_t first, double *weights, size_t count);

/* Reads an adjacency's weights in order. It allocates HW_SCAN_MEMORY at most. */
typedef struct hw_weight_scan hw_weight_scan;

/* Where the adjacency has no weights, each reads as 1. `*out` is NULL on failure. */
hw_status hw_weight_scan_open(hw_dataset *dataset, hw_adjacency adjacency, hw_weight_scan **out);
/* The weights of the next `count` items, whatever their rows. With NULL, passes over them. */
hw_status hw_weight_scan_next(hw_weight_scan *scan, double *weights, size_t count);
/* Frees the scan, which may be NULL. */
void hw_weight_scan_free(hw_weight_scan *scan);

/* Running totals over a layer's edges, each taken once. Zero is an empty one. */
typedef struct hw_weight_totals {
    uint64_t count, zeros, hash;
    double min, max;
    double sum, scaled_sum; /* the second is 2^-64 of the first, and cannot overflow */
} hw_weight_totals;

/* Adds the edge from `u` to `v`. Of an undirected edge, `u` is the lower end. */
static inline void hw_weight_totals_add(hw_weight_totals *totals, uint64_t u, uint64_t v,
                                        double weight) {
    totals->min = totals->count++ == 0 || weight < totals->min ? weight : totals->min;
    totals->max = weight > totals->max ? weight : totals->max;
    totals->zeros += weight == 0;
    totals->sum += weight;
    totals->scaled_sum += weight * 0x1p-64;
    totals->hash += hw_mix(hw_mix(u * HW_GOLDEN + v) + hw_real_bits(weight));
}

/* What the manifest records of a layer with these totals. */
hw_weight_shape hw_weight_shape_of(const hw_weight_totals *totals, hw_weight_scale scale);

#endif
