/* Turns logged edges into arcs, the (row, neighbour) pairs of an adjacency, and adds them to a
 * sorter. */
#ifndef HW_CONVERT_ARCS_H
#define HW_CONVERT_ARCS_H

#include "convert/weight_log.h"
#include "sort/sorter.h"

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

#endif
