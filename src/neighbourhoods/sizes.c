/* Works out the sizes of batches from the fan-outs and the counts in the manifest. */
#include "neighbourhoods/sizes.h"

#include "base/memory.h"
#include "store/reader.h"

#include <inttypes.h>
#include <math.h>

/* A frugal job's reader and small buffers take less than this. */
#define FRUGAL_MEMORY (4.0 * HW_MIB)

static bool draws_repeat(const hw_neighbourhood_job *job, const hw_hop *hop) {
    return job->options.replace && hop->fanout != HW_FANOUT_ALL;
}

hw_batch_size hw_expected_batch(const hw_neighbourhood_job *job) {
    hw_batch_size size = {0};
    double nodes = (double)job->options.batch_size;
    for (size_t i = 0; i < job->options.hops && job->hops[i].edges; i++) {
        const hw_hop *hop = &job->hops[i];
        double degree = (double)hop->edges->items / (double)hop->edges->rows;
        size.nodes[i] = nodes;
        size.edges[i] =
            nodes * fmin((double)hop->fanout, draws_repeat(job, hop) ? INFINITY : degree);
        nodes = fmin(size.edges[i], (double)job->nodes);
    }
    return size;
}

double hw_draw_rate(const hw_neighbourhood_job *job, const hw_batch_size *size, size_t hop) {
    return fmin((double)job->hops[hop].fanout,
                (1.5 * size->edges[hop] + 64) / fmax(size->nodes[hop], 1));
}

static double numbering_bytes(const hw_neighbourhood_job *job, double starts, double edges) {
    return HW_BATCH_NODE_BYTES * (starts + fmin(edges, (double)job->nodes));
}

hw_batch_bytes hw_batch_bytes_of(const hw_neighbourhood_job *job, const hw_batch_size *size) {
    double kept = 0, draft = 0, staggered = 0, edges = 0, early_edges = 0;
    for (size_t hop = 0; hop < job->options.hops; hop++) {
        early_edges = edges;
        edges += size->edges[hop];
        kept += size->nodes[hop] *
                (sizeof(hw_draw_range) + hw_draw_rate(job, size, hop) * job->node_bytes);
        kept += 512; /* the allocator's headers */
        double with_frontier = kept + size->nodes[hop] * (sizeof(int64_t) + sizeof(uint32_t));
        draft = fmax(draft, with_frontier);
        staggered += with_frontier;
    }
    double starts = (double)job->options.batch_size, spare = 1.05;
    return (hw_batch_bytes){
        spare * draft, spare * staggered, spare * numbering_bytes(job, starts, early_edges),
        spare * (numbering_bytes(job, starts, edges) + HW_BATCH_EDGE_BYTES * edges)};
}

/* For each hop, a length that none of its rows exceeds. A row has each node at most once. */
static hw_status find_longest_rows(const hw_neighbourhood_job *job, uint64_t *longest) {
    hw_reader *reader;
    hw_status status = hw_reader_new(job->dataset, HW_READER_MIN_MEMORY, &reader);
    for (size_t i = 0; status == HW_OK && i < job->options.hops && job->hops[i].edges; i++) {
        const hw_section *lengths = job->hops[i].edges->distinct;
        longest[i] = job->hops[i].edges->bound;
        if (lengths)
            status = hw_reader_value(reader, lengths, lengths->rows - 1, &longest[i]);
    }
    hw_reader_free(reader);
    return status;
}

/* The most that a frugal job needs for any batch of that many starts; infinite if such a batch
 * might pass HW_MAX_BATCH_ITEMS. After the starts, which may repeat,
 * each row draws once. */
static double most_bytes(const hw_neighbourhood_job *job, const uint64_t *longest,
                         uint64_t starts) {
    double nodes = (double)starts, frontiers = 0, edges = 0;
    for (size_t i = 0; i < job->options.hops && job->hops[i].edges; i++) {
        const hw_hop *hop = &job->hops[i];
        bool repeats = draws_repeat(job, hop);
        double row = fmin((double)hop->fanout, repeats ? INFINITY : (double)longest[i]);
        double drawn = nodes * row;
        if (!repeats && (i > 0 || !job->options.starts))
            drawn = fmin(drawn, (double)hop->edges->items);
        frontiers += nodes;
        edges += drawn;
        nodes = fmin(drawn, (double)job->nodes);
    }
    if ((double)starts + edges >= (double)HW_MAX_BATCH_ITEMS)
        return INFINITY;
    return FRUGAL_MEMORY + 16 * frontiers + (HW_BATCH_EDGE_BYTES + 1.5 * job->node_bytes) * edges +
           numbering_bytes(job, (double)starts, edges);
}

hw_status hw_fail_large_batch(hw_neighbourhood_job *job, uint64_t number) {
    hw_context *context = job->dataset->context;
    uint64_t longest[HW_MAX_HOPS] = {0};
    HW_TRY(find_longest_rows(job, longest));
    double left = (double)hw_memory_left(context),
           needed = most_bytes(job, longest, job->options.batch_size);
    uint64_t starts = job->options.batch_size / 2;
    while (starts > 0 && most_bytes(job, longest, starts) > left)
        starts /= 2;
    char smaller[64] = "", larger[128] = "";
    if (starts > 0)
        (void)snprintf(smaller, sizeof smaller, ", or --batch-size %" PRIu64, starts);
    /* What is set aside for look-ups of ids grows with the budget, to less than half of it. */
    double factor = job->options.output ? 2 : 1.05;
    if (isfinite(needed))
        (void)snprintf(
            larger, sizeof larger,
            ", or more memory: --memory %.0fM fits the largest batch possible, and less may do",
            ceil(((double)context->memory - left + factor * needed) / HW_MIB) + context->threads);
    atomic_store(&context->over_budget, true);
    return hw_fail(context, HW_ERROR_MEMORY,
                   "batch %" PRIu64 " does not fit the memory budget of %" PRIu64
                   "M%s; give smaller fan-outs%s%s",
                   number, context->memory / HW_MIB,
                   isfinite(needed) ? "" : ", or has 2^31 edges or more", smaller, larger);
}

hw_status hw_check_first_hop(hw_neighbourhood_job *job) {
    const hw_neighbourhood_options *options = &job->options;
    const hw_shape *shape = &job->dataset->shape;
    const hw_hop *hop = job->hops;
    if (job->batches == 0)
        return HW_OK;
    uint64_t number = options->part - 1;
    double starts =
        (double)hw_min(options->batch_size, options->start_count - number * options->batch_size);
    bool all_draw = draws_repeat(job, hop) && !hop->weights &&
                    hop->edges == hw_dataset_edges(job->dataset, HW_LAYER_TARGET) &&
                    shape->layers[HW_LAYER_TARGET].isolated == 0;
    double least = starts * (8 + (all_draw ? HW_BATCH_EDGE_BYTES * (double)hop->fanout : 0));
    return least > (double)hw_memory_left(job->dataset->context) ? hw_fail_large_batch(job, number)
                                                                 : HW_OK;
}
