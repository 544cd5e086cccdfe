/* Turns a builder's log into a dataset, step by step, and publishes it. */
#include "convert/builder.h"

#include "output/result.h"

static hw_status add_ids(const hw_id_list *ids, hw_id_reader *reader, hw_section_writer *writer) {
    for (uint64_t node = 0; node < ids->count; node++) {
        hw_id id = {0};
        uint64_t integer = 0;
        HW_TRY(hw_id_list_seek(reader, node, &id));
        if (ids->integers == ids->count && hw_plain_integer(id.text, hw_id_length(id), &integer))
            HW_TRY(hw_section_add_cells(writer, &integer, 1));
        else
            HW_TRY(hw_section_add_text(writer, node, id.text, hw_id_length(id)));
    }
    return HW_OK;
}

static hw_status write_ids(hw_builder *builder, hw_layer layer) {
    const hw_id_list *ids = &builder->naming.spaces[layer].ids;
    hw_layer_shape *shape = &builder->dataset->shape.layers[layer];
    bool integers = ids->integers == ids->count;
    shape->nodes = ids->count;
    shape->spaced_ids = ids->spaced;
    if (ids->count == 0 || (integers && ids->last - ids->first == ids->count - 1)) {
        shape->first_id = ids->first;
        return HW_OK;
    }
    hw_section_spec spec = {.name = layer == HW_LAYER_TARGET ? HW_SECTION_TARGET_IDS
                                                             : HW_SECTION_AUX_IDS,
                            .layout = integers ? HW_CELLS : HW_ROWS,
                            .rows = ids->count,
                            .bound = integers ? ids->last + 1 : 256,
                            .ascending = integers};
    hw_section_writer *writer = NULL;
    HW_TRY(hw_section_open(builder->dataset, &spec, &writer));
    hw_id_reader reader = hw_id_list_read(ids);
    hw_status status = add_ids(ids, &reader, writer);
    hw_tape_reader_close(&reader.reader);
    return hw_section_close(writer, status);
}

typedef struct census {
    hw_layer_shape *shape;
    uint64_t linked_degree;
} census;

static hw_status count_nodes(void *shared, const uint64_t *const *blocks, size_t count) {
    census *self = shared;
    for (size_t i = 0; i < count; i++) {
        bool linked = blocks[0][i] > 0;
        uint64_t degree = blocks[1][i];
        self->shape->linked += linked;
        self->shape->isolated -= degree > 0;
        self->shape->stranded -= linked || degree > 0;
        self->linked_degree += linked ? degree : 0;
    }
    return HW_OK;
}

static hw_status complete_shape(hw_builder *builder, hw_layer layer) {
    hw_shape *shape = &builder->dataset->shape;
    census state = {.shape = &shape->layers[layer]};
    state.shape->isolated = state.shape->stranded = state.shape->nodes;
    hw_column columns[] = {builder->counts[layer].links, builder->counts[layer].degrees};
    HW_TRY(hw_columns_visit(columns, 2, count_nodes, &state));
    if (layer == HW_LAYER_TARGET)
        shape->linked_degree = state.linked_degree;
    return HW_OK;
}

static hw_status check_not_empty(const hw_builder *builder) {
    if (hw_builder_nodes(builder, HW_LAYER_TARGET) > 0)
        return HW_OK;
    if (builder->tallies[HW_TALLY_ISOLATED_NODES] > 0)
        return hw_fail(builder->context, HW_ERROR_INPUT,
                       "no target node has an edge, so --drop-isolated leaves nothing; convert "
                       "without it");
    return hw_fail(builder->context, HW_ERROR_INPUT,
                   "the input names no target node, so there is no graph to write; give an edge "
                   "list, links or a list of nodes");
}

static hw_status build(hw_builder *builder, hw_result *result) {
    HW_TRY(hw_naming_finish(&builder->naming));
    HW_TRY(hw_apply_filters(builder));
    HW_TRY(check_not_empty(builder));
    HW_TRY(hw_project_casts(builder));
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++)
        HW_TRY(write_ids(builder, layer));
    HW_TRY(hw_write_adjacencies(builder));
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++)
        HW_TRY(complete_shape(builder, layer));
    HW_TRY(hw_write_places(builder));
    HW_TRY(hw_write_flows(builder));
    HW_TRY(hw_write_attributes(builder));
    HW_TRY(hw_write_summary(builder, result));
    return hw_check(builder->context);
}

hw_status hw_builder_commit(hw_builder *builder, hw_result **summary) {
    if (summary)
        *summary = NULL;
    HW_TRY(hw_builder_begin(builder));
    builder->spent = true;
    hw_result *result = hw_result_new(builder->context, NULL);
    hw_status status = result ? build(builder, result) : HW_ERROR_MEMORY;
    hw_spill_close(&builder->deck.spill);
    /* Asked before publishing, so that a late cancellation cannot disown a published dataset. */
    hw_result *finished = NULL;
    status = hw_result_finish(builder->context, result, status, &finished);
    status = hw_staging_close(builder->staging, status);
    builder->staging = NULL;
    if (status == HW_OK && summary)
        *summary = finished;
    else
        hw_result_free(finished);
    return status;
}
