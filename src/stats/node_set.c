/* Lists the nodes of a layer that have edges or links, where they are rare. */
#include "stats/node_set.h"

#include "base/memory.h"
#include "store/scan.h"

/* Usable nodes are listed when they are fewer than one in RARE, and at most LONGEST_LIST. */
#define RARE 64
#define LONGEST_LIST (512 * HW_KIB)
#define BATCH 512

/* Lists the nodes whose row is not empty in one scan or the other; `room` of them at most. */
static hw_status list_nodes(hw_context *context, hw_scan *const scans[2], uint64_t nodes,
                            uint64_t room, hw_node_set *set) {
    uint64_t lengths[2][BATCH];
    set->count = 0;
    for (uint64_t first = 0; first < nodes; first += BATCH) {
        size_t count = hw_min(BATCH, nodes - first);
        HW_TRY(hw_scan_values(scans[0], lengths[0], count));
        HW_TRY(hw_scan_values(scans[1], lengths[1], count));
        for (size_t i = 0; i < count && set->count < room; i++) {
            if (lengths[0][i] > 0 || lengths[1][i] > 0)
                set->list[set->count++] = first + i;
        }
        HW_TRY(hw_check(context));
    }
    return HW_OK;
}

hw_status hw_node_set_open(hw_dataset *dataset, hw_layer layer, hw_reach reach, hw_node_set *set) {
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    bool target = layer == HW_LAYER_TARGET;
    uint64_t members = hw_reach_count(shape, reach);
    *set = (hw_node_set){.count = shape->nodes};
    if (members >= shape->nodes / RARE || members > LONGEST_LIST)
        return HW_OK;
    if (!(set->list = hw_alloc(dataset->context, members + 1, sizeof *set->list)))
        return HW_ERROR_MEMORY;
    const hw_section *edges =
        hw_dataset_adjacency(dataset, target ? HW_ADJACENCY_TARGET : HW_ADJACENCY_AUX);
    const hw_section *links =
        hw_dataset_adjacency(dataset, target ? HW_ADJACENCY_TARGET_LINKS : HW_ADJACENCY_AUX_LINKS);
    hw_scan *scans[2] = {NULL, NULL};
    hw_status status = hw_scan_open(dataset, reach & HW_REACH_EDGES ? edges : NULL, &scans[0]);
    if (status == HW_OK)
        status = hw_scan_open(dataset, reach & HW_REACH_LINKS ? links : NULL, &scans[1]);
    if (status == HW_OK)
        status = list_nodes(dataset->context, scans, shape->nodes, members, set);
    hw_scan_free(scans[0]);
    hw_scan_free(scans[1]);
    return status;
}

static hw_status sum_cells(hw_dataset *dataset, const hw_section *section, double *sum) {
    uint64_t cells[BATCH];
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, section, &scan);
    for (uint64_t first = 0; status == HW_OK && first < section->rows; first += BATCH) {
        size_t count = hw_min(BATCH, section->rows - first);
        status = hw_scan_values(scan, cells, count);
        for (size_t i = 0; status == HW_OK && i < count; i++)
            *sum += hw_bits_real(cells[i]);
    }
    hw_scan_free(scan);
    return status;
}

hw_status hw_node_set_open_aux(hw_dataset *dataset, hw_node_set *set, double *redraws) {
    const hw_layer_shape *aux = &dataset->shape.layers[HW_LAYER_AUX];
    const hw_section *weights = hw_dataset_section(dataset, HW_SECTION_WEIGHT);
    *redraws = 0;
    if (!weights) {
        HW_TRY(hw_node_set_open(dataset, HW_LAYER_AUX, HW_REACH_LINKS, set));
        if (set->list)
            *redraws = (double)aux->nodes / (double)aux->linked - 1;
        return HW_OK;
    }
    *set = (hw_node_set){.count = aux->nodes, .total_weight = dataset->shape.linked_weight};
    if (aux->linked < aux->nodes) {
        double total = 0;
        HW_TRY(sum_cells(dataset, weights, &total));
        *redraws = fmax(0, total / dataset->shape.linked_weight - 1);
    }
    return HW_OK;
}
