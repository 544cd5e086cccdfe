/* Finds connected components by union-find, in one scan of the edges and with one entry in memory
 * for each node.
 *
 * A set's root is its lowest node, so a parent is always below its child. An entry below its own
 * node's number is therefore a parent. Any other marks a root, and is root + size - 1. */
#include "inspect/components.h"

#include "base/memory.h"
#include "store/scan.h"

#include <assert.h>

#define BLOCK 1024

typedef struct forest {
    void *entries;
    bool wide; /* entries have 64 bits, and not 32 */
} forest;

static size_t entry_size(uint64_t nodes) {
    return nodes > UINT32_MAX ? sizeof(uint64_t) : sizeof(uint32_t);
}

static uint64_t get_entry(forest sets, uint64_t node) {
    return sets.wide ? ((uint64_t *)sets.entries)[node] : ((uint32_t *)sets.entries)[node];
}

static void set_entry(forest sets, uint64_t node, uint64_t value) {
    if (sets.wide)
        ((uint64_t *)sets.entries)[node] = value;
    else
        ((uint32_t *)sets.entries)[node] = (uint32_t)value;
}

/* Halves the path on the way up. */
static uint64_t find_root(forest sets, uint64_t node) {
    for (uint64_t parent = get_entry(sets, node); parent < node; parent = get_entry(sets, node)) {
        uint64_t grandparent = get_entry(sets, parent);
        if (grandparent >= parent)
            return parent;
        set_entry(sets, node, grandparent);
        node = grandparent;
    }
    return node;
}

/* Joins a node with its lower neighbours. Each edge is in both its rows, so that covers them all.
 */
static void join_piece(forest sets, const hw_row_piece *piece) {
    uint64_t root = find_root(sets, piece->row);
    size_t earlier = 0;
    for (; earlier < piece->count && piece->items[earlier] < piece->row; earlier++)
        __builtin_prefetch((char *)sets.entries + (piece->items[earlier] << (sets.wide ? 3 : 2)));
    for (size_t i = 0; i < earlier; i++) {
        uint64_t other = find_root(sets, piece->items[i]);
        if (other == root)
            continue;
        uint64_t joined = hw_max(root, other);
        root = hw_min(root, other);
        set_entry(sets, root, get_entry(sets, root) + get_entry(sets, joined) - joined + 1);
        assert(root < joined);
        set_entry(sets, joined, root);
    }
}

static hw_status join_all(hw_dataset *dataset, const hw_section *edges, forest sets) {
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, edges, &scan);
    for (uint64_t row = 0; status == HW_OK && row < edges->rows;) {
        hw_row_piece piece;
        status = hw_scan_piece(scan, &piece);
        if (status != HW_OK)
            break;
        join_piece(sets, &piece);
        row += piece.last;
        if (row % BLOCK == 0)
            status = hw_progress(dataset->context, "components", row, edges->rows, "nodes");
    }
    hw_scan_free(scan);
    return status;
}

/* Adds up the lengths of the rows whose node is in the set. */
static hw_status count_items(hw_dataset *dataset, const hw_section *section, forest sets,
                             uint64_t root, uint64_t *items) {
    if (!section)
        return HW_OK;
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, section, &scan);
    for (uint64_t first = 0; status == HW_OK && first < section->rows; first += BLOCK) {
        uint64_t lengths[BLOCK];
        size_t count = hw_min(BLOCK, section->rows - first);
        status = hw_scan_values(scan, lengths, count);
        for (size_t i = 0; status == HW_OK && i < count; i++)
            *items += find_root(sets, first + i) == root ? lengths[i] : 0;
    }
    hw_scan_free(scan);
    return status;
}

static const hw_section *edges_of(const hw_dataset *dataset, hw_layer layer) {
    return hw_dataset_adjacency(dataset,
                                layer == HW_LAYER_TARGET ? HW_ADJACENCY_TARGET : HW_ADJACENCY_AUX);
}

static hw_status measure(hw_dataset *dataset, hw_layer layer, forest sets, hw_components *found) {
    const hw_section *edges = edges_of(dataset, layer);
    for (uint64_t node = 0; node < edges->rows; node++)
        set_entry(sets, node, node);
    HW_TRY(join_all(dataset, edges, sets));
    uint64_t largest = 0;
    for (uint64_t node = 0; node < edges->rows; node++) {
        uint64_t size = get_entry(sets, node) < node ? 0 : get_entry(sets, node) - node + 1;
        found->count += size > 0;
        largest = size > found->nodes ? node : largest;
        found->nodes = hw_max(found->nodes, size);
    }
    HW_TRY(count_items(dataset, edges, sets, largest, &found->edges));
    found->edges /= 2;
    if (layer != HW_LAYER_TARGET || !dataset->shape.directed)
        return HW_OK;
    return count_items(dataset, hw_dataset_adjacency(dataset, HW_ADJACENCY_OUT), sets, largest,
                       &found->arcs);
}

hw_status hw_components_require(const hw_dataset *dataset) {
    uint64_t nodes = 0;
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++)
        nodes = hw_max(nodes, edges_of(dataset, layer) ? dataset->shape.layers[layer].nodes : 0);
    return hw_memory_require(
        dataset->context, hw_min(nodes, UINT64_MAX / 16) * entry_size(nodes) + 3 * HW_SCAN_MEMORY,
        "finding the components");
}

hw_status hw_components_find(hw_dataset *dataset, hw_layer layer, hw_components *found) {
    uint64_t nodes = dataset->shape.layers[layer].nodes;
    if (!edges_of(dataset, layer)) {
        *found = (hw_components){.count = nodes, .nodes = nodes > 0};
        return HW_OK;
    }
    *found = (hw_components){0};
    forest sets = {hw_alloc(dataset->context, nodes, entry_size(nodes)), nodes > UINT32_MAX};
    hw_status status = sets.entries ? measure(dataset, layer, sets, found) : HW_ERROR_MEMORY;
    hw_free(dataset->context, sets.entries);
    return status;
}
