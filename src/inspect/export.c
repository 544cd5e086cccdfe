/* hw_export: writes a layer as lines of text (its edges, its ids, or a Matrix Market file), or as a
 * directory of the NumPy arrays that make a SciPy CSR matrix. */
#include "base/memory.h"
#include "inspect/matrix.h"
#include "output/npy.h"
#include "output/output.h"
#include "output/result.h"
#include "output/staging.h"
#include "store/ids.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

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

/* Writes and publishes the output `path`. `format` is any but HW_EXPORT_CSR. */
static hw_status export_text(const hw_matrix *matrix, hw_export_format format, const char *path) {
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

enum { SHAPE, INDPTR, INDICES, DATA, ARRAYS };

static const char *const file_names[ARRAYS] = {"shape.npy", "indptr.npy", "indices.npy",
                                               "data.npy"};

static bool is_array_name(const char *name) {
    for (unsigned i = 0; i < ARRAYS; i++) {
        if (strcmp(name, file_names[i]) == 0)
            return true;
    }
    return false;
}

/* An hw_directory_recogniser: these files, perhaps without the weights, and nothing else. */
static bool is_export(int directory) {
    size_t count;
    size_t expected = faccessat(directory, file_names[DATA], F_OK, 0) == 0 ? ARRAYS : DATA;
    return hw_directory_holds_only(directory, is_array_name, &count) && count == expected;
}

typedef struct arrays {
    hw_output *files[ARRAYS];
    uint64_t written; /* indices so far, which is where the next row starts */
} arrays;

static hw_status write_array_piece(void *shared, const hw_row_piece *piece, const double *weights) {
    arrays *self = shared;
    self->written += piece->count;
    if (piece->count > 0)
        HW_TRY(
            hw_output_write(self->files[INDICES], piece->items, piece->count * sizeof(uint64_t)));
    if (piece->count > 0 && weights)
        HW_TRY(hw_output_write(self->files[DATA], weights, piece->count * sizeof *weights));
    return piece->last ? hw_output_write(self->files[INDPTR], &self->written, sizeof(uint64_t))
                       : HW_OK;
}

static hw_status write_arrays(const hw_matrix *matrix, const char *directory, arrays *self) {
    hw_context *context = matrix->dataset->context;
    const uint64_t lengths[ARRAYS] = {2, matrix->rows + 1, matrix->items, matrix->items};
    for (unsigned i = 0; i < (matrix->weighted ? ARRAYS : DATA); i++) {
        char *path = hw_format(context, "%s/%s", directory, file_names[i]);
        hw_status status = path ? hw_output_open(context, path, &self->files[i]) : HW_ERROR_MEMORY;
        hw_free(context, path);
        HW_TRY(status);
        char header[HW_NPY_HEADER_BYTES];
        hw_npy_header(header, i == DATA ? 'f' : 'i', sizeof(int64_t), lengths[i], 0);
        HW_TRY(hw_output_write(self->files[i], header, sizeof header));
    }
    const uint64_t shape[] = {matrix->rows, matrix->columns};
    HW_TRY(hw_output_write(self->files[SHAPE], shape, sizeof shape));
    HW_TRY(hw_output_write(self->files[INDPTR], &self->written, sizeof(uint64_t)));
    return hw_matrix_visit(matrix, write_array_piece, self);
}

/* Writes and publishes the directory `path`, with shape.npy, indptr.npy and indices.npy. */
static hw_status export_arrays(const hw_matrix *matrix, const char *path) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(matrix->dataset->context, path, is_export, &staging));
    arrays self = {0};
    hw_status status = write_arrays(matrix, hw_staging_path(staging), &self);
    for (unsigned i = 0; i < ARRAYS; i++)
        status = hw_output_close(self.files[i], status);
    return hw_staging_close(staging, status);
}

static hw_status choose_by_name(hw_context *context, const char *path, hw_export_format *format) {
    if (hw_has_ending(path, ".npy") || hw_has_ending(path, ".npz"))
        return hw_fail(context, HW_ERROR_USAGE,
                       "NumPy arrays are written as a directory: give --format csr -o DIR");
    bool market = hw_has_ending(path, ".mtx") || hw_has_ending(path, ".mtx.gz") ||
                  hw_has_ending(path, ".mtx.zst");
    *format = market ? HW_EXPORT_MTX : HW_EXPORT_EDGES;
    return HW_OK;
}

/* Also settles HW_EXPORT_BY_NAME. */
static hw_status check_options(hw_context *context, const char *path, hw_export_options *options) {
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the export needs a path");
    if (options->format == HW_EXPORT_BY_NAME)
        HW_TRY(choose_by_name(context, path, &options->format));
    if ((unsigned)options->layer > HW_LAYER_LINKS || (unsigned)options->format > HW_EXPORT_CSR)
        return hw_fail(context, HW_ERROR_USAGE, "there is no such layer or format to export");
    if (options->format == HW_EXPORT_IDS && options->layer == HW_LAYER_LINKS)
        return hw_fail(context, HW_ERROR_USAGE,
                       "links have no ids of their own; export those of --layer target or aux");
    if (options->format == HW_EXPORT_CSR && path[0] == '-' && path[1] == '\0')
        return hw_fail(context, HW_ERROR_USAGE,
                       "CSR arrays are several files; name a directory for them with -o");
    return HW_OK;
}

static hw_adjacency adjacency_of(const hw_export_options *options) {
    if (options->layer == HW_LAYER_TARGET)
        return options->undirected ? HW_ADJACENCY_TARGET : HW_ADJACENCY_OUT;
    return options->layer == HW_LAYER_AUX ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET_LINKS;
}

hw_status hw_export(hw_dataset *dataset, const char *path, const hw_export_options *options,
                    hw_result **result) {
    hw_context *context = dataset->context;
    hw_begin(context);
    if (result)
        *result = NULL;
    hw_export_options settings;
    HW_TRY(hw_options_copy(context, &settings, sizeof settings, options));
    HW_TRY(check_options(context, path, &settings));
    hw_matrix matrix = hw_matrix_of(dataset, adjacency_of(&settings));
    bool arrays = settings.format == HW_EXPORT_CSR;
    uint64_t entries = matrix.symmetric && !arrays ? matrix.items / 2 : matrix.items;
    entries = settings.format == HW_EXPORT_IDS ? matrix.rows : entries;

    hw_result *summary = hw_result_new(context, NULL);
    hw_result_set_count(summary, "rows", matrix.rows);
    hw_result_set_count(summary, "columns", matrix.columns);
    hw_result_set_count(summary, "entries", entries);
    if (entries == 0)
        hw_result_warn(summary, "the layer has no %s",
                       settings.format == HW_EXPORT_IDS ? "nodes" : "edges");
    hw_status status = hw_check(context);
    if (status == HW_OK)
        status =
            arrays ? export_arrays(&matrix, path) : export_text(&matrix, settings.format, path);
    return hw_result_finish(context, summary, status, result);
}
