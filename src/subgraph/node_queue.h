/* A first-in, first-out queue of nodes, in constant memory: the rest spills. */
#ifndef HW_SUBGRAPH_NODE_QUEUE_H
#define HW_SUBGRAPH_NODE_QUEUE_H

#include "base/spill.h"

enum { HW_NODE_QUEUE_HELD = 1 << 14 };

/* An empty queue is zeroed, and then has its spill set up by hw_spill_init. */
typedef struct hw_node_queue {
    hw_spill spill;
    uint64_t spill_first, spill_end; /* the oldest nodes are those of the file in this range */
    size_t first, end;               /* and the newest those of `held` in this one */
    uint64_t held[HW_NODE_QUEUE_HELD];
} hw_node_queue;

/* Adds a node at the back. */
hw_status hw_node_queue_push(hw_node_queue *queue, uint64_t node);

/* Moves up to `capacity` nodes from the front to `nodes`. `*count` is 0 only if it was empty. */
hw_status hw_node_queue_pop(hw_node_queue *queue, uint64_t *nodes, size_t capacity, size_t *count);

#endif
