/* Arcs are the (row, neighbour) pairs of an adjacency. arcs.c makes them from logged edges and adds
 * them to a sorter; weighted_rows.c takes the sorted arcs of a weighted adjacency, joins their
 * repeats, and writes their weights. */
#ifndef HW_CONVERT_ARCS_H
#define HW_CONVERT_ARCS_H

#include "convert/builder.h"

/* The pairs that an edge from u to v becomes. Within one layer, a self-loop becomes none. */
typedef enum hw_arc_rule {
    HW_ARCS_FORWARD,  /* (u, v), between the layers */
    HW_ARCS_BACKWARD, /* (v, u), likewise */
    HW_ARCS_BOTH,     /* (u, v) and (v, u) */
    HW_ARCS_DIRECTED  /* (u, 2v) and (v, 2u + 1): the low bit marks an incoming arc */
} hw_arc_rule;

/* What became of the edges; repeats are among those kept. */
typedef struct hw_arc_counts {
    uint64_t kept, loops;
    uint64_t filtered; /* a filter removed one of its ends */
} hw_arc_counts;

typedef struct hw_edge_input {
    const hw_column *ends; /* two columns: every edge's u, and its v */
    uint64_t nodes[2];     /* in the layer of each end; a number from there up is a removed node */
    hw_arc_rule rule;
    hw_read_mode mode;
    /* With weights, the arc (u, v) becomes the pair (u << row_shift | v, the weight's code). */
    const hw_column *weights; /* or NULL */
    hw_weight_coding coding;
    unsigned row_shift;
} hw_edge_input;

/* Adds the arcs of all the edges to `sorter`, on all its workers, and adds to `counts`. */
hw_status hw_add_arcs(hw_context *context, const hw_edge_input *input, hw_sorter *sorter,
                      hw_arc_counts *counts);

/* Drains a sorter that holds the weighted arcs of `input`, which make `adjacency` (with "out", if
 * directed). Passes each distinct arc to `consume` as it would be without weights, writes the
 * sections of weights, and sets the layer's hw_weight_shape. Opens a section writer, or two if
 * directed. Refuses repeats that differ, unless the layer has a rule for them. */
hw_status hw_drain_weighted_arcs(hw_builder *builder, hw_adjacency adjacency,
                                 const hw_edge_input *input, hw_sorter *sorter,
                                 hw_pair_consumer consume, void *self);

#endif
