/* Stores each layer's ids in node order, in the smallest of three forms: only the first id if they
 * are consecutive integers, a cell for each if they are other integers, and otherwise rows of text.
 */
#include "convert/steps.h"

static hw_status add_ids(const hw_id_list *ids, hw_id_list_reader *reader,
                         hw_section_writer *writer) {
    for (uint64_t node = 0; node < ids->count; node++) {
        hw_id id = {0};
        uint64_t integer = 0;
        HW_TRY(hw_id_list_seek(reader, node, &id));
        if (ids->integers == ids->count &&
            hw_parse_plain_integer(id.text, hw_id_length(id), &integer))
            HW_TRY(hw_section_add_cells(writer, &integer, 1));
        else
            HW_TRY(hw_section_add_text(writer, node, id.text, hw_id_length(id)));
    }
    return HW_OK;
}

static hw_status write_ids(hw_builder *builder, hw_layer layer) {
    const hw_id_list *ids = &builder->log.id_map.spaces[layer].ids;
    hw_layer_shape *shape = &builder->dataset->shape.layers[layer];
    bool integers = ids->integers == ids->count;
    shape->nodes = ids->count;
    shape->spaced_ids = ids->has_spaces;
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
    hw_id_list_reader reader = hw_id_list_reader_open(ids);
    hw_status status = add_ids(ids, &reader, writer);
    hw_id_list_reader_close(&reader);
    return hw_section_close(writer, status);
}

hw_status hw_write_node_ids(hw_builder *builder) {
    HW_TRY(write_ids(builder, HW_LAYER_TARGET));
    return write_ids(builder, HW_LAYER_AUX);
}
