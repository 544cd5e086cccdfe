/* An Arrow stream as a typed table. A stream of structs has a column for each field, and any other
 * is one column. One batch is held at a time; its memory is the producer's. */
#include "read/stream/arrays.h"

#include "base/memory.h"
#include "read/stream/array_numbers.h"
#include "read/stream/arrow_values.h"

#include <inttypes.h>

typedef struct arrow_table {
    hw_typed_table table;
    struct ArrowArrayStream *stream;
    struct ArrowSchema schema;
    struct ArrowArray batch;
    bool has_fields;
    hw_arrow_types *types; /* of each column */
} arrow_table;

static hw_status fail_in_producer(const arrow_table *self, int error) {
    struct ArrowArrayStream *stream = self->stream;
    const char *cause = stream->get_last_error ? stream->get_last_error(stream) : NULL;
    char room[128];
    return hw_fail(self->table.context, HW_ERROR_INPUT,
                   "%s: the Arrow stream failed after %" PRIu64 " rows: %.1000s", self->table.name,
                   self->table.line, cause ? cause : strerror_r(error, room, sizeof room));
}

static void release_batch(arrow_table *self) {
    if (self->batch.release)
        self->batch.release(&self->batch);
    self->batch = (struct ArrowArray){0};
}

static const struct ArrowArray *array_of(const arrow_table *self, size_t column) {
    return self->has_fields ? self->batch.children[column] : &self->batch;
}

/* Where the batch's rows start in the arrays of its columns. */
static uint64_t first_row(const arrow_table *self) {
    return self->has_fields ? (uint64_t)self->batch.offset : 0;
}

/* The bitmap of the rows that are present as a whole; NULL if all are. */
static const uint8_t *rows_present(const arrow_table *self) {
    return self->has_fields ? hw_arrow_present(&self->batch) : NULL;
}

static hw_status set_column(arrow_table *self, size_t index) {
    hw_typed_column *column = &self->table.columns[index];
    const hw_arrow_type *type = self->types[index].chain;
    const struct ArrowArray *array = array_of(self, index);
    if (!hw_arrow_is_sound(type, array, (int64_t)first_row(self) + self->batch.length))
        return hw_arrow_fail(&self->table, index, "an array is too short or lacks a buffer");
    column->array.type = HW_TYPE_NONE;
    if (type->layout != HW_ARROW_NUMBER || rows_present(self))
        return HW_OK;
    hw_array numbers = hw_arrow_numbers(type, array);
    numbers.name = column->array.name;
    numbers.values = (const char *)numbers.values + first_row(self) * type->size;
    column->array = numbers;
    column->present = hw_arrow_present(array);
    column->first_bit = (uint64_t)array->offset + first_row(self);
    return HW_OK;
}

static hw_status next_batch(hw_typed_table *table) {
    arrow_table *self = (arrow_table *)table;
    release_batch(self);
    struct ArrowArray batch = {0};
    int error = self->stream->get_next(self->stream, &batch);
    if (error)
        return fail_in_producer(self, error);
    self->batch = batch;
    table->ended = !batch.release;
    if (table->ended || batch.length == 0)
        return HW_OK;
    if (!hw_arrow_is_sound(&(hw_arrow_type){0}, &batch, 0) ||
        (self->has_fields && (batch.n_children != self->schema.n_children || !batch.children)))
        return hw_arrow_fail(table, 0, "a batch does not fit the schema");
    for (size_t i = 0; i < table->width; i++)
        HW_TRY(set_column(self, i));
    table->count = (uint64_t)batch.length;
    return HW_OK;
}

static hw_status add_cell(hw_typed_table *table, size_t column, uint64_t row) {
    const arrow_table *self = (arrow_table *)table;
    row += first_row(self);
    if (rows_present(self) && !hw_bit_at(rows_present(self), row))
        return HW_OK;
    return hw_arrow_add_value(table, column, self->types[column].chain, array_of(self, column),
                              row);
}

static hw_status add_columns(arrow_table *self) {
    hw_typed_table *table = &self->table;
    struct ArrowSchema given = {0};
    int error = self->stream->get_schema(self->stream, &given);
    if (error)
        return fail_in_producer(self, error);
    self->schema = given;
    self->has_fields = given.format && strcmp(given.format, "+s") == 0;
    if (self->has_fields && (given.n_children <= 0 || !given.children))
        return hw_fail(table->context, HW_ERROR_USAGE, "%s has no columns", table->name);
    size_t width = self->has_fields ? (size_t)given.n_children : 1;
    if (!(self->types = hw_alloc(table->context, width, sizeof *self->types)))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < width; i++) {
        const struct ArrowSchema *field = self->has_fields ? given.children[i] : &given;
        hw_span name = hw_span_of(field && field->name ? field->name : "");
        self->types[i] = hw_arrow_types_of(field);
        HW_TRY(hw_typed_add_column(table, self->has_fields ? name : (hw_span){0}));
    }
    return HW_OK;
}

hw_status hw_read_arrow(hw_context *context, const hw_source *options, hw_typed_reader reader,
                        void *self) {
    struct ArrowArrayStream *stream = options->arrow;
    if (!stream->release || !stream->get_schema || !stream->get_next)
        return hw_fail(context, HW_ERROR_USAGE, "%s: the Arrow stream has been released",
                       options->path);
    arrow_table arrow = {{context, options->path, next_batch, .add_cell = add_cell},
                         .stream = stream};
    hw_status status = add_columns(&arrow);
    if (status == HW_OK)
        status = reader(self, &arrow.table);
    release_batch(&arrow);
    if (arrow.schema.release)
        arrow.schema.release(&arrow.schema);
    hw_free(context, arrow.types);
    hw_typed_free(&arrow.table);
    return status;
}
