/* Formats batches of finished walks, as lines of ids or as rows of a NumPy matrix, for the ordered
 * writer; and passes them to the caller's callback and arrays. */
#include "walks/writer.h"

#include "base/memory.h"
#include "base/threads.h"
#include "output/npy.h"
#include "output/ordered_writer.h"
#include "store/dataset.h"
#include "store/ids.h"
#include "walks/cycle.h"
#include "walks/paths.h"

#include <string.h>

#define BUFFER_BYTES (256 * HW_KIB)
#define MAX_READER_MEMORY (64 * HW_MIB)

enum { MAX_WORKERS = 16, PREFETCH_DISTANCE = 16, TEN_THOUSAND = 10000, MIN_SHARED_CELLS = 1 << 18 };

/* Fills the arrays that the caller's hw_array_callback supplies. Walks count from 0 here, as in a
 * segment. Set the first three fields, and zero the rest. */
typedef struct array_writer {
    const hw_walk_options *options;
    uint64_t first_walk; /* the number that the caller knows walk 0 by */
    size_t item_size;

    uint64_t start, end; /* the current array has the walks from `start` up to `end` */
    void *cells;
} array_writer;

/* Asks for the array that follows the current one, of a job that has `walks` in all. */
static hw_status array_writer_next(array_writer *writer, hw_context *context, uint64_t walks) {
    const hw_walk_options *options = writer->options;
    uint64_t left = walks - writer->end;
    hw_walk_batch batch = {.size = sizeof batch,
                           .first_walk = writer->first_walk + writer->end,
                           .rows = options->batch_size ? hw_min(options->batch_size, left) : left,
                           .columns = options->length + 1,
                           .item_size = writer->item_size};
    writer->start = writer->end;
    writer->end += batch.rows;
    writer->cells = options->array_callback(options->user, &batch);
    return writer->cells ? HW_OK
                         : hw_fail(context, HW_ERROR_CANCELLED, "cancelled by the array callback");
}

/* Copies a segment of a walk that the current array holds. Safe from several threads at once. */
static void array_writer_put(const array_writer *writer, const hw_path_segment *segment) {
    const uint64_t *nodes = segment->nodes;
    const size_t count = segment->count, item_size = writer->item_size;
    uint64_t width = writer->options->length + 1;
    void *cells = (char *)writer->cells +
                  ((segment->walk - writer->start) * width + segment->first_step) * item_size;
    if (item_size == sizeof *nodes)
        memcpy(cells, nodes, count * sizeof *nodes);
    else
        for (size_t i = 0; i < count; i++)
            ((int32_t *)cells)[i] = (int32_t)nodes[i];
    if (segment->ends)
        memset((char *)cells + count * item_size, 0xff,
               (width - segment->first_step - count) * item_size);
}

struct hw_walk_writer {
    hw_dataset *dataset;
    const hw_walk_options *options;
    uint64_t first_walk, walks;
    hw_paths *paths;
    hw_ordered_writer ordered;
    hw_path_batch *batches; /* one for each worker */
    size_t cell_size;       /* in a NumPy matrix; 0 for text */
    array_writer array;
    uint64_t walks_taken; /* whose last segment has been taken from `paths` */

    /* For text. */
    char separator;
    hw_id_formatter formatters[2][MAX_WORKERS]; /* by hw_layer */
    uint32_t four_digits[TEN_THOUSAND]; /* of each index, as hw_eight_digits lays them out */
};

static hw_status start_text(hw_walk_writer *writer) {
    hw_dataset *dataset = writer->dataset;
    unsigned layers = writer->options->metapath ? 2 : 1;
    writer->separator = ' ';
    for (uint64_t i = 0; i < TEN_THOUSAND; i++)
        writer->four_digits[i] = (uint32_t)(hw_eight_digits(i) >> 32);
    unsigned workers = writer->ordered.workers;
    size_t memory = hw_memory_left(dataset->context) / 3 / layers;
    double lookups = (double)writer->walks * ((double)writer->options->length + 1);
    for (unsigned layer = 0; layer < layers; layer++) {
        if (dataset->shape.layers[layer].spaced_ids)
            writer->separator = '\t';
        HW_TRY(hw_id_formatters_open(dataset, (hw_layer)layer, lookups, memory,
                                     hw_min(memory / workers, MAX_READER_MEMORY),
                                     writer->formatters[layer], workers));
    }
    return HW_OK;
}

