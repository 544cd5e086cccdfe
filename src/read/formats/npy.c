/* A NumPy array (.npy), as a typed table. Edges may be its rows (N x 2) or its columns (2 x N, as
 * PyTorch Geometric's edge_index); any other table has its rows as they are.
 *
 * Either the table's rows follow one another in the file, or its columns do. In that case one
 * column is read as it comes, and the others from their places in the file or in a spill. */
#include "base/file.h"
#include "base/memory.h"
#include "read/formats/formats.h"
#include "read/formats/numpy.h"
#include "read/table/read_typed.h"

#include <inttypes.h>

#define WHAT "the NumPy array"
#define BATCH_BYTES (128 * HW_KIB)
#define MAX_ROW_BYTES HW_MIB
#define MAX_WIDTH 32768

typedef struct npy_table {
    hw_typed_table table;
    hw_dump *dump;
    hw_lines *lines; /* the file's bytes; the dump's lines are the table's while it is read */
    hw_numpy_header header;
    uint64_t rows, width;
    bool by_columns; /* the table's columns follow one another */
    size_t streamed; /* if so, the one that comes from `lines` */
    hw_kept_bytes kept;
    char *batch;
    size_t batch_rows;
} npy_table;

/* Reads the batch's items, or those of one column. `*is_whole` is cleared if the file ends first.
 */
static hw_status read_items(npy_table *self, size_t column, bool *is_whole) {
    const hw_numpy_header *header = &self->header;
    size_t item_size = header->item.item_size, got;
    size_t count = self->table.count * (self->by_columns ? 1 : self->width);
    char *items = self->batch + column * self->batch_rows * item_size;
    if (column == self->streamed)
        HW_TRY(hw_take_bytes(self->lines, items, count * item_size, &got));
    else
        HW_TRY(hw_read_at(
            self->table.context, self->kept.file, self->table.name, items, count * item_size,
            header->size + (column * self->rows + self->table.line) * item_size, &got));
    *is_whole &= got == count * item_size;
    hw_numpy_order_bytes(header, items, count);
    return HW_OK;
}

/* A plain file's size has been checked. */
static hw_status check_end(npy_table *self) {
    char byte;
    size_t got = 0;
    if (self->dump->origin->plain_size == 0)
        HW_TRY(hw_take_bytes(self->lines, &byte, 1, &got));
    return got > 0 ? hw_numpy_refuse_size(self->dump, WHAT, &self->header, true) : HW_OK;
}

static hw_status next_batch(hw_typed_table *table) {
    npy_table *self = (npy_table *)table;
    table->count = hw_min(self->rows - table->line, self->batch_rows);
    table->ended = table->count == 0;
    if (table->ended)
        return check_end(self);
    bool is_whole = true;
    for (size_t column = 0; column < (self->by_columns ? self->width : 1); column++)
        HW_TRY(read_items(self, column, &is_whole));
    table->ended = !is_whole;
    return is_whole || self->lines->ended_early
               ? HW_OK
               : hw_numpy_refuse_size(self->dump, WHAT, &self->header, false);
}

static hw_status add_text(hw_typed_table *table, size_t column, uint64_t row) {
    const hw_array *array = &table->columns[column].array;
    char *room = hw_typed_reserve(table, array->item_size);
    if (!room)
        return HW_ERROR_MEMORY;
    const char *item = (const char *)array->values + (ptrdiff_t)row * array->stride;
    hw_typed_commit(table, column, HW_CELL_VALUE,
                    hw_numpy_text(&((npy_table *)table)->header, item, room));
    return HW_OK;
}

static bool is_named(const hw_source *options, const char *format) {
    return options->format && strcmp(options->format, format) == 0;
}

/* Sets `*transposed` if each column of the array is an edge. */
static hw_status choose_orientation(hw_dump *dump, const hw_numpy_header *header,
                                    bool *transposed) {
    const hw_source *options = dump->options;
    const uint64_t *shape = header->shape;
    *transposed = is_named(options, "edge-index");
    if (!hw_has_pairs(options->role) || (hw_names_format(options) && !is_named(options, "npy")))
        return HW_OK;
    uint64_t fields = 2U + hw_reads_weights(options);
    if (header->rank < 2 || (hw_min(shape[0], shape[1]) == 1 && shape[0] * shape[1] != fields))
        return hw_refuse(dump, 0,
                         WHAT " is one list of values; edges are N x 2 or 2 x N, as "
                              "numpy.column_stack makes them of two lists");
    if (shape[0] == shape[1])
        return hw_refuse(dump, 0,
                         WHAT " is %" PRIu64 " x %" PRIu64 ", so it can be read in several ways; "
                              "add --format edges if each row is an edge, edge-index if each "
                              "column is, or matrix if it is an adjacency matrix",
                         shape[0], shape[1]);
    *transposed = shape[1] != fields && (shape[0] == fields || shape[0] < shape[1]);
    hw_log_guess(dump, "shape", "%" PRIu64 " x %" PRIu64 ", an edge in each %s", shape[0], shape[1],
                 *transposed ? "column" : "row");
    return HW_OK;
}

