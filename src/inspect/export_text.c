/* Exports a layer as lines of text: its edges, its ids, or a Matrix Market file. */
#include "inspect/export.h"

#include "base/memory.h"
#include "output/output.h"
#include "store/id_array.h"
#include "store/ids.h"

#include <inttypes.h>
#include <string.h>

#define FLUSH_AT (64 * HW_KIB)

typedef struct lines {
    const hw_matrix *matrix;
    bool market;
    hw_output *output;
    hw_reader *reader;
    hw_ids row_ids, column_ids;
    hw_id_array columns; /* their ids, where those fit: rows come in order, but columns do not */
    char *at;
    char opening[HW_ID_ROOM + 16];
    char text[FLUSH_AT + 2 * (size_t)HW_ID_ROOM + 16];
} lines;

static hw_status flush(lines *self) {
    size_t size = (size_t)(self->at - self->text);
    self->at = self->text;
    return hw_output_write(self->output, self->text, size);
}

static hw_status put_id(const lines *self, const hw_ids *ids, uint64_t node, char **at) {
    if (!self->columns.cells || ids->section != self->column_ids.section)
        return hw_ids_put(ids, node, at);
    *at = hw_id_array_put(&self->columns, node, *at);
    return HW_OK;
}

static hw_status end_line(lines *self, const hw_ids *ids, uint64_t node) {
    HW_TRY(put_id(self, ids, node, &self->at));
    *self->at++ = '\n';
    return self->at < self->text + FLUSH_AT ? HW_OK : flush(self);
}

static void prefetch_ids(const hw_id_array *ids, const uint64_t *nodes, size_t count) {
    if (!ids->cells)
        return;
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(ids->cells + nodes[i]);
    for (size_t i = 0; ids->text && i < count; i++)
        __builtin_prefetch(ids->text + ids->cells[nodes[i]]);
}

/* A symmetric layer gives each edge once: lower node first, but in Matrix Market the higher. */
static hw_status write_piece(void *shared, const hw_row_piece *piece) {
    lines *self = shared;
    size_t first = 0;
    size_t end = piece->count;
    if (self->matrix->symmetric) {
        size_t below = 0;
        while (below < piece->count && piece->items[below] < piece->row)
            below++;
        *(self->market ? &end : &first) = below;
    }
    if (first == end)
        return HW_OK;
    char *opened = self->opening;
    prefetch_ids(&self->columns, piece->items + first, end - first);
    HW_TRY(put_id(self, &self->row_ids, piece->row, &opened));
    *opened++ = self->market ? ' ' : '\t';
    size_t length = (size_t)(opened - self->opening);
    for (size_t i = first; i < end; i++) {
        if (length <= 16)
            memcpy(self->at, self->opening, 16);
        else
            memcpy(self->at, self->opening, length);
        self->at += length;
        HW_TRY(end_line(self, &self->column_ids, piece->items[i]));
    }
    return HW_OK;
}

static hw_status start_market(lines *self) {
    const hw_matrix *matrix = self->matrix;
    self->market = true;
    self->row_ids = (hw_ids){.first_id = 1, .nodes = matrix->rows};
    self->column_ids = (hw_ids){.first_id = 1, .nodes = matrix->columns};
    return hw_output_print(self->output,
                           "%%%%MatrixMarket matrix coordinate pattern %s\n%" PRIu64 " %" PRIu64
                           " %" PRIu64 "\n",
                           matrix->symmetric ? "symmetric" : "general", matrix->rows,
                           matrix->columns, matrix->symmetric ? matrix->items / 2 : matrix->items);
}

static hw_status start_ids(lines *self, hw_export_format format) {
    const hw_matrix *matrix = self->matrix;
    hw_dataset *dataset = matrix->dataset;
    size_t left = hw_memory_left(dataset->context);
    size_t spare = format == HW_EXPORT_IDS ? 0 : left - hw_min(left, 2 * HW_SCAN_MEMORY);
    self->row_ids = hw_ids_of(dataset, matrix->row_layer, NULL);
    self->column_ids = hw_ids_of(dataset, matrix->column_layer, NULL);
    const hw_section *columns = self->column_ids.section;
    bool held = columns && hw_id_array_memory(columns) <= spare;
    if (held)
        HW_TRY(hw_id_array_load(&self->columns, dataset, columns));
    HW_TRY(hw_reader_new(dataset, hw_max(held ? 0 : spare, HW_READER_MIN_MEMORY), &self->reader));
    self->row_ids.reader = self->column_ids.reader = self->reader;
    return HW_OK;
}

static hw_status write_lines(lines *self, hw_export_format format) {
    const hw_matrix *matrix = self->matrix;
    HW_TRY(format == HW_EXPORT_MTX ? start_market(self) : start_ids(self, format));
    if (format != HW_EXPORT_IDS)
        HW_TRY(hw_matrix_visit(matrix, write_piece, self));
    for (uint64_t node = 0; format == HW_EXPORT_IDS && node < matrix->rows; node++) {
        HW_TRY(end_line(self, &self->row_ids, node));
        if (node % 4096 == 0)
            HW_TRY(hw_progress(matrix->dataset->context, "exporting", node, matrix->rows, "nodes"));
    }
    return flush(self);
}

hw_status hw_export_text(const hw_matrix *matrix, hw_export_format format, const char *path) {
    hw_context *context = matrix->dataset->context;
    lines *self = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->matrix = matrix;
    self->at = self->text;
    hw_status status = hw_output_open(context, path, &self->output);
    if (status == HW_OK)
        status = write_lines(self, format);
    status = hw_output_close(self->output, status);
    hw_reader_free(self->reader);
    hw_id_array_release(&self->columns, context);
    hw_free(context, self);
    return status;
}
