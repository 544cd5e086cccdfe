/* Writes the target nodes' attributes. A cell is one attribute of one node, and a label is a
 * distinct value of an attribute. It takes three sorts: by cell, to choose one value for each; by
 * value, to number the labels and read their text; and by cell again, to write the sections. */
#include "convert/steps.h"

#include "base/memory.h"
#include "base/number.h"

#include <stdio.h>

typedef struct attribute {
    uint64_t labels; /* distinct values that some node has */
    bool textual;    /* some label is not a number */
    unsigned number; /* its index in the dataset, where names are sorted */
} attribute;

typedef struct attributes {
    hw_builder *builder;
    uint64_t nodes;
    attribute each[HW_MAX_ATTRIBUTES]; /* indexed like the log's attribute names */
    hw_sorter *sorter;                 /* the one being filled */
    uint64_t previous;                 /* the last major from the one being drained */

    hw_id_list_reader all_values; /* every distinct value in the log */
    hw_id_list labels;            /* those of them that were chosen for some cell */
    unsigned current;             /* the attribute of the last of them */
    double value;                 /* that label as a number */

    /* The section being collected: 2a for the codes of attribute a, and 2a + 1 for its numbers. */
    uint64_t section;
    hw_column cells;
} attributes;

/* The groups hold nodes, attributes and values. */
static hw_status sort_by_cell(void *shared, const uint64_t *const *groups, size_t count) {
    const attributes *self = shared;
    for (size_t i = 0; i < count; i++) {
        hw_pair pair = {groups[1][i] * self->nodes + groups[0][i], groups[2][i]};
        if (groups[0][i] < self->nodes)
            HW_TRY(hw_sorter_add(self->sorter, &pair, 1));
    }
    return HW_OK;
}

/* Of several values for a cell, the first in id order stays, whichever row came first. */
static hw_status choose_values(void *shared, const hw_pair *pairs, size_t count) {
    attributes *self = shared;
    for (size_t i = 0; i < count; self->previous = pairs[i++].major) {
        if (pairs[i].major == self->previous)
            self->builder->dropped[HW_DROP_OTHER_VALUES]++;
        else
            HW_TRY(hw_sorter_add(self->sorter,
                                 &(hw_pair){pairs[i].minor, pairs[i].major % self->nodes}, 1));
    }
    return HW_OK;
}

static hw_status keep_label(attributes *self, uint64_t position) {
    hw_id label = {0};
    HW_TRY(hw_id_list_seek(&self->all_values, position, &label));
    self->current = hw_id_group(label);
    attribute *owner = &self->each[self->current];
    owner->labels++;
    owner->textual =
        owner->textual || !hw_parse_real(label.text, hw_id_length(label), &self->value);
    return hw_id_list_add(&self->labels, label);
}

/* Takes (value, node) pairs, and adds (section * nodes + node, content) for the code and, while the
 * attribute is numeric, for the number. */
static hw_status code_values(void *shared, const hw_pair *pairs, size_t count) {
    attributes *self = shared;
    for (size_t i = 0; i < count; self->previous = pairs[i++].major) {
        if (pairs[i].major != self->previous)
            HW_TRY(keep_label(self, pairs[i].major));
        const attribute *owner = &self->each[self->current];
        uint64_t cell = 2 * self->nodes * self->current + pairs[i].minor;
        hw_pair cells[] = {{cell, owner->labels}, {cell + self->nodes, hw_real_bits(self->value)}};
        HW_TRY(hw_sorter_add(self->sorter, cells, owner->textual ? 1 : 2));
    }
    return HW_OK;
}

/* Drains the current sorter through `take`, which fills a new one. */
static hw_status sort_again(attributes *self, hw_pair bounds, uint64_t expected, size_t memory,
                            hw_pair_consumer take) {
    hw_sorter *full = self->sorter;
    self->previous = UINT64_MAX;
    hw_status status = hw_builder_sorter(self->builder, bounds, expected, memory, &self->sorter);
    if (status == HW_OK)
        status = hw_sorter_drain(full, take, self);
    hw_sorter_free(full);
    return status;
}

/* Lists in the dataset, sorted by name, the attributes that some node has. */
static void name_attributes(attributes *self) {
    const hw_builder *builder = self->builder;
    hw_shape *shape = &builder->dataset->shape;
    for (unsigned i = 0; i < builder->log.attribute_count; i++) {
        if (self->each[i].labels == 0)
            continue;
        for (unsigned other = 0; other < builder->log.attribute_count; other++)
            self->each[i].number +=
                self->each[other].labels > 0 &&
                strcmp(builder->log.attribute_names[other], builder->log.attribute_names[i]) < 0;
        shape->attributes[self->each[i].number] = builder->log.attribute_names[i];
        shape->attribute_count++;
    }
}

