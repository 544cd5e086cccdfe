/* The edges that a round keeps, for the nodes that it has asked about. Each node's are grouped by
 * kind, so that a step costs little however long the node's lists are. */
#ifndef HW_CRAWL_FRAME_EDGES_H
#define HW_CRAWL_FRAME_EDGES_H

#include "crawl/frame/weights.h"

typedef struct hw_frame_edges {
    const hw_frame_classes *classes;
    struct hw_edge_list *lists; /* by a node's index in the round */
    size_t list_capacity;
    uint32_t *far_ends; /* a cache of the lists, which is emptied when it would pass the limit */
    size_t used, capacity, limit;
    uint64_t emptied; /* how many times */
} hw_frame_edges;

/* Starts with no nodes. Nothing that it gives depends on the memory that it has. */
void hw_frame_edges_open(hw_frame_edges *edges, const hw_frame_classes *classes);
void hw_frame_edges_close(hw_frame_edges *edges);

/* Counts the edges of `nodes[index]`, which has just been asked about, into its `edges`. */
hw_status hw_frame_edges_add(hw_frame_edges *edges, hw_round_node *nodes, uint32_t index);

/* Points `*far_ends` at those of the node's edges of one kind, until the next call of any function
 * here. The kind is not HW_TO_VIRTUAL. */
hw_status hw_frame_edges_of_kind(hw_frame_edges *edges, const hw_round_node *nodes, uint32_t index,
                                 hw_edge_kind kind, const uint32_t **far_ends);

/* Sets `*listed` to whether the node has an edge to `far_end`, which is outside the core. */
hw_status hw_frame_edges_find(hw_frame_edges *edges, const hw_round_node *nodes, uint32_t index,
                              uint32_t far_end, bool *listed);

#endif