static hw_status open_output(hw_walk_writer *writer) {
    const char *path = writer->options->output;
    HW_TRY(hw_output_open(writer->dataset->context, path, &writer->ordered.output));
    if (!hw_has_ending(path, ".npy"))
        return start_text(writer);
    writer->cell_size = hw_npy_node_size(hw_walk_node_count(writer->dataset, writer->options));
    char header[HW_NPY_HEADER_BYTES];
    hw_npy_header(header, 'i', writer->cell_size, writer->walks, writer->options->length + 1);
    return hw_output_write(writer->ordered.output, header, sizeof header);
}

hw_status hw_walk_writer_open(hw_dataset *dataset, const hw_walk_options *options,
                              uint64_t first_walk, uint64_t walks, hw_walk_writer **out) {
    hw_context *context = dataset->context;
    hw_walk_writer *writer = *out = hw_alloc(context, 1, sizeof *writer);
    if (!writer)
        return hw_failure(context);
    *writer = (hw_walk_writer){
        .dataset = dataset, .options = options, .first_walk = first_walk, .walks = walks};
    /* Several workers take at most a sixteenth of the memory. A callback needs its calls in order,
     * and a small array does not repay starting a thread, so each has one worker. */
    uint64_t rows = options->batch_size ? hw_min(options->batch_size, walks) : walks;
    bool small_arrays = (options->batch_size > 0 || !options->output) &&
                        rows < MIN_SHARED_CELLS / (options->length + 1);
    unsigned affordable = hw_worker_count(context, 16 * (sizeof(hw_path_batch) + BUFFER_BYTES));
    unsigned workers =
        options->callback || small_arrays ? 1 : (unsigned)hw_min(affordable, MAX_WORKERS);
    writer->ordered = (hw_ordered_writer){.context = context,
                                          .workers = workers,
                                          .buffer_bytes = options->output ? BUFFER_BYTES : 0,
                                          .spare_bytes = HW_ID_ROOM + 16};
    HW_TRY(hw_ordered_writer_init(&writer->ordered));
    writer->batches = hw_scratch_alloc(context, workers, sizeof *writer->batches);
    if (!writer->batches)
        return hw_failure(context);
    if (options->callback)
        HW_TRY(hw_dataset_prepare_lookups(dataset));
    if (options->output)
        HW_TRY(open_output(writer));
    writer->array = (array_writer){
        options, first_walk, .item_size = hw_npy_node_size(hw_walk_node_count(dataset, options))};
    return options->array_callback ? array_writer_next(&writer->array, context, walks) : HW_OK;
}

hw_status hw_walk_writer_close(hw_walk_writer *writer, hw_status status) {
    if (!writer)
        return status;
    hw_context *context = writer->dataset->context;
    status = hw_output_close(writer->ordered.output, status);
    for (size_t layer = 0; layer < HW_COUNT(writer->formatters); layer++)
        hw_id_formatters_close(context, writer->formatters[layer], MAX_WORKERS);
    hw_ordered_writer_release(&writer->ordered);
    hw_scratch_free(context, writer->batches);
    hw_free(context, writer);
    return status;
}

