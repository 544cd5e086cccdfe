/* Copies each node's kept edges out of the known graph, grouped by kind. A node joins the core
 * after the round that asked about it, so unless memory is short this happens once for each.
 *
 * Most nodes are searched once or twice, by a scan. A node that is searched often gets sorted. */
#include "crawl/frame/edges.h"

#include "base/memory.h"

#include <stdlib.h>

#define SCANS_BEFORE_SORTING 32
#define MEMORY_DIVISOR 16 /* the cache's part of a worker's share of the memory left */

struct hw_edge_list {
    uint64_t start;    /* in the cache */
    uint64_t emptied;  /* the cache's count when the list was put there, plus 1 */
    uint32_t searches; /* once this reaches SCANS_BEFORE_SORTING, each kind is in ascending order */
};

void hw_frame_edges_open(hw_frame_edges *edges, const hw_frame_classes *classes) {
    size_t share = hw_memory_left(classes->context) / hw_memory_threads(classes->context);
    *edges = (hw_frame_edges){.classes = classes,
                              .limit = share / MEMORY_DIVISOR / sizeof *edges->far_ends};
}

void hw_frame_edges_close(hw_frame_edges *edges) {
    hw_free(edges->classes->context, edges->lists);
    hw_free(edges->classes->context, edges->far_ends);
}

/* The number of the node's edges of the kinds before `kind`. */
static size_t edges_before(const hw_round_node *node, hw_edge_kind kind) {
    size_t count = 0;
    for (unsigned earlier = 0; earlier < kind; earlier++)
        count += node->edges[earlier];
    return count;
}

/* Goes through the node's kept edges, adding each to the count of its kind. Unless `far_ends` is
 * NULL, it first stores the edge there, with that count as the index. */
static hw_status distribute(const hw_frame_classes *classes, uint32_t node, uint32_t *counts,
                            uint32_t *far_ends) {
    hw_node_class lost = classes->nodes[node].class == HW_FRAME ? HW_FRAME : HW_CORE;
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        uint32_t length = hw_frame_list_length(classes, node, layer);
        const uint32_t *items = NULL;
        if (length > 0)
            HW_TRY(hw_known_list(classes->known, node, layer, &items));
        for (uint32_t i = 0; i < length; i++) {
            const hw_frame_node *far = &classes->nodes[items[i]];
            if (far->class == HW_CORE || far->class == lost)
                continue;
            uint32_t position = counts[hw_edge_kind_to(far)]++;
            if (far_ends)
                far_ends[position] = items[i];
        }
    }
    return HW_OK;
}

hw_status hw_frame_edges_add(hw_frame_edges *edges, hw_round_node *nodes, uint32_t index) {
    HW_TRY(hw_grow(edges->classes->context, &edges->lists, &edges->list_capacity, (size_t)index + 1,
                   sizeof *edges->lists));
    nodes[index].edges[HW_TO_VIRTUAL] = 1;
    return distribute(edges->classes, nodes[index].node, nodes[index].edges, NULL);
}

static int compare_nodes(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static hw_status sort_kinds(hw_context *context, const hw_round_node *node, uint32_t *far_ends) {
    size_t scratch = edges_before(node, HW_TO_VIRTUAL) * sizeof *far_ends; /* qsort may take it */
    HW_TRY(hw_memory_charge(context, scratch));
    for (hw_edge_kind kind = 0; kind < HW_TO_VIRTUAL; kind++)
        qsort(far_ends + edges_before(node, kind), node->edges[kind], sizeof *far_ends,
              compare_nodes);
    hw_memory_refund(context, scratch);
    return HW_OK;
}

/* Makes sure that the list is in the cache. */
static hw_status load(hw_frame_edges *edges, const hw_round_node *node, struct hw_edge_list *list) {
    if (list->emptied == edges->emptied + 1)
        return HW_OK;
    hw_context *context = edges->classes->context;
    size_t length = edges_before(node, HW_TO_VIRTUAL);
    if (edges->used + length >= hw_max(edges->limit, edges->capacity)) {
        edges->used = 0;
        edges->emptied++;
    }
    HW_TRY(hw_grow(context, &edges->far_ends, &edges->capacity, edges->used + length + 1,
                   sizeof *edges->far_ends));
    list->start = edges->used;
    list->emptied = edges->emptied + 1;
    edges->used += length;
    uint32_t next[HW_TO_VIRTUAL], *far_ends = edges->far_ends + list->start;
    for (hw_edge_kind kind = 0; kind < HW_TO_VIRTUAL; kind++)
        next[kind] = (uint32_t)edges_before(node, kind);
    HW_TRY(distribute(edges->classes, node->node, next, far_ends));
    return list->searches < SCANS_BEFORE_SORTING ? HW_OK : sort_kinds(context, node, far_ends);
}

hw_status hw_frame_edges_of_kind(hw_frame_edges *edges, const hw_round_node *nodes, uint32_t index,
                                 hw_edge_kind kind, const uint32_t **far_ends) {
    HW_TRY(load(edges, &nodes[index], &edges->lists[index]));
    *far_ends = edges->far_ends + edges->lists[index].start + edges_before(&nodes[index], kind);
    return HW_OK;
}

hw_status hw_frame_edges_find(hw_frame_edges *edges, const hw_round_node *nodes, uint32_t index,
                              uint32_t far_end, bool *listed) {
    struct hw_edge_list *list = &edges->lists[index];
    hw_edge_kind kind = hw_edge_kind_to(&edges->classes->nodes[far_end]);
    uint32_t count = nodes[index].edges[kind], position = 0;
    const uint32_t *far_ends;
    HW_TRY(hw_frame_edges_of_kind(edges, nodes, index, kind, &far_ends));
    if (list->searches == SCANS_BEFORE_SORTING) {
        *listed = bsearch(&far_end, far_ends, count, sizeof *far_ends, compare_nodes) != NULL;
        return HW_OK;
    }
    while (position < count && far_ends[position] != far_end)
        position++;
    *listed = position < count;
    if (++list->searches < SCANS_BEFORE_SORTING)
        return HW_OK;
    return sort_kinds(edges->classes->context, &nodes[index], edges->far_ends + list->start);
}
