/* Makes one batch, a hop at a time:
 *
 *     for each hop:  hw_hop_begin; hw_hop_draw until the frontier is covered; hw_hop_end
 *     hw_batch_finish
 *
 *   frontier  the nodes that draw in a hop: the starts, or those that the hop before found
 *   draft     a batch's draws as node numbers, in about a fifth of the finished batch's memory
 */
#ifndef HW_NEIGHBOURHOODS_SAMPLE_H
#define HW_NEIGHBOURHOODS_SAMPLE_H

#include "neighbourhoods/rows.h"

/* Which of a hop's draws are one node's. */
typedef struct hw_draw_range {
    uint32_t first, count;
} hw_draw_range;

typedef struct hw_drawn_hop {
    uint64_t nodes;              /* in its frontier */
    atomic_uint_least64_t edges; /* counts even those for which `draws` has no room */
    hw_buffer ranges;            /* an hw_draw_range for each of those nodes */
    hw_buffer draws;             /* node numbers of the job's `node_bytes` each */
} hw_drawn_hop;

typedef struct hw_draft {
    uint64_t number;
    size_t hop; /* the one under way, or the count of hops once all are drawn */
    hw_drawn_hop *hops;
    hw_buffer frontier; /* of the hop under way, as int64_t */
    hw_buffer order;    /* for a sweep, which sorts the frontier */
} hw_draft;

/* A finished batch, with the table that finds a node's position in it. */
typedef struct hw_batch_arrays {
    hw_neighbourhood_batch batch;
    uint64_t digest;
    uint64_t nodes_per_hop[HW_MAX_HOPS + 1], edges_per_hop[HW_MAX_HOPS];
    hw_buffer nodes, neighbours, drawn_by, table;
} hw_batch_arrays;

/* What one thread draws with. */
typedef struct hw_draw_worker {
    hw_neighbourhood_job *job;
    hw_rows rows;
    hw_buffer items, ranks;
} hw_draw_worker;

/* The bytes of an hw_batch_arrays for each node and each edge. */
enum { HW_TABLE_ENTRIES_PER_NODE = 2, HW_BATCH_NODE_BYTES = 16, HW_BATCH_EDGE_BYTES = 16 };

/* Finds the hop's frontier, using `scratch`, and makes room for `rate` draws a node. */
bool hw_hop_begin(hw_neighbourhood_job *job, hw_draft *draft, double rate,
                  hw_batch_arrays *scratch);

/* Draws for `count` nodes of the frontier: those that `order` lists from `first` on, or with NULL
 * the nodes from `first` on. Threads may draw for different nodes of one draft at once. */
bool hw_hop_draw(hw_draw_worker *worker, hw_draft *draft, const uint32_t *order, uint64_t first,
                 uint64_t count);

/* Moves on to the next hop; or sets `*again`, if the hop must be drawn again because its draws
 * needed the room that they now have. */
bool hw_hop_end(hw_neighbourhood_job *job, hw_draft *draft, bool *again);

bool hw_batch_finish(hw_neighbourhood_job *job, const hw_draft *draft, hw_batch_arrays *arrays);

/* Each frees the buffers, and leaves its argument fit to be used again. */
void hw_draft_release(hw_neighbourhood_job *job, hw_draft *draft);
void hw_batch_arrays_release(hw_neighbourhood_job *job, hw_batch_arrays *arrays);

#endif