static hw_status write_labels(attributes *self) {
    hw_id_list_reader reader = hw_id_list_reader_open(&self->labels);
    hw_status status = HW_OK;
    for (const attribute *each = self->each;
         status == HW_OK && reader.position < self->labels.count; each++) {
        if (each->labels == 0)
            continue;
        char name[48];
        (void)snprintf(name, sizeof name, HW_SECTION_LABELS, each->number);
        hw_section_spec spec = {name, HW_ROWS, each->labels, .bound = 256};
        hw_section_writer *writer = NULL;
        status = hw_section_open(self->builder->dataset, &spec, &writer);
        for (uint64_t row = 0; status == HW_OK && row < each->labels; row++) {
            hw_id label = {0};
            status = hw_id_list_seek(&reader, reader.position, &label);
            if (status == HW_OK)
                status = hw_section_add_text(writer, row, label.text, hw_id_length(label));
        }
        status = hw_section_close(writer, status);
    }
    hw_id_list_reader_close(&reader);
    return status;
}

/* Extends the current section to `count` cells, with the mark for no value. */
static hw_status pad_cells(attributes *self, uint64_t count) {
    const uint64_t none = self->section % 2 ? HW_NAN_BITS : 0;
    return hw_column_add(&self->cells, &none, 0, count - self->cells.count);
}

static hw_status end_section(attributes *self) {
    const attribute *owner = &self->each[self->section / 2];
    bool numbers = self->section % 2;
    if (self->cells.count > 0 && !(numbers && owner->textual)) {
        char name[48];
        (void)snprintf(name, sizeof name, numbers ? HW_SECTION_NUMBERS : HW_SECTION_CODES,
                       owner->number);
        hw_section_spec spec = {name, .bound = numbers ? 0 : owner->labels + 1};
        HW_TRY(pad_cells(self, self->nodes));
        HW_TRY(hw_builder_write_cells(self->builder, spec, &self->cells));
    }
    hw_column_clear(&self->cells);
    return HW_OK;
}

static hw_status write_cells(void *shared, const hw_pair *pairs, size_t count) {
    attributes *self = shared;
    for (size_t i = 0; i < count; i++) {
        if (pairs[i].major / self->nodes != self->section)
            HW_TRY(end_section(self));
        self->section = pairs[i].major / self->nodes;
        HW_TRY(pad_cells(self, pairs[i].major % self->nodes));
        HW_TRY(hw_column_put(&self->cells, pairs[i].minor));
    }
    return HW_OK;
}

static hw_status write_all(attributes *self) {
    hw_builder *builder = self->builder;
    uint64_t records = builder->log.counts[HW_RECORD_ATTRIBUTE];
    uint64_t cells = builder->log.attribute_count * self->nodes;
    uint64_t values = self->all_values.list->count;
    /* Two sorters work at a time, or one beside a writer. */
    size_t memory =
        hw_min(hw_builder_step_memory(builder, 0) / 2, hw_builder_step_memory(builder, 1));
    HW_TRY(hw_progress(builder->context, "attributes", 0, 3, "steps"));
    HW_TRY(hw_builder_sorter(builder, (hw_pair){cells, values}, records, memory, &self->sorter));
    HW_TRY(hw_columns_visit(builder->log.columns[HW_RECORD_ATTRIBUTE], 3, sort_by_cell, self));
    HW_TRY(sort_again(self, (hw_pair){values, self->nodes}, records, memory, choose_values));
    HW_TRY(hw_progress(builder->context, "attributes", 1, 3, "steps"));
    HW_TRY(sort_again(self, (hw_pair){2 * cells, UINT64_MAX}, 2 * records, memory, code_values));
    HW_TRY(hw_progress(builder->context, "attributes", 2, 3, "steps"));
    name_attributes(self);
    HW_TRY(write_labels(self));
    HW_TRY(hw_sorter_drain(self->sorter, write_cells, self));
    return end_section(self);
}

hw_status hw_write_attributes(hw_builder *builder) {
    if (builder->log.attribute_count == 0)
        return HW_OK;
    attributes self = {.builder = builder,
                       .nodes = hw_builder_nodes(builder, HW_LAYER_TARGET),
                       .all_values =
                           hw_id_list_reader_open(&builder->log.id_map.spaces[HW_SPACE_LABELS].ids),
                       .labels.stream.file = &builder->spill_file,
                       .cells = hw_column_empty(&builder->spill_file)};
    hw_status status = write_all(&self);
    hw_sorter_free(self.sorter);
    hw_id_list_reader_close(&self.all_values);
    hw_id_list_clear(&self.labels);
    hw_column_clear(&self.cells);
    return status;
}
