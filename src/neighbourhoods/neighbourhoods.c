/* hw_neighbourhoods: checks the options, has the batches made, passes each to the callback and the
 * output, and returns the totals. The algorithm is in sample.c. */
#include "base/memory.h"
#include "neighbourhoods/schedule.h"
#include "neighbourhoods/writer.h"
#include "output/result.h"
#include "store/edge_weights.h"
#include "walks/cycle.h"
#include "walks/starts.h"

#include <inttypes.h>

enum { DEFAULT_BATCH_SIZE = 1024 };

typedef struct call {
    hw_neighbourhood_job job;
    hw_walk_cycle cycle;
    hw_starts starts;
    hw_edge_writer *writer;
    hw_result *result;
    uint64_t nodes, edges, digest;
} call;

/* The cycle is a walk's, but a weighted hop reads the weights in place of the alias table. */
static hw_status find_hops(call *self) {
    hw_neighbourhood_job *job = &self->job;
    const hw_neighbourhood_options *options = &job->options;
    hw_dataset *dataset = job->dataset;
    if (!options->fanouts || options->hops == 0 || options->hops > HW_MAX_HOPS)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "give a fan-out for each hop, and from 1 to %d hops", HW_MAX_HOPS);
    hw_walk_options walk = {.metapath = options->metapath,
                            .weighted = options->weighted,
                            .undirected = options->undirected};
    HW_TRY(hw_walk_cycle_init(&self->cycle, dataset, &walk, &job->workload));
    job->nodes = hw_walk_node_count(dataset, &walk);
    job->node_bytes = (unsigned)hw_max((hw_bits_for(hw_max(job->nodes, 1)) + 7) / 8, 1);
    for (size_t i = 0; i < hw_max(options->hops, self->cycle.length); i++) {
        const hw_cycle_step *step = &self->cycle.steps[i % self->cycle.length];
        hw_hop *hop = &job->hops[i];
        *hop = (hw_hop){i < options->hops ? options->fanouts[i] : HW_FANOUT_ALL,
                        step->adjacency,
                        hw_dataset_adjacency(dataset, step->adjacency),
                        step->is_weighted ? hw_weights_section(dataset, step->adjacency) : NULL,
                        step->view,
                        step->first_number,
                        self->cycle.steps[(i + 1) % self->cycle.length].first_number};
        if (hop->fanout == 0)
            return hw_fail(dataset->context, HW_ERROR_USAGE,
                           "the fan-out of hop %zu is 0; give at least 1, or all", i + 1);
        job->workload.views[step->view] =
            (hw_view){step->nodes, hop->weights ? 2 : 1, {hop->edges, hop->weights}};
    }
    return HW_OK;
}

static hw_status find_starts(call *self) {
    hw_dataset *dataset = self->job.dataset;
    hw_neighbourhood_options *options = &self->job.options;
    HW_TRY(hw_starts_find(dataset, HW_GIVEN_STARTS(options), &self->starts, self->result));
    options->starts = self->starts.nodes;
    options->start_count = self->starts.count;
    hw_random random = hw_random_stream(dataset->context->seed, UINT64_MAX);
    self->job.shuffle = hw_shuffle_new(options->start_count, &random);
    return HW_OK;
}

static hw_status find_batches(hw_neighbourhood_job *job) {
    hw_neighbourhood_options *options = &job->options;
    options->batch_size = hw_min(options->batch_size ? options->batch_size : DEFAULT_BATCH_SIZE,
                                 options->start_count);
    if (options->parts == 0)
        options->part = options->parts = 1;
    if (options->part == 0 || options->part > options->parts)
        return hw_fail(job->dataset->context, HW_ERROR_USAGE,
                       "there is no part %" PRIu64 " of %" PRIu64, options->part, options->parts);
    uint64_t all = (options->start_count - 1) / options->batch_size + 1;
    job->batches = options->part > all ? 0 : (all - options->part) / options->parts + 1;
    return HW_OK;
}

static hw_status deliver(void *user, const hw_batch_arrays *arrays) {
    call *self = user;
    const hw_neighbourhood_options *options = &self->job.options;
    self->nodes += arrays->batch.node_count;
    self->edges += arrays->batch.edge_count;
    self->digest += arrays->digest;
    if (options->callback && !options->callback(options->user, &arrays->batch))
        return hw_fail(self->job.dataset->context, HW_ERROR_CANCELLED,
                       "cancelled by the neighbourhood callback");
    return self->writer ? hw_edge_writer_put(self->writer, &arrays->batch) : HW_OK;
}

static hw_status run(call *self, const hw_neighbourhood_options *options) {
    hw_neighbourhood_job *job = &self->job;
    hw_context *context = job->dataset->context;
    HW_TRY(hw_options_copy(context, &job->options, sizeof job->options, options));
    self->result = hw_result_new(context, NULL);
    HW_TRY(hw_check(context));
    HW_TRY(find_hops(self));
    HW_TRY(find_starts(self));
    HW_TRY(find_batches(job));
    /* Less than usual, since from disk the speed is in proportion to the room for batches. */
    if (job->options.callback)
        HW_TRY(hw_dataset_prepare_lookups_in(job->dataset, hw_memory_left(context) / 64));
    if (job->options.output)
        HW_TRY(hw_edge_writer_open(job, &self->writer));
    return hw_make_batches(job, deliver, self);
}

static void fill_result(const call *self, double seconds, uint64_t bytes_read) {
    const hw_neighbourhood_job *job = &self->job;
    hw_result *result = self->result;
    char digest[17];
    (void)snprintf(digest, sizeof digest, "%016" PRIx64, self->digest);
    hw_result_set_count(result, "batches", job->batches);
    hw_result_set_count(result, "nodes", self->nodes);
    hw_result_set_count(result, "edges", self->edges);
    hw_result_set_real(result, "seconds", seconds);
    hw_result_set_count(result, "bytes_read", bytes_read);
    hw_result_set_text(result, "digest", digest);
    if (job->options.metapath)
        hw_result_set_count(result, "first_aux_node",
                            hw_dataset_nodes(job->dataset, HW_LAYER_TARGET));
    hw_walk_cycle_warn(&self->cycle, result);
    if (job->batches > 0 && self->edges == 0)
        hw_result_warn(result,
                       "no neighbour was drawn: every start is a node with no edge to follow");
}

hw_status hw_neighbourhoods(hw_dataset *dataset, const hw_neighbourhood_options *options,
                            hw_result **result) {
    hw_context *context = dataset->context;
    hw_begin(context);
    double started = hw_now();
    uint64_t read_before = atomic_load(&dataset->bytes_read);
    call self = {.job = {.dataset = dataset, .allocating = PTHREAD_MUTEX_INITIALIZER}};
    hw_status status = run(&self, options);
    status = hw_edge_writer_close(self.writer, status);
    if (status == HW_OK)
        fill_result(&self, hw_now() - started, atomic_load(&dataset->bytes_read) - read_before);
    hw_free(context, self.starts.from_file);
    return hw_result_finish(context, self.result, status, result);
}
