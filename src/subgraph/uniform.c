/* The methods `nodes` and `edges`.
 *
 * `edges` is the totally induced edge sampling of Ahmed, Neville and Kompella: take the edges in a
 * random order, and choose both ends of each. Here an edge's place in that order is a hash of its
 * ends, and a node's is that of its first edge. So one scan and a sort of the nodes do the work. */
#include "subgraph/methods.h"

#include "base/memory.h"
#include "sort/sorter.h"
#include "store/scan.h"

enum { PROGRESS_NODES = 1 << 16, EDGE_ORDER_STREAM = 1, SORT_BATCH = 512 };

hw_status hw_choose_nodes(hw_selection *selection) {
    while (!hw_selection_full(selection)) {
        hw_selection_add(selection, hw_selection_draw(selection, NULL));
        if (selection->count % PROGRESS_NODES == 0)
            HW_TRY(hw_selection_progress(selection));
    }
    return HW_OK;
}

/* The position in the order of the end `node` of an edge. Those of its two ends differ in the last
 * bit alone, which settles by chance who stays out when there is room for only one. */
static uint64_t position_of(hw_random order, uint64_t nodes, uint64_t node, uint64_t other) {
    hw_random edge = hw_random_skip(order, hw_min(node, other) * nodes + hw_max(node, other));
    return hw_random_bits(&edge) ^ (node < other);
}

/* Gives the sorter (position, node) for each node with an edge. */
static hw_status sort_nodes(const hw_dataset *dataset, hw_scan *scan, hw_sorter *sorter) {
    uint64_t nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes;
    hw_random order = hw_random_stream(dataset->context->seed, EDGE_ORDER_STREAM);
    hw_pair pairs[SORT_BATCH];
    size_t count = 0;
    for (uint64_t node = 0; node < nodes; node++) {
        uint64_t first = UINT64_MAX;
        hw_row_piece piece;
        do {
            HW_TRY(hw_scan_piece(scan, &piece));
            for (size_t i = 0; i < piece.count; i++)
                first = hw_min(first, position_of(order, nodes, node, piece.items[i]));
        } while (!piece.last);
        if (piece.first + piece.count > 0)
            pairs[count++] = (hw_pair){first, node};
        if (count == SORT_BATCH) {
            HW_TRY(hw_sorter_add(sorter, pairs, count));
            count = 0;
        }
        if (node % PROGRESS_NODES == 0)
            HW_TRY(hw_progress(dataset->context, "ordering edges", node, nodes, "nodes"));
    }
    return hw_sorter_add(sorter, pairs, count);
}

static hw_status take_first(hw_selection *selection, hw_sorter *sorter) {
    while (!hw_selection_full(selection)) {
        const hw_pair *pairs = NULL;
        size_t count = 0;
        HW_TRY(hw_sorter_next(sorter, &pairs, &count));
        if (count == 0)
            return hw_selection_check_reach(selection, selection->count, "an edge");
        for (size_t i = 0; i < count; i++)
            hw_selection_add(selection, pairs[i].minor);
        HW_TRY(hw_selection_progress(selection));
    }
    return HW_OK;
}

hw_status hw_choose_edges(hw_selection *selection) {
    hw_dataset *dataset = selection->dataset;
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    uint64_t reach = hw_reach_count(target, HW_REACH_EDGES);
    HW_TRY(hw_selection_check_reach(selection, reach, "an edge"));
    hw_scan *scan = NULL;
    HW_TRY(hw_scan_open(dataset, hw_dataset_edges(dataset, HW_LAYER_TARGET), &scan));
    hw_sorter_options options = {.minor_bound = target->nodes,
                                 .memory = hw_memory_left(dataset->context) - HW_SCAN_MEMORY,
                                 .temp_dir = selection->temp_dir,
                                 .expected = reach};
    hw_sorter *sorter = NULL;
    hw_status status = hw_sorter_new(dataset->context, &options, &sorter);
    if (status == HW_OK)
        status = sort_nodes(dataset, scan, sorter);
    if (status == HW_OK)
        status = take_first(selection, sorter);
    hw_sorter_free(sorter);
    hw_scan_free(scan);
    return status;
}
