/* Lists the nodes of a layer that have edges or links, where they are rare. */
#include "stats/pool.h"

#include "base/memory.h"
#include "store/scan.h"

#define RARE 64
#define LONGEST_LIST (512 * HW_KIB)
#define BATCH 512

/* Lists the nodes with a row in either scan; `room` of them at most. */
static hw_status list_nodes(hw_context *context, hw_scan *const scans[2], uint64_t nodes,
                            uint64_t room, hw_pool *pool) {
    uint64_t lengths[2][BATCH];
    pool->count = 0;
    for (uint64_t first = 0; first < nodes; first += BATCH) {
        size_t count = hw_min(BATCH, nodes - first);
        HW_TRY(hw_scan_values(scans[0], lengths[0], count));
        HW_TRY(hw_scan_values(scans[1], lengths[1], count));
        for (size_t i = 0; i < count && pool->count < room; i++) {
            if (lengths[0][i] > 0 || lengths[1][i] > 0)
                pool->list[pool->count++] = first + i;
        }
        HW_TRY(hw_check(context));
    }
    return HW_OK;
}

hw_status hw_pool_open(hw_dataset *dataset, hw_layer layer, hw_reach reach, hw_pool *pool) {
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    bool target = layer == HW_LAYER_TARGET;
    uint64_t members = hw_reach_count(shape, reach);
    *pool = (hw_pool){.count = shape->nodes};
    if (members >= shape->nodes / RARE || members > LONGEST_LIST)
        return HW_OK;
    if (!(pool->list = hw_alloc(dataset->context, members + 1, sizeof *pool->list)))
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
        status = list_nodes(dataset->context, scans, shape->nodes, members, pool);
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

hw_status hw_pool_open_sources(hw_dataset *dataset, hw_pool *pool, double *redraws) {
    const hw_layer_shape *aux = &dataset->shape.layers[HW_LAYER_AUX];
    const hw_section *weights = hw_dataset_section(dataset, HW_SECTION_WEIGHT);
    *redraws = 0;
    if (!weights) {
        HW_TRY(hw_pool_open(dataset, HW_LAYER_AUX, HW_REACH_LINKS, pool));
        if (pool->list)
            *redraws = (double)aux->nodes / (double)aux->linked - 1;
    } else if (aux->linked < aux->nodes) {
        double total = 0;
        HW_TRY(sum_cells(dataset, weights, &total));
        *redraws = fmax(0, total / dataset->shape.linked_weight - 1);
    }
    return HW_OK;
}
