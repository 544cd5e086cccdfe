/* Keeps the classes of the nodes. An update reads the lists of the nodes asked about since the last
 * one, so a whole walk reads each list once here. */
#include "crawl/frame/classes.h"

#include "base/memory.h"

hw_status hw_frame_classes_open(hw_frame_classes *classes, hw_context *context, hw_known *known,
                                const hw_crawl_sums *sums, bool target_edges) {
    *classes = (hw_frame_classes){.context = context,
                                  .known = known,
                                  .counts = hw_known_count(known),
                                  .sums = sums,
                                  .target_edges = target_edges};
    return hw_frame_classes_extend(classes);
}

void hw_frame_classes_close(hw_frame_classes *classes) {
    hw_free(classes->context, classes->nodes);
}

hw_status hw_frame_classes_extend(hw_frame_classes *classes) {
    uint32_t listed = classes->counts->nodes;
    HW_TRY(hw_grow(classes->context, &classes->nodes, &classes->capacity, listed,
                   sizeof *classes->nodes));
    for (uint32_t node = (uint32_t)classes->count; node < listed; node++)
        classes->nodes[node].layer = (uint8_t)hw_known_layer(classes->known, node);
    classes->count = listed;
    return HW_OK;
}

/* Counts one of a new core node's lists. */
static hw_status count_listings(hw_frame_classes *classes, uint32_t node, hw_layer layer) {
    uint32_t length = hw_known_length(classes->known, node, layer);
    bool by_target = classes->nodes[node].layer == HW_LAYER_TARGET;
    bool walkable = hw_frame_list_length(classes, node, layer) > 0;
    const uint32_t *items = NULL;
    if (length > 0)
        HW_TRY(hw_known_list(classes->known, node, layer, &items));
    for (uint32_t i = 0; i < length; i++) {
        hw_frame_node *listed = &classes->nodes[items[i]];
        if (by_target)
            listed->target_listings++;
        else if (listed->aux_listings < UINT16_MAX)
            listed->aux_listings++;
        if (walkable && listed->class == HW_UNSEEN) {
            listed->class = HW_FRAME;
            classes->frame[layer]++;
        }
    }
    return HW_OK;
}

hw_status hw_frame_classes_update(hw_frame_classes *classes) {
    HW_TRY(hw_frame_classes_extend(classes));
    while (hw_core_size(classes) < classes->counts->asked) {
        uint32_t node = hw_known_asked(classes->known, hw_core_size(classes));
        hw_frame_node *joining = &classes->nodes[node];
        if (joining->class == HW_FRAME)
            classes->frame[joining->layer]--;
        joining->class = HW_CORE;
        classes->core[joining->layer]++;
        if (hw_crawl_sums_include(classes->sums, node)) {
            classes->core_population++;
            classes->core_degrees += hw_known_length(classes->known, node, HW_LAYER_TARGET);
        }
        HW_TRY(count_listings(classes, node, HW_LAYER_TARGET));
        HW_TRY(count_listings(classes, node, HW_LAYER_AUX));
    }
    return HW_OK;
}
