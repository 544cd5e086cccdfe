/* Feeds a sorter, on all its workers, with the arcs that logged edges stand for. */
#ifndef HW_CONVERT_ARCS_H
#define HW_CONVERT_ARCS_H

#include "convert/column.h"
#include "sort/sorter.h"

/* The pairs that an edge from u to v becomes. Within one layer, a self-loop becomes none. */
typedef enum hw_arc_rule {
    HW_ARCS_FORWARD,  /* (u, v), between the layers */
    HW_ARCS_BACKWARD, /* (v, u), likewise */
    HW_ARCS_BOTH,     /* (u, v) and (v, u) */
    HW_ARCS_MARKED    /* (u, 2v) and (v, 2u + 1): an odd minor is an in-arc */
} hw_arc_rule;

typedef struct hw_arc_counts {
    uint64_t kept, loops;
    uint64_t lost; /* an end was left out */
} hw_arc_counts;

typedef struct hw_arc_source {
    const hw_column *ends; /* two columns */
    uint64_t nodes[2];     /* at each end */
    hw_arc_rule rule;
    hw_reading reading;
} hw_arc_source;

/* Adds to `counts`, which are of edges. */
hw_status hw_feed_arcs(hw_context *context, const hw_arc_source *source, hw_sorter *sorter,
                       hw_arc_counts *counts);

#endif
