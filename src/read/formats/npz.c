/* A sparse matrix as scipy.sparse.save_npz writes it: a zip with an array in each member. The
 * members are read side by side, so a zip that is not a plain file is spilled first.
 *
 *   format   "csr", "csc" or "coo"
 *   shape    the rows and the columns, which declare the nodes from 0
 *   data     the value of each entry
 *   indptr, indices   of csr: where each row's entries start, and their columns; of csc the reverse
 *   row, col          of coo: the place of each entry */
#include "base/memory.h"
#include "read/detect/counts.h"
#include "read/formats/formats.h"
#include "read/formats/numpy.h"
#include "read/formats/pairs.h"
#include "read/stream/array_numbers.h"
#include "read/stream/typed_table.h"
#include "read/stream/zip_records.h"

#include <inttypes.h>

#define BUFFER_SIZE (32 * HW_KIB)

/* A member that is being read. */
typedef struct member {
    char name[32];
    hw_stream *top; /* NULL if the zip lacks it */
    hw_numpy_header header;
    uint64_t left;    /* items that are not yet in the buffer */
    size_t at, count; /* the next item in the buffer, and their number */
    char buffer[BUFFER_SIZE];
} member;

typedef struct npz_reader {
    hw_dump *dump;
    hw_input_file input;
    hw_kept_bytes kept;
    hw_record_kind kind;
    bool is_compressed; /* csr or csc */
    bool by_columns;    /* csc */
    uint64_t shape[2];
    /* Of a compressed matrix: the rows (or columns) whose start has been read, and the last start.
     */
    uint64_t starts, next_start;
    uint64_t zeros;
    member major, minor, data; /* the first is indptr or row */
} npz_reader;

static hw_status refuse_damage(npz_reader *self, const member *array, const char *cause) {
    return hw_refuse(self->dump, 0, "the sparse matrix is damaged: %s %s", array->name, cause);
}

static void close_member(member *array) {
    while (array->top)
        hw_stream_pop(&array->top);
}

static hw_status open_member(npz_reader *self, const char *name, member *array) {
    close_member(array);
    (void)snprintf(array->name, sizeof array->name, "%s.npy", name);
    HW_TRY(hw_stream_open_at(&self->input, &array->top, self->kept.file, self->kept.size));
    HW_TRY(hw_push_zip(&array->top, hw_span_of(HW_ZIP_LOCAL)));
    const char *path;
    do
        HW_TRY(hw_archive_next(hw_as_archive(array->top), &path));
    while (path && strcmp(path, array->name) != 0);
    if (!path) {
        close_member(array);
        return HW_OK;
    }
    hw_span start;
    HW_TRY(hw_stream_peek(array->top, HW_STREAM_BUFFER, &start));
    HW_TRY(hw_numpy_parse(self->dump, array->name, start, &array->header));
    hw_stream_skip(array->top, array->header.size);
    array->header.item.values = array->buffer;
    array->left = array->header.shape[0] * array->header.shape[1];
    array->at = array->count = 0;
    return HW_OK;
}

/* Opens a member that must be there, and hold a list of integers. */
static hw_status open_integers(npz_reader *self, const char *name, member *array) {
    HW_TRY(open_member(self, name, array));
    if (!array->top)
        return hw_refuse(self->dump, 0,
                         "it has no %s, so it is no sparse matrix of SciPy's; name an array of "
                         "edges in it with --member, as in --member edges.npy",
                         array->name);
    hw_type type = array->header.item.type;
    return (type == HW_TYPE_INTEGER || type == HW_TYPE_COUNT) && array->header.rank == 1
               ? HW_OK
               : refuse_damage(self, array, "is no list of integers");
}

/* Reads on, once the buffer is used up. With the last items, the member's CRC is checked. */
static hw_status fill(npz_reader *self, member *array) {
    size_t item_size = array->header.item.item_size, got;
    array->at = 0;
    array->count = hw_min(array->left, BUFFER_SIZE / item_size);
    array->left -= array->count;
    HW_TRY(hw_stream_read(array->top, array->buffer, array->count * item_size, &got));
    hw_span more = hw_span_of("");
    if (array->left == 0)
        HW_TRY(hw_stream_peek(array->top, 1, &more));
    if (array->count == 0 || got < array->count * item_size || more.length > 0)
        return hw_numpy_refuse_size(self->dump, array->name, &array->header, more.length > 0);
    hw_numpy_order_bytes(&array->header, array->buffer, array->count);
    return HW_OK;
}

