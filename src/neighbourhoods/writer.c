/* Formats a batch's edges for the ordered writer, a range of them on each worker. */
#include "neighbourhoods/writer.h"

#include "base/memory.h"
#include "base/threads.h"
#include "neighbourhoods/sizes.h"
#include "output/ordered_writer.h"
#include "store/ids.h"

#define BUFFER_BYTES (256 * HW_KIB)
#define MAX_READER_MEMORY (64 * HW_MIB)

enum { MAX_WORKERS = 16, RANGE_EDGES = 8192 };

struct hw_edge_writer {
    const hw_neighbourhood_job *job;
    hw_ordered_writer ordered;
    unsigned workers;
    hw_id_formatter formatters[2][MAX_WORKERS]; /* by hw_layer */
    const hw_neighbourhood_batch *batch;
};

hw_status hw_edge_writer_open(const hw_neighbourhood_job *job, hw_edge_writer **out) {
    hw_context *context = job->dataset->context;
    if (hw_has_ending(job->options.output, ".npy"))
        return hw_fail(context, HW_ERROR_USAGE,
                       "neighbourhoods are written as text, not as .npy; in Python, "
                       "graph.neighbourhoods gives arrays");
    hw_edge_writer *writer = *out = hw_alloc(context, 1, sizeof *writer);
    if (!writer)
        return hw_failure(context);
    writer->job = job;
    writer->workers = (unsigned)hw_min(hw_worker_count(context, 64 * BUFFER_BYTES), MAX_WORKERS);
    writer->ordered = (hw_ordered_writer){.context = context,
                                          .workers = writer->workers,
                                          .buffer_bytes = BUFFER_BYTES,
                                          .spare_bytes = 2 * (HW_ID_ROOM + HW_DECIMAL_ROOM + 8UL)};
    HW_TRY(hw_ordered_writer_init(&writer->ordered));
    HW_TRY(hw_output_open(context, job->options.output, &writer->ordered.output));
    unsigned layers = job->options.metapath ? 2 : 1;
    size_t memory = hw_memory_left(context) / 4 / layers;
    hw_batch_size expected = hw_expected_batch(job);
    double lookups = 0;
    for (size_t hop = 0; hop < job->options.hops; hop++)
        lookups += (double)job->batches * expected.edges[hop];
    for (unsigned layer = 0; layer < layers; layer++)
        HW_TRY(hw_id_formatters_open(job->dataset, (hw_layer)layer, lookups, memory,
                                     hw_min(memory / writer->workers, MAX_READER_MEMORY),
                                     writer->formatters[layer], writer->workers));
    return HW_OK;
}

hw_status hw_edge_writer_close(hw_edge_writer *writer, hw_status status) {
    if (!writer)
        return status;
    hw_context *context = writer->job->dataset->context;
    status = hw_output_close(writer->ordered.output, status);
    for (size_t layer = 0; layer < HW_COUNT(writer->formatters); layer++)
        hw_id_formatters_close(context, writer->formatters[layer], MAX_WORKERS);
    hw_ordered_writer_release(&writer->ordered);
    hw_free(context, writer);
    return status;
}

/* With a metapath the two layers may have the same ids, so each id follows "t:" or "a:". */
static hw_status put_id(const hw_edge_writer *writer, hw_write_buffer *buffer, int64_t position,
                        char after) {
    uint64_t node = (uint64_t)writer->batch->nodes[position];
    uint64_t first_aux = writer->job->dataset->shape.layers[HW_LAYER_TARGET].nodes;
    bool is_aux = node >= first_aux;
    if (writer->job->options.metapath) {
        *buffer->at++ = is_aux ? 'a' : 't';
        *buffer->at++ = ':';
    }
    HW_TRY(
        hw_id_format(&writer->formatters[is_aux ? HW_LAYER_AUX : HW_LAYER_TARGET][buffer->worker],
                     node - (is_aux ? first_aux : 0), &buffer->at));
    *buffer->at++ = after;
    return HW_OK;
}

static hw_status take_range(void *shared, const hw_write_buffer *buffer, bool *found) {
    *found = buffer->batch * RANGE_EDGES < ((const hw_edge_writer *)shared)->batch->edge_count;
    return HW_OK;
}

static hw_status format_range(void *shared, hw_write_buffer *buffer) {
    const hw_edge_writer *writer = shared;
    const hw_neighbourhood_batch *batch = writer->batch;
    uint64_t first = buffer->batch * RANGE_EDGES, hop = 0, hop_end = 0;
    for (uint64_t edge = first; edge < hw_min(first + RANGE_EDGES, batch->edge_count); edge++) {
        while (edge >= hop_end)
            hop_end += batch->edges_per_hop[hop++];
        if (buffer->at >= buffer->full)
            HW_TRY(hw_write_buffer_flush(buffer));
        buffer->at = hw_put_decimal(buffer->at, batch->number);
        *buffer->at++ = '\t';
        buffer->at = hw_put_decimal(buffer->at, hop);
        *buffer->at++ = '\t';
        HW_TRY(put_id(writer, buffer, batch->drawn_by[edge], '\t'));
        HW_TRY(put_id(writer, buffer, batch->neighbours[edge], '\n'));
    }
    return HW_OK;
}

hw_status hw_edge_writer_put(hw_edge_writer *writer, const hw_neighbourhood_batch *batch) {
    writer->batch = batch;
    writer->ordered.workers =
        (unsigned)hw_min(writer->workers, batch->edge_count / RANGE_EDGES + 1);
    return hw_ordered_writer_run(&writer->ordered, take_range, format_range, writer);
}