static hw_status add_columns(npy_table *self) {
    hw_typed_table *table = &self->table;
    size_t item_size = self->header.item.item_size;
    if (self->width > hw_min(MAX_WIDTH, MAX_ROW_BYTES / item_size))
        return hw_refuse(self->dump, 0, WHAT " has %" PRIu64 " columns, past the limit of %zu",
                         self->width, (size_t)hw_min(MAX_WIDTH, MAX_ROW_BYTES / item_size));
    self->batch_rows = BATCH_BYTES / hw_max(self->width * item_size, 1) + 1;
    if (!(self->batch = hw_alloc(table->context, self->batch_rows * self->width, item_size)))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < self->width; i++) {
        HW_TRY(hw_typed_add_column(table, (hw_span){0}));
        hw_array *array = &table->columns[i].array;
        *array = self->header.item;
        array->values = self->batch + i * item_size * (self->by_columns ? self->batch_rows : 1);
        array->stride *= self->by_columns ? 1 : (ptrdiff_t)self->width;
    }
    return HW_OK;
}

/* Makes every column but the streamed one readable at its place, and moves the lines to that one.
 */
static hw_status keep_columns(npy_table *self) {
    const hw_numpy_header *header = &self->header;
    bool is_plain = self->dump->origin->plain_size > 0;
    self->streamed = self->by_columns && !is_plain ? self->width - 1 : 0;
    uint64_t before = header->size + self->streamed * self->rows * header->item.item_size;
    if (self->streamed == 0)
        self->lines->at += header->size;
    if (!self->by_columns)
        return HW_OK;
    HW_TRY(hw_keep_bytes(self->dump, before, &self->kept));
    return self->kept.size < before ? hw_numpy_refuse_size(self->dump, WHAT, header, false) : HW_OK;
}

static hw_status read_table(npy_table *self) {
    hw_dump *dump = self->dump;
    const hw_source *options = dump->options;
    const hw_numpy_header *header = &self->header;
    bool transposed;
    HW_TRY(choose_orientation(dump, header, &transposed));
    self->rows = header->shape[transposed];
    self->width = header->shape[!transposed];
    self->by_columns = header->by_columns != transposed && self->width > 1;
    HW_TRY(add_columns(self));
    HW_TRY(keep_columns(self));
    bool says_only_shape =
        is_named(options, "npy") || is_named(options, "edge-index") || is_named(options, "edges");
    const hw_dump_format *format;
    return hw_read_typed(dump, &self->table, says_only_shape ? NULL : options->format, &format);
}

static hw_status read_npy(hw_dump *dump) {
    npy_table self = {{dump->context, dump->lines->name, next_batch, add_text, .is_in_file = true},
                      dump,
                      .lines = dump->lines};
    const hw_numpy_header *header = &self.header;
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    if (!dump->origin->is_binary)
        return hw_refuse(dump, 0, "this is no NumPy array (.npy); leave out --format");
    HW_TRY(hw_numpy_parse(dump, WHAT, start, &self.header));
    uint64_t size = dump->origin->plain_size;
    if (header->item.type == HW_TYPE_NONE)
        return hw_refuse(dump, 0, WHAT " holds neither integers, floats of up to 64 bits nor text");
    if (size > 0 && size != header->end)
        return hw_numpy_refuse_size(dump, WHAT, header, size > header->end);
    if (header->end == header->size) {
        dump->lines->at += header->size;
        return check_end(&self);
    }
    hw_status status = read_table(&self);
    hw_kept_bytes_close(&self.kept);
    hw_free(dump->context, self.batch);
    hw_typed_free(&self.table);
    return status;
}

static bool recognise(hw_span start) {
    return hw_span_starts(start, HW_NUMPY_MAGIC);
}

const hw_dump_format hw_npy_format = {.name = "npy",
                                      .recognise = recognise,
                                      .read = read_npy,
                                      .may_have_no_rows = true,
                                      .has_weights = true,
                                      .is_binary = true};

/* A name that only says how to read an array: hw_npy_format takes every array first. */
const hw_dump_format hw_edge_index_format = {
    .name = "edge-index", .read = read_npy, .has_weights = true};