/* The usual case, dense ids below 10^8: a table saves most of hw_put_decimal's work. */
static void write_short_ids(const uint32_t *four_digits, uint32_t first_id,
                            const hw_path_segment *segment, hw_write_buffer *buffer) {
    _Static_assert(HW_PATH_BATCH_NODES * 9 <= BUFFER_BYTES, "a whole batch fits the buffer");
    char *at = buffer->at;
    for (const uint64_t *node = segment->nodes, *end = node + segment->count; node < end; node++) {
        uint32_t id = first_id + (uint32_t)*node;
        uint64_t digits = four_digits[id / TEN_THOUSAND] | (uint64_t)four_digits[id % TEN_THOUSAND]
                                                               << 32;
        unsigned leading_zeros = (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
        hw_store64(at, (digits | UINT64_C(0x3030303030303030)) >> leading_zeros * 8);
        at += 9 - leading_zeros;
        at[-1] = ' ';
    }
    buffer->at = at;
}

static hw_status write_any_ids(const hw_walk_writer *writer, const hw_path_segment *segment,
                               hw_write_buffer *buffer) {
    /* Local copies, which the stores through `at` cannot alias. */
    const hw_id_formatter formatter = writer->formatters[HW_LAYER_TARGET][buffer->worker];
    const uint64_t *nodes = segment->nodes;
    const size_t count = segment->count;
    const char separator = writer->separator;
    char *at = buffer->at;
    for (size_t i = 0; i < count; i++) {
        if (at >= buffer->full) {
            buffer->at = at;
            HW_TRY(hw_write_buffer_flush(buffer));
            at = buffer->at;
        }
        if (formatter.cells)
            __builtin_prefetch(&formatter.cells[nodes[hw_min(i + PREFETCH_DISTANCE, count - 1)]]);
        HW_TRY(hw_id_format(&formatter, nodes[i], &at));
        *at++ = separator;
    }
    buffer->at = at;
    return HW_OK;
}

/* The two layers may have the same ids, so each id follows "t:" or "a:". */
static hw_status write_layered_ids(const hw_walk_writer *writer, const hw_path_segment *segment,
                                   hw_write_buffer *buffer) {
    uint64_t first_aux = writer->dataset->shape.layers[HW_LAYER_TARGET].nodes;
    for (size_t i = 0; i < segment->count; i++) {
        if (buffer->at >= buffer->full)
            HW_TRY(hw_write_buffer_flush(buffer));
        bool is_aux = segment->nodes[i] >= first_aux;
        *buffer->at++ = is_aux ? 'a' : 't';
        *buffer->at++ = ':';
        HW_TRY(hw_id_format(
            &writer->formatters[is_aux ? HW_LAYER_AUX : HW_LAYER_TARGET][buffer->worker],
            segment->nodes[i] - (is_aux ? first_aux : 0), &buffer->at));
        *buffer->at++ = writer->separator;
    }
    return HW_OK;
}

/* Each id is followed by a separator, and a walk's last one becomes a newline. */
static hw_status write_text(const hw_walk_writer *writer, const hw_path_segment *segment,
                            hw_write_buffer *buffer) {
    const hw_ids *ids = &writer->formatters[HW_LAYER_TARGET][buffer->worker].ids;
    if (writer->options->metapath)
        HW_TRY(write_layered_ids(writer, segment, buffer));
    else if (!ids->section && ids->first_id + ids->nodes <= (uint64_t)TEN_THOUSAND * TEN_THOUSAND)
        write_short_ids(writer->four_digits, (uint32_t)ids->first_id, segment, buffer);
    else
        HW_TRY(write_any_ids(writer, segment, buffer));
    if (segment->ends)
        buffer->at[-1] = '\n';
    return HW_OK;
}

/* Node numbers, and -1 from a dead end to the end of the row. */
static hw_status write_cells(const hw_walk_writer *writer, const hw_path_segment *segment,
                             hw_write_buffer *buffer) {
    uint64_t cells =
        segment->ends ? writer->options->length + 1 - segment->first_step : segment->count;
    for (uint64_t i = 0; i < cells; i++) {
        if (buffer->at >= buffer->full)
            HW_TRY(hw_write_buffer_flush(buffer));
        hw_store64(buffer->at, i < segment->count ? segment->nodes[i] : UINT64_MAX);
        buffer->at += writer->cell_size;
    }
    return HW_OK;
}

static hw_status take_batch(void *shared, const hw_write_buffer *buffer, bool *found) {
    hw_walk_writer *writer = shared;
    hw_path_batch *batch = &writer->batches[buffer->worker];
    HW_TRY(hw_paths_next(writer->paths, writer->array.cells ? writer->array.end : writer->walks,
                         batch));
    if (batch->count > 0) {
        const hw_path_segment *last = &batch->segments[batch->count - 1];
        writer->walks_taken = last->walk + last->ends;
    }
    *found = batch->count > 0;
    return HW_OK;
}

static hw_status deliver_batch(void *shared, hw_write_buffer *buffer) {
    const hw_walk_writer *writer = shared;
    const hw_walk_options *options = writer->options;
    const hw_path_batch *batch = &writer->batches[buffer->worker];
    for (size_t i = 0; i < batch->count; i++) {
        const hw_path_segment *segment = &batch->segments[i];
        if (options->callback &&
            !options->callback(options->user, writer->first_walk + segment->walk,
                               segment->first_step, segment->nodes, segment->count))
            return hw_fail(writer->dataset->context, HW_ERROR_CANCELLED,
                           "cancelled by the walk callback");
        if (writer->array.cells)
            array_writer_put(&writer->array, segment);
        if (options->output)
            HW_TRY(writer->cell_size ? write_cells(writer, segment, buffer)
                                     : write_text(writer, segment, buffer));
    }
    return HW_OK;
}

hw_status hw_walk_writer_drain(hw_walk_writer *writer, hw_paths *paths) {
    writer->paths = paths;
    for (;;) {
        HW_TRY(hw_ordered_writer_run(&writer->ordered, take_batch, deliver_batch, writer));
        bool array_is_full = writer->array.cells && writer->walks_taken == writer->array.end;
        if (!array_is_full || writer->walks_taken == writer->walks)
            return HW_OK;
        HW_TRY(array_writer_next(&writer->array, writer->dataset->context, writer->walks));
    }
}
