/* Exports a layer as lines of text: its edges, its ids, or a Matrix Market file. */
#include "inspect/export_text.h"

#include "base/memory.h"
#include "output/output.h"
#include "store/id_formatter.h"

#include <inttypes.h>
#include <string.h>

#define BUFFER_BYTES (64 * HW_KIB)

typedef struct text_export {
    const hw_matrix *matrix;
    bool matrix_market;
    hw_output *output;
    hw_id_formatter column_ids;
    hw_id_formatter other_layer_ids; /* of the rows, where those are not the columns' nodes */
    const hw_id_formatter *row_ids;  /* one of those two */
    char *at;                        /* the end of what `text` holds */
    char prefix[HW_ID_ROOM + 16];    /* the current row's id and a separator */
    char text[BUFFER_BYTES + 2 * (size_t)HW_ID_ROOM + HW_WEIGHT_ROOM + HW_DECIMAL_ROOM + 16];
} text_export;

static hw_status flush(text_export *self) {
    size_t size = (size_t)(self->at - self->text);
    self->at = self->text;
    return hw_output_write(self->output, self->text, size);
}

/* `weight` may be NULL. */
static inline hw_status end_line(text_export *self, const hw_id_formatter *ids, uint64_t node,
                                 const double *weight) {
    HW_TRY(hw_id_format(ids, node, &self->at));
    if (weight) {
        *self->at++ = self->matrix_market ? ' ' : '\t';
        self->at = hw_put_weight(self->at, *weight);
    }
    *self->at++ = '\n';
    return self->at < self->text + BUFFER_BYTES ? HW_OK : flush(self);
}

static void prefetch_ids(const hw_id_formatter *ids, const uint64_t *nodes, size_t count) {
    if (!ids->cells)
        return;
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(ids->cells + nodes[i]);
    for (size_t i = 0; ids->text && i < count; i++)
        __builtin_prefetch(ids->text + ids->cells[nodes[i]]);
}

/* A symmetric layer gives each edge once: lower node first, but in Matrix Market the higher. */
static hw_status write_piece(void *shared, const hw_row_piece *piece, const double *weights) {
    text_export *self = shared;
    size_t first = 0;
    size_t end = piece->count;
    if (self->matrix->symmetric) {
        size_t below = 0;
        while (below < piece->count && piece->items[below] < piece->row)
            below++;
        *(self->matrix_market ? &end : &first) = below;
    }
    if (first == end)
        return HW_OK;
    char *prefix_end = self->prefix;
    prefetch_ids(&self->column_ids, piece->items + first, end - first);
    HW_TRY(hw_id_format(self->row_ids, piece->row, &prefix_end));
    *prefix_end++ = self->matrix_market ? ' ' : '\t';
    size_t length = (size_t)(prefix_end - self->prefix);
    for (size_t i = first; i < end; i++) {
        if (length <= HW_SHORT_ID_BYTES)
            memcpy(self->at, self->prefix, HW_SHORT_ID_BYTES);
        else
            memcpy(self->at, self->prefix, length);
        self->at += length;
        HW_TRY(end_line(self, &self->column_ids, piece->items[i], weights ? weights + i : NULL));
    }
    return HW_OK;
}

static hw_status start_matrix_market(text_export *self) {
    const hw_matrix *matrix = self->matrix;
    self->matrix_market = true;
    self->column_ids.ids.first_id = 1; /* the format numbers rows and columns from 1 */
    return hw_output_print(
        self->output,
        "%%%%MatrixMarket matrix coordinate %s %s\n%" PRIu64 " %" PRIu64 " %" PRIu64 "\n",
        matrix->weighted ? "real" : "pattern", matrix->symmetric ? "symmetric" : "general",
        matrix->rows, matrix->columns, matrix->symmetric ? matrix->items / 2 : matrix->items);
}

/* Rows come in order, so the smallest cache serves their ids. Columns come in any order, and their
 * ids get all the memory that the scan of the matrix leaves. */
static hw_status open_ids(text_export *self, hw_export_format format) {
    const hw_matrix *matrix = self->matrix;
    hw_dataset *dataset = matrix->dataset;
    if (matrix->row_layer != matrix->column_layer) {
        self->row_ids = &self->other_layer_ids;
        HW_TRY(hw_id_formatters_open(dataset, matrix->row_layer, (double)matrix->rows, 0,
                                     HW_READER_MIN_MEMORY, &self->other_layer_ids, 1));
    }
    size_t left = hw_memory_left(dataset->context);
    size_t spare = format == HW_EXPORT_IDS
                       ? 0
                       : left - hw_min(left, (matrix->weighted ? 3 : 2) * HW_SCAN_MEMORY);
    return hw_id_formatters_open(dataset, matrix->column_layer, (double)matrix->items, spare,
                                 hw_max(spare, HW_READER_MIN_MEMORY), &self->column_ids, 1);
}

static hw_status write_lines(text_export *self, hw_export_format format) {
    const hw_matrix *matrix = self->matrix;
    HW_TRY(format == HW_EXPORT_MTX ? start_matrix_market(self) : open_ids(self, format));
    if (format != HW_EXPORT_IDS)
        HW_TRY(hw_matrix_visit(matrix, write_piece, self));
    for (uint64_t node = 0; format == HW_EXPORT_IDS && node < matrix->rows; node++) {
        HW_TRY(end_line(self, self->row_ids, node, NULL));
        if (node % 4096 == 0)
            HW_TRY(hw_progress(matrix->dataset->context, "exporting", node, matrix->rows, "nodes"));
    }
    return flush(self);
}

hw_status hw_export_text(const hw_matrix *matrix, hw_export_format format, const char *path) {
    hw_context *context = matrix->dataset->context;
    text_export *self = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->matrix = matrix;
    self->row_ids = &self->column_ids;
    self->at = self->text;
    hw_status status = hw_output_open(context, path, &self->output);
    if (status == HW_OK)
        status = write_lines(self, format);
    status = hw_output_close(self->output, status);
    hw_id_formatters_close(context, &self->column_ids, 1);
    hw_id_formatters_close(context, &self->other_layer_ids, 1);
    hw_free(context, self);
    return status;
}
