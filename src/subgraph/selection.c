/* What the methods of `sample` share: draws of unchosen nodes, refusals, a reader and progress. */
#include "subgraph/selection.h"

#include "base/memory.h"
#include "output/text_builder.h"

hw_status hw_layer_set_new(const hw_dataset *dataset, hw_layer layer, hw_id_set *set) {
    size_t words = dataset->shape.layers[layer].nodes / 64 + 1;
    *set = (hw_id_set){.words = hw_alloc(dataset->context, words, sizeof(uint64_t)),
                       .capacity = words};
    return set->words ? HW_OK : hw_failure(dataset->context);
}

/* Even choosing all of n nodes in this way takes only about n ln n draws. */
uint64_t hw_selection_draw(hw_selection *selection, const hw_id_set *among) {
    uint64_t nodes = selection->dataset->shape.layers[HW_LAYER_TARGET].nodes;
    for (;;) {
        uint64_t node = hw_random_below(&selection->random, nodes);
        if (!hw_id_set_has(&selection->chosen, node) && (!among || hw_id_set_has(among, node)))
            return node;
    }
}

hw_status hw_selection_check_reach(const hw_selection *selection, uint64_t reach,
                                   const char *have) {
    if (selection->wanted <= reach)
        return HW_OK;
    return hw_fail(selection->dataset->context, HW_ERROR_UNSUPPORTED,
                   "%s cannot choose %s: it reaches only the %s with %s. Ask for fewer, or use "
                   "nodes, snowball, forest-fire or rwwj, which reach every node",
                   selection->options->method, hw_format_count_of(selection->wanted, "node").text,
                   hw_format_count(reach).text, have);
}

hw_status hw_selection_reader(const hw_selection *selection, hw_overlapped_reader **reader) {
    hw_dataset *dataset = selection->dataset;
    uint64_t pages = 0;
    for (size_t i = 0; i < dataset->section_count; i++)
        pages += dataset->sections[i]->pages;
    uint64_t frames =
        hw_overlapped_reader_frames(dataset, hw_memory_left(dataset->context) / 8 * 7);
    return hw_overlapped_reader_new(dataset, hw_max(hw_min(frames, pages), HW_CACHE_MIN_FRAMES),
                                    reader);
}

hw_status hw_selection_progress(const hw_selection *selection) {
    return hw_progress(selection->dataset->context, "choosing", selection->count, selection->wanted,
                       "nodes");
}