/* Sets `*row` to the place in the buffer of the next item. */
static inline hw_status take_item(npz_reader *self, member *array, size_t *row) {
    if (array->at == array->count)
        HW_TRY(fill(self, array));
    *row = array->at++;
    return HW_OK;
}

static inline hw_status take_integer(npz_reader *self, member *array, uint64_t bound,
                                     uint64_t *value) {
    size_t row;
    HW_TRY(take_item(self, array, &row));
    *value = hw_array_bits(&array->header.item, row);
    return *value < bound ? HW_OK : refuse_damage(self, array, "has a value out of its range");
}

static hw_status read_format(npz_reader *self) {
    member *array = &self->data;
    char text[64];
    hw_span format = hw_span_of("csr");
    HW_TRY(open_member(self, "format", array));
    if (array->top) {
        const hw_array *item = &array->header.item;
        if (item->type != HW_TYPE_TEXT || item->item_size > sizeof text)
            return refuse_damage(self, array, "names no format");
        HW_TRY(fill(self, array));
        format = (hw_span){text, hw_numpy_text(&array->header, array->buffer, text)};
    }
    if (!hw_in_word_list("csr csc coo", format))
        return hw_refuse(
            self->dump, 0,
            "this sparse matrix is in SciPy's format '%s'; save matrix.tocsr() instead",
            hw_excerpt_of(format).text);
    self->is_compressed = !hw_span_is(format, "coo");
    self->by_columns = hw_span_is(format, "csc");
    bool is_stated = array->top != NULL;
    HW_TRY(open_integers(self, "shape", array));
    if (array->left != 2)
        return hw_refuse(self->dump, 0, "this sparse array does not have two dimensions");
    for (size_t i = 0; i < 2; i++)
        HW_TRY(take_integer(self, array, HW_PLAIN_INTEGER_BOUND, &self->shape[i]));
    hw_log_guess(self->dump, "matrix", "%s, %" PRIu64 " x %" PRIu64, hw_excerpt_of(format).text,
                 self->shape[0], self->shape[1]);
    if (!is_stated)
        hw_log_warning(self->dump, "it does not state its format, and was read as csr; if it is "
                                   "csc, save it again with scipy.sparse.save_npz");
    return HW_OK;
}

static hw_status open_entries(npz_reader *self) {
    hw_dump *dump = self->dump;
    HW_TRY(open_integers(self, self->is_compressed ? "indptr" : "row", &self->major));
    HW_TRY(open_integers(self, self->is_compressed ? "indices" : "col", &self->minor));
    HW_TRY(open_member(self, "data", &self->data));
    uint64_t entries = self->minor.left;
    if (self->major.left != (self->is_compressed ? self->shape[self->by_columns] + 1 : entries))
        return refuse_damage(self, &self->major, "has the wrong length");
    if (!self->data.top || self->data.left != entries)
        return refuse_damage(self, &self->data, "is missing, or has the wrong length");
    if (!hw_is_number_type(self->data.header.item.type))
        return hw_refuse(dump, 0,
                         "the values of this sparse matrix are not integers or floats of "
                         "up to 64 bits; save matrix.astype(bool) for its edges");
    if (hw_max(self->shape[0], self->shape[1]) > 2 * entries + HW_MAX_UNUSED_NODES)
        return hw_refuse(dump, 0,
                         "the shape declares more nodes than the limit of %" PRIu64
                         " beyond two for each entry; save numpy.array(matrix.nonzero()) as .npy",
                         HW_MAX_UNUSED_NODES);
    return HW_OK;
}

/* Reads the starts of rows (or columns) up to the first that lies past `entry`. */
static hw_status pass_starts(npz_reader *self, uint64_t entry, uint64_t entries) {
    while (self->next_start <= entry && self->starts <= self->shape[self->by_columns]) {
        uint64_t last = self->next_start;
        HW_TRY(
            take_integer(self, &self->major, self->starts++ ? entries + 1 : 1, &self->next_start));
        if (self->next_start < last)
            return refuse_damage(self, &self->major, "does not rise");
    }
    return self->next_start > entry || entry == entries
               ? HW_OK
               : refuse_damage(self, &self->major, "ends before the last entry");
}

