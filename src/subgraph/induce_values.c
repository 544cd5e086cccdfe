/* Copies what a subgraph's nodes have besides edges: attributes, places, draw weights and ids.
 * Every section is read in order. */
#include "subgraph/induce.h"

#include "store/ids.h"
#include "store/scan.h"

/* Given a node of the subgraph, with its cell in each of one or two columns. */
typedef hw_status (*cell_visitor)(void *self, uint64_t node, const uint64_t cells[2]);

/* `second` may be NULL. */
static hw_status visit_cells(const hw_subgraph *subgraph, hw_layer layer, const hw_section *first,
                             const hw_section *second, cell_visitor visit, void *self) {
    hw_scan *scans[2] = {NULL, NULL};
    hw_status status = hw_scan_open(subgraph->whole, first, &scans[0]);
    if (status == HW_OK)
        status = hw_scan_open(subgraph->whole, second, &scans[1]);
    for (uint64_t node = 0; status == HW_OK && node < subgraph->whole->shape.layers[layer].nodes;
         node++) {
        uint64_t cells[2] = {0, 0};
        for (unsigned i = 0; status == HW_OK && i < 2; i++)
            status = hw_scan_values(scans[i], &cells[i], 1);
        if (status == HW_OK && hw_id_set_has(&subgraph->nodes[layer], node))
            status = visit(self, node, cells);
    }
    hw_scan_free(scans[0]);
    hw_scan_free(scans[1]);
    return status;
}

static hw_status add_one(hw_builder *builder, hw_record_kind kind, const hw_token *tokens,
                         const char *text) {
    return hw_builder_add_batch(
        builder, &(hw_record_batch){.kind = kind, .count = 1, .tokens = tokens, .text = text});
}

static hw_status add_place(void *builder, uint64_t node, const uint64_t cells[2]) {
    if (cells[0] == HW_NAN_BITS)
        return HW_OK;
    return add_one(builder, HW_RECORD_PLACE, (hw_token[]){node, cells[0], cells[1]}, "");
}

static hw_status add_weight(void *builder, uint64_t node, const uint64_t cells[2]) {
    return add_one(builder, HW_RECORD_WEIGHT, (hw_token[]){node, cells[0]}, "");
}

/* Reads the rows of a section of text, in ascending order. */
typedef struct text_cursor {
    hw_dataset *dataset;
    const hw_section *section;
    hw_scan *scan;
    uint64_t next_row;
    size_t length;
    char text[HW_MAX_ID + 1];
} text_cursor;

/* Makes the cursor hold the text of `row`, which is not before the last one asked for. */
static hw_status seek_text(text_cursor *cursor, uint64_t row) {
    for (uint64_t length; cursor->next_row < row; cursor->next_row++)
        HW_TRY(hw_scan_values(cursor->scan, &length, 1));
    for (hw_row_piece piece = {0}; cursor->next_row == row; cursor->next_row += piece.last) {
        HW_TRY(hw_scan_piece(cursor->scan, &piece));
        cursor->length = piece.first + piece.count;
        if (cursor->length > HW_MAX_ID)
            return hw_fail(cursor->dataset->context, HW_ERROR_CORRUPT,
                           "%s is damaged: its section %s holds too long a text",
                           cursor->dataset->path, cursor->section->name);
        for (size_t i = 0; i < piece.count; i++)
            cursor->text[piece.first + i] = (char)piece.items[i];
    }
    cursor->text[cursor->length] = '\0';
    return HW_OK;
}

/* An attribute's nodes are sorted by the codes of their values, which are the order of its labels.
 */
typedef struct attribute_copier {
    hw_builder *builder;
    const char *name;
    hw_sorter *by_code;
    text_cursor labels;
} attribute_copier;

static hw_status sort_code(void *by_code, uint64_t node, const uint64_t cells[2]) {
    return cells[0] > 0 ? hw_sorter_add(by_code, &(hw_pair){cells[0], node}, 1) : HW_OK;
}

static hw_status add_attributes(attribute_copier *self) {
    for (size_t count = 1; count > 0;) {
        const hw_pair *pairs = NULL;
        HW_TRY(hw_sorter_next(self->by_code, &pairs, &count));
        for (size_t i = 0; i < count; i++) {
            char number[HW_DECIMAL_ROOM + 1];
            *hw_put_decimal(number, pairs[i].minor) = '\0';
            HW_TRY(seek_text(&self->labels, pairs[i].major - 1));
            HW_TRY(hw_builder_add_attribute(self->builder, number, self->name, self->labels.text));
        }
    }
    return HW_OK;
}

