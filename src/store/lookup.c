/* The public functions that look up one node's neighbours, weights or id, or the node with an id.
 * They share one reader, which the dataset keeps. */
#include "store/dataset.h"

#include "base/memory.h"
#include "store/edge_weights.h"
#include "store/ids.h"

#include <inttypes.h>
#include <string.h>

#define MAX_READER_MEMORY (256 * HW_MIB)

hw_status hw_dataset_prepare_lookups_in(hw_dataset *dataset, size_t memory) {
    memory = hw_min(hw_max(memory, HW_READER_MIN_MEMORY), MAX_READER_MEMORY);
    return dataset->reader ? HW_OK : hw_reader_new(dataset, memory, &dataset->reader);
}

hw_status hw_dataset_prepare_lookups(hw_dataset *dataset) {
    return hw_dataset_prepare_lookups_in(dataset, hw_memory_left(dataset->context) / 8);
}

static hw_status begin_lookup(hw_dataset *dataset, hw_layer layer) {
    hw_context *context = dataset->context;
    hw_begin_lookup(context);
    if (layer != HW_LAYER_TARGET && layer != HW_LAYER_AUX)
        return hw_miss(context, HW_ERROR_USAGE, "only the target and auxiliary layers have nodes");
    return hw_dataset_prepare_lookups(dataset);
}

static hw_status check_node(hw_dataset *dataset, hw_layer layer, uint64_t node) {
    uint64_t nodes = hw_dataset_nodes(dataset, layer);
    if (node < nodes)
        return HW_OK;
    return hw_miss(dataset->context, HW_ERROR_USAGE,
                   "there is no node number %" PRIu64 ": that layer has %" PRIu64 " nodes", node,
                   nodes);
}

hw_status hw_dataset_neighbours(hw_dataset *dataset, hw_adjacency adjacency, uint64_t node,
                                uint64_t first, uint64_t *neighbours, size_t capacity,
                                uint64_t *degree) {
    bool from_aux = adjacency == HW_ADJACENCY_AUX || adjacency == HW_ADJACENCY_AUX_LINKS;
    hw_layer layer = from_aux ? HW_LAYER_AUX : HW_LAYER_TARGET;
    HW_TRY(begin_lookup(dataset, layer));
    if ((unsigned)adjacency >= HW_ADJACENCIES)
        return hw_miss(dataset->context, HW_ERROR_USAGE, "there is no adjacency %u",
                       (unsigned)adjacency);
    HW_TRY(check_node(dataset, layer, node));
    return hw_reader_items(dataset->reader, hw_dataset_adjacency(dataset, adjacency), node, first,
                           neighbours, capacity, degree);
}

hw_status hw_dataset_edge_weights(hw_dataset *dataset, hw_adjacency adjacency, uint64_t node,
                                  uint64_t first, double *weights, size_t capacity,
                                  uint64_t *degree) {
    HW_TRY(hw_dataset_neighbours(dataset, adjacency, node, 0, NULL, 0, degree));
    size_t count = hw_min(capacity, *degree - hw_min(*degree, first));
    if (hw_weights_section(dataset, adjacency))
        return hw_read_weights(dataset, dataset->reader, adjacency, node, first, weights, count);
    for (size_t i = 0; i < count; i++)
        weights[i] = 1;
    return HW_OK;
}

hw_status hw_dataset_id(hw_dataset *dataset, hw_layer layer, uint64_t node, const char **id) {
    *id = NULL;
    HW_TRY(begin_lookup(dataset, layer));
    HW_TRY(check_node(dataset, layer, node));
    hw_ids ids = hw_ids_of(dataset, layer, dataset->reader);
    char *end = dataset->last_id;
    HW_TRY(hw_ids_put(&ids, node, &end));
    *end = '\0';
    *id = dataset->last_id;
    return HW_OK;
}

hw_status hw_dataset_find(hw_dataset *dataset, hw_layer layer, const char *id, uint64_t *node) {
    HW_TRY(begin_lookup(dataset, layer));
    hw_ids ids = hw_ids_of(dataset, layer, dataset->reader);
    HW_TRY(hw_ids_find(&ids, id, strlen(id), node));
    if (*node == UINT64_MAX)
        return hw_miss(dataset->context, HW_ERROR_NOT_FOUND, "%s has no %s node with the id \"%s\"",
                       dataset->path, layer == HW_LAYER_AUX ? "auxiliary" : "target", id);
    return HW_OK;
}
