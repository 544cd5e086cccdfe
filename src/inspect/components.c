/* Finds a layer's connected components by union-find, and measures the largest. */
#include "inspect/components.h"

#include "base/memory.h"
#include "store/forest.h"
#include "store/scan.h"

#define BLOCK 1024

/* Adds up the lengths of the rows whose node is in the set. */
static hw_status count_items(hw_dataset *dataset, const hw_section *section, const hw_forest *sets,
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
            *items += hw_forest_root(sets, first + i) == root ? lengths[i] : 0;
    }
    hw_scan_free(scan);
    return status;
}

static hw_status measure(hw_dataset *dataset, hw_layer layer, const hw_forest *sets,
                         hw_components *found) {
    const hw_section *edges = hw_dataset_edges(dataset, layer);
    HW_TRY(hw_forest_join_edges(sets, layer, 0));
    uint64_t largest = hw_forest_largest(sets);
    found->nodes = hw_forest_size(sets, largest);
    for (uint64_t node = 0; node < edges->rows; node++)
        found->count += hw_forest_size(sets, node) > 0;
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
        nodes = hw_max(nodes,
                       hw_dataset_edges(dataset, layer) ? dataset->shape.layers[layer].nodes : 0);
    return hw_memory_require(dataset->context, hw_forest_memory(nodes) + 2 * HW_SCAN_MEMORY,
                             "finding the components");
}

hw_status hw_components_find(hw_dataset *dataset, hw_layer layer, hw_components *found) {
    uint64_t nodes = dataset->shape.layers[layer].nodes;
    if (!hw_dataset_edges(dataset, layer)) {
        *found = (hw_components){.count = nodes, .nodes = nodes > 0};
        return HW_OK;
    }
    *found = (hw_components){0};
    hw_forest sets;
    hw_status status = hw_forest_open(&sets, dataset, nodes, nodes);
    if (status == HW_OK)
        status = measure(dataset, layer, &sets, found);
    hw_forest_close(&sets);
    return status;
}