static hw_status copy_attribute(const hw_subgraph *subgraph, hw_builder *builder, unsigned index) {
    hw_dataset *whole = subgraph->whole;
    const hw_section *codes = hw_dataset_section(whole, HW_SECTION_CODES, index);
    attribute_copier self = {
        builder, whole->shape.attributes[index],
        .labels = {.dataset = whole,
                   .section = hw_dataset_section(whole, HW_SECTION_LABELS, index)}};
    /* The builder keeps back only so much from its ids, for whatever gives it records. */
    hw_status status =
        hw_builder_sorter(builder, (hw_pair){codes->bound, codes->rows},
                          builder->log.counts[HW_RECORD_NODE], HW_SORTER_MIN_MEMORY, &self.by_code);
    if (status == HW_OK)
        status = visit_cells(subgraph, HW_LAYER_TARGET, codes, NULL, sort_code, self.by_code);
    if (status == HW_OK)
        status = hw_scan_open(whole, self.labels.section, &self.labels.scan);
    if (status == HW_OK)
        status = add_attributes(&self);
    hw_scan_free(self.labels.scan);
    hw_sorter_free(self.by_code);
    return status;
}

hw_status hw_induce_values(const hw_subgraph *subgraph, hw_builder *builder) {
    const hw_dataset *whole = subgraph->whole;
    const hw_section *latitudes = hw_dataset_section(whole, HW_SECTION_LATITUDE);
    const hw_section *weights = hw_dataset_section(whole, HW_SECTION_WEIGHT);
    if (latitudes)
        HW_TRY(visit_cells(subgraph, HW_LAYER_AUX, latitudes,
                           hw_dataset_section(whole, HW_SECTION_LONGITUDE), add_place, builder));
    if (weights)
        HW_TRY(visit_cells(subgraph, HW_LAYER_AUX, weights, NULL, add_weight, builder));
    for (unsigned i = 0; i < whole->shape.attribute_count; i++) {
        HW_TRY(
            hw_progress(whole->context, "copying", i, whole->shape.attribute_count, "attributes"));
        HW_TRY(copy_attribute(subgraph, builder, i));
    }
    return HW_OK;
}

typedef struct id_copier {
    hw_id_list *list;
    uint64_t first_id;
    text_cursor
        texts; /* its section is NULL for consecutive ids, and has cells for other integers */
} id_copier;

static hw_status add_id(void *copier, uint64_t node, const uint64_t cells[2]) {
    id_copier *self = copier;
    text_cursor *id = &self->texts;
    uint64_t integer = id->section ? cells[0] : self->first_id + node;
    if (id->scan)
        HW_TRY(seek_text(id, node));
    else
        id->length = (size_t)(hw_put_decimal(id->text, integer) - id->text);
    return hw_id_list_add(self->list, (hw_id){(uint32_t)id->length, id->text});
}

static hw_status copy_ids(const hw_subgraph *subgraph, hw_layer layer, hw_id_list *list) {
    hw_dataset *whole = subgraph->whole;
    const hw_section *ids = hw_ids_of(whole, layer, NULL).section;
    bool textual = ids && ids->layout == HW_ROWS;
    id_copier self = {
        list, whole->shape.layers[layer].first_id, {.dataset = whole, .section = ids}};
    if (textual)
        HW_TRY(hw_scan_open(whole, ids, &self.texts.scan));
    hw_id_list_clear(list);
    hw_status status = visit_cells(subgraph, layer, textual ? NULL : ids, NULL, add_id, &self);
    hw_scan_free(self.texts.scan);
    return status;
}

hw_status hw_induce_ids(const hw_subgraph *subgraph, hw_builder *builder) {
    hw_id_space *spaces = builder->log.id_map.spaces;
    HW_TRY(copy_ids(subgraph, HW_LAYER_TARGET, &spaces[HW_SPACE_TARGET].ids));
    return copy_ids(subgraph, HW_LAYER_AUX, &spaces[HW_SPACE_AUX].ids);
}
