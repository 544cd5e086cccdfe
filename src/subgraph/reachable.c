/* Marks the nodes that a method can sample, by scanning for edges, links or places. */
#include "subgraph/methods.h"

#include "base/bytes.h"
#include "store/scan.h"

#include <math.h>

static hw_status mark_with_rows(hw_dataset *dataset, hw_adjacency adjacency, const hw_id_set *set) {
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, hw_dataset_adjacency(dataset, adjacency), &scan);
    for (uint64_t node = 0; status == HW_OK && node < dataset->shape.layers[HW_LAYER_TARGET].nodes;
         node++) {
        uint64_t length = 0;
        status = hw_scan_values(scan, &length, 1);
        if (length > 0)
            hw_id_set_add(set, node);
    }
    hw_scan_free(scan);
    return status;
}

static hw_status mark_visitors(hw_scan *latitudes, hw_scan *links, const hw_id_set *set) {
    uint64_t latitude = 0;
    HW_TRY(hw_scan_values(latitudes, &latitude, 1));
    for (hw_row_piece piece = {0}; !piece.last;) {
        HW_TRY(hw_scan_piece(links, &piece));
        for (size_t i = 0; !isnan(hw_bits_real(latitude)) && i < piece.count; i++)
            hw_id_set_add(set, piece.items[i]);
    }
    return HW_OK;
}

static hw_status mark_mapped(hw_dataset *dataset, const hw_id_set *set) {
    hw_scan *latitudes = NULL, *links = NULL;
    hw_status status =
        hw_scan_open(dataset, hw_dataset_section(dataset, HW_SECTION_LATITUDE), &latitudes);
    if (status == HW_OK)
        status = hw_scan_open(dataset, hw_dataset_section(dataset, HW_SECTION_AUX_LINKS), &links);
    for (uint64_t left = dataset->shape.layers[HW_LAYER_AUX].nodes; status == HW_OK && left; left--)
        status = mark_visitors(latitudes, links, set);
    hw_scan_free(latitudes);
    hw_scan_free(links);
    return status;
}

static hw_status mark(hw_dataset *dataset, hw_reach reach, bool mapped, const hw_id_set *set) {
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    if (mapped)
        return mark_mapped(dataset, set);
    if (hw_reach_count(target, reach) == target->nodes) {
        memset(set->words, UINT8_MAX, target->nodes / 64 * sizeof *set->words);
        set->words[target->nodes / 64] = (UINT64_C(1) << target->nodes % 64) - 1;
        return HW_OK;
    }
    if (reach & HW_REACH_EDGES)
        HW_TRY(mark_with_rows(dataset, HW_ADJACENCY_TARGET, set));
    return reach & HW_REACH_LINKS ? mark_with_rows(dataset, HW_ADJACENCY_TARGET_LINKS, set) : HW_OK;
}

hw_status hw_find_reachable(const hw_selection *selection, hw_reach reach, bool mapped,
                            hw_id_set *set) {
    static const char *const words[] = {[HW_REACH_ALL] = "an id",
                                        [HW_REACH_EDGES] = "an edge",
                                        [HW_REACH_LINKS] = "a link",
                                        [HW_REACH_EITHER] = "an edge or a link"};
    hw_dataset *dataset = selection->dataset;
    const char *have = mapped ? "a link to a venue on the map" : words[reach];
    /* The totals refuse most sizes without a scan. */
    if (!mapped)
        HW_TRY(hw_selection_check_reach(
            selection, hw_reach_count(&dataset->shape.layers[HW_LAYER_TARGET], reach), have));
    HW_TRY(hw_layer_set_new(dataset, HW_LAYER_TARGET, set));
    HW_TRY(mark(dataset, reach, mapped, set));
    uint64_t count = 0;
    for (size_t i = 0; i < set->capacity; i++)
        count += (uint64_t)__builtin_popcountll(set->words[i]);
    HW_TRY(hw_selection_check_reach(selection, count, have));
    for (size_t i = 0; i < selection->start_count; i++) {
        if (!hw_id_set_has(set, selection->starts[i]))
            return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                           "%s cannot start from \"%s\": it needs a node with %s",
                           selection->options->method, selection->options->starts[i], have);
    }
    return HW_OK;
}