static hw_status take_place(npz_reader *self, uint64_t entry, uint64_t entries, hw_token *pair) {
    size_t major = self->by_columns;
    if (!self->is_compressed) {
        HW_TRY(take_integer(self, &self->major, self->shape[major], &pair[major]));
    } else {
        HW_TRY(self->next_start > entry ? HW_OK : pass_starts(self, entry, entries));
        pair[major] = self->starts - 2;
    }
    return take_integer(self, &self->minor, self->shape[!major], &pair[!major]);
}

/* Sets `*is_edge`, and the weight if one is wanted. As in SciPy's nonzero(), a stored 0 is no edge;
 * but it is a weight. */
static hw_status take_value(npz_reader *self, const hw_token *pair, hw_weight *weight,
                            bool *is_edge) {
    const hw_array *values = &self->data.header.item;
    size_t row;
    HW_TRY(take_item(self, &self->data, &row));
    *is_edge = weight ? hw_array_weight(values, row, weight) : hw_array_real(values, row) != 0;
    self->zeros += !weight && !*is_edge;
    if (!weight || *is_edge)
        return HW_OK;
    /* Its number among the entries stands for a line. */
    self->dump->lines->number =
        self->data.header.shape[0] - self->data.left - self->data.count + self->data.at;
    return hw_bad_row(self->dump, "the weight at (%" PRIu64 ", %" PRIu64 ") is %s", pair[0],
                      pair[1], hw_array_real(values, row) < 0 ? "negative" : "not a finite number");
}

static hw_status emit_entries(npz_reader *self, uint64_t entries, uint64_t wanted) {
    hw_dump *dump = self->dump;
    for (uint64_t entry = 0; entry < wanted;) {
        hw_token *pairs;
        HW_TRY(hw_emit_reserve(dump, self->kind, &pairs));
        hw_weight *weights = hw_emit_reserved_weights(dump, self->kind);
        size_t count = 0;
        for (uint64_t end = hw_min(wanted, entry + HW_EMIT_TOKENS / 2); entry < end; entry++) {
            bool is_edge;
            HW_TRY(take_place(self, entry, entries, &pairs[2 * count]));
            HW_TRY(take_value(self, &pairs[2 * count], weights ? &weights[count] : NULL, &is_edge));
            count += is_edge;
        }
        hw_emit_commit(dump, self->kind, 2 * count);
        dump->rows += count;
        HW_TRY(hw_progress(dump->context, "reading", entry, entries, "entries"));
    }
    return HW_OK;
}

static hw_status read_matrix(npz_reader *self) {
    hw_dump *dump = self->dump;
    if (!dump->origin->is_binary)
        return hw_refuse(dump, 0, "this is no sparse matrix of SciPy's (.npz); leave out --format");
    HW_TRY(hw_check_asks_for_values(dump));
    HW_TRY(hw_keep_bytes(dump, UINT64_MAX, &self->kept));
    HW_TRY(read_format(self));
    HW_TRY(open_entries(self));
    hw_pairs pairs = {.kind = hw_pair_kind(dump), .max_index = {self->shape[0], self->shape[1]}};
    if (self->shape[0] != self->shape[1])
        HW_TRY(hw_pairs_set_bipartite(dump, &pairs));
    self->kind = pairs.kind;
    uint64_t entries = self->minor.left;
    uint64_t wanted = dump->start_only ? hw_min(entries, HW_DRY_RUN_ROWS) : entries;
    HW_TRY(emit_entries(self, entries, wanted));
    hw_log_left_out(dump, "stored zeros", self->zeros);
    if (wanted < entries) {
        dump->ended_early = true;
        return HW_OK;
    }
    if (self->is_compressed)
        HW_TRY(pass_starts(self, entries, entries));
    return hw_declare_matrix_nodes(dump, &pairs, 0);
}

static hw_status read_npz(hw_dump *dump) {
    npz_reader *self = hw_alloc(dump->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->dump = dump;
    self->input = (hw_input_file){.context = dump->context,
                                  .name = dump->lines->name,
                                  .reservable = HW_MIB,
                                  .only_listed = true};
    hw_status status = read_matrix(self);
    close_member(&self->major);
    close_member(&self->minor);
    close_member(&self->data);
    hw_kept_bytes_close(&self->kept);
    hw_free(dump->context, self);
    return status;
}

const hw_dump_format hw_npz_format = {.name = "npz",
                                      .recognise = hw_is_sparse_matrix,
                                      .read = read_npz,
                                      .may_have_no_rows = true,
                                      .has_no_columns = true,
                                      .has_weights = true,
                                      .is_binary = true};
