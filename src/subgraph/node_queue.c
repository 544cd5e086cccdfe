/* A queue whose newest nodes are in an array, which is appended to a spill file when it fills. */
#include "subgraph/node_queue.h"

#include <string.h>

hw_status hw_node_queue_push(hw_node_queue *queue, uint64_t node) {
    if (queue->end == HW_NODE_QUEUE_HELD) {
        size_t count = queue->end - queue->first;
        if (count > 0)
            HW_TRY(hw_spill_write(&queue->spill, queue->held + queue->first, count * sizeof node,
                                  queue->spill_end * sizeof node));
        queue->spill_end += count;
        queue->first = queue->end = 0;
    }
    queue->held[queue->end++] = node;
    return HW_OK;
}

hw_status hw_node_queue_pop(hw_node_queue *queue, uint64_t *nodes, size_t capacity, size_t *count) {
    if (queue->spill_first < queue->spill_end) {
        uint64_t offset = queue->spill_first * sizeof *nodes;
        *count = hw_min(capacity, queue->spill_end - queue->spill_first);
        queue->spill_first += *count;
        return hw_spill_read(&queue->spill, nodes, *count * sizeof *nodes, offset);
    }
    *count = hw_min(capacity, queue->end - queue->first);
    memcpy(nodes, queue->held + queue->first, *count * sizeof *nodes);
    queue->first += *count;
    return HW_OK;
}
