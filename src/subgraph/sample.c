/* hw_sample: chooses the nodes, gives their subgraph to a builder, and describes the outcome. */
#include "base/memory.h"
#include "inspect/describe.h"
#include "output/result.h"
#include "report/metadata.h"
#include "subgraph/induce.h"
#include "subgraph/request.h"

/* What choosing and building need, beside the sets of nodes. */
#define WORKING_MEMORY (16 * HW_MIB)

typedef struct sample_job {
    hw_sample_request request;
    hw_subgraph subgraph;
    hw_degree_table degrees;
    hw_builder *builder;
    uint64_t restarts;
    hw_result *result;
} sample_job;

static hw_status allocate_sets(sample_job *job) {
    const hw_dataset *whole = job->subgraph.whole;
    const hw_layer_shape *layers = whole->shape.layers;
    /* A method of `estimate` has a second set of target nodes: those that it can reach. */
    uint64_t bits = layers[HW_LAYER_TARGET].nodes * (job->request.method->name ? 1 : 2) +
                    layers[HW_LAYER_AUX].nodes;
    HW_TRY(hw_memory_require(whole->context, bits / 8 + WORKING_MEMORY,
                             "a sample, which keeps a mark for each node of the whole,"));
    HW_TRY(hw_layer_set_new(whole, HW_LAYER_TARGET, &job->subgraph.nodes[HW_LAYER_TARGET]));
    return hw_layer_set_new(whole, HW_LAYER_AUX, &job->subgraph.nodes[HW_LAYER_AUX]);
}

static void free_sets(hw_subgraph *subgraph) {
    hw_id_set_clear(subgraph->whole->context, &subgraph->nodes[HW_LAYER_TARGET]);
    hw_id_set_clear(subgraph->whole->context, &subgraph->nodes[HW_LAYER_AUX]);
}

static hw_status open_builder(sample_job *job) {
    const hw_dataset *whole = job->subgraph.whole;
    const hw_sample_options *given = &job->request.options;
    const double *box = whole->shape.region;
    bool whole_map = box[0] == -90 && box[1] == -180 && box[2] == 90 && box[3] == 180;
    hw_build_options options = {.size = sizeof options,
                                .shard_size = given->shard_size,
                                .region = whole_map ? NULL : box,
                                .codec = given->codec,
                                .directed = whole->shape.directed};
    return hw_builder_new(whole->context, given->output, &options, &job->builder);
}

static hw_status choose(sample_job *job) {
    const hw_sample_request *request = &job->request;
    hw_dataset *whole = job->subgraph.whole;
    /* The streams from 0 up are those of the chains. */
    hw_selection selection = {.dataset = whole,
                              .options = &request->options,
                              .temp_dir = job->builder->directory,
                              .starts = request->starts,
                              .start_count = request->start_count,
                              .chosen = job->subgraph.nodes[HW_LAYER_TARGET],
                              .wanted = request->nodes,
                              .random = hw_random_stream(whole->context->seed, UINT64_MAX)};
    hw_status status = request->method->choose ? request->method->choose(&selection)
                                               : hw_choose_by_chains(&selection, &request->setting);
    job->restarts = selection.restarts;
    return status;
}

/* A sample's sources are those of the whole, so that generated data stays marked as such, and then
 * the whole itself. */
static hw_status record_sources(const sample_job *job, hw_builder *builder) {
    const hw_dataset *whole = job->subgraph.whole;
    json_t *inherited = json_object_get(whole->provenance, "sources");
    json_t *metadata = hw_metadata_new(whole); /* for its name, without the directories */
    json_t *own = json_pack("{sO ss ss sI sI ss so}", "name", json_object_get(metadata, "dataset"),
                            "role", "sampled", "format", "dataset", "rows",
                            (json_int_t)whole->shape.layers[HW_LAYER_TARGET].nodes, "bytes",
                            (json_int_t)whole->bytes, "checksum", whole->fingerprint, "options",
                            hw_sample_request_record(&job->request, whole->context->seed));
    json_decref(metadata);
    bool done = !json_is_array(inherited) || json_array_extend(builder->dumps, inherited) == 0;
    if (json_array_append_new(builder->dumps, own) != 0 || !done)
        return hw_fail(whole->context, HW_ERROR_MEMORY, "out of memory");
    return HW_OK;
}

/* The builder's hook for when the nodes are numbered. */
static hw_status name_nodes(void *self, hw_builder *builder) {
    sample_job *job = self;
    HW_TRY(hw_induce_ids(&job->subgraph, builder));
    free_sets(&job->subgraph);
    return record_sources(job, builder);
}

static void add_facts(const sample_job *job, const hw_shape *shape) {
    hw_result *result = job->result;
    hw_result_set_text(result, "method", job->request.options.method);
    hw_result_set_count(result, "seed", job->subgraph.whole->context->seed);
    hw_result_set_count(result, "nodes", shape->layers[HW_LAYER_TARGET].nodes);
    hw_result_set_count(result, "edges", shape->layers[HW_LAYER_TARGET].edges);
    hw_result_set_count(result, "restarts", job->restarts);
}

static void warn(const sample_job *job, const hw_shape *shape) {
    const hw_sample_request *request = &job->request;
    hw_sample_request_warn(request, job->result);
    if (job->restarts > 0)
        hw_result_warn(job->result, "%s started again at a random node %s, each time %s",
                       request->options.method, hw_format_count_of(job->restarts, "time").text,
                       request->method->when_restarted);
    if (shape->layers[HW_LAYER_TARGET].edges == 0)
        hw_result_warn(job->result, "the sample has no edges, so no walk can move on it");
}

/* The builder's hook for when the sample is written. The result is made here so that nothing can
 * fail once the sample is in place. */
static hw_status describe(void *self, const hw_builder *builder) {
    sample_job *job = self;
    const hw_dataset *sample = builder->dataset;
    const hw_layer_shape *whole = &job->subgraph.whole->shape.layers[HW_LAYER_TARGET];
    hw_result *result = job->result = hw_result_new(builder->context, hw_degree_columns);
    hw_text_builder summary = {.context = builder->context};
    add_facts(job, &sample->shape);
    hw_text_builder_line(&summary, "sample", "by %s, from %s and %s", job->request.options.method,
                         hw_format_count_of(whole->nodes, "node").text,
                         hw_format_count_of(whole->edges, "edge").text);
    hw_describe_layer(sample, HW_LAYER_TARGET, result, &summary);
    hw_describe_layer(sample, HW_LAYER_AUX, result, &summary);
    hw_describe_links(sample, NULL, result, &summary);
    hw_describe_columns(sample, result, &summary);
    hw_describe_files(sample, builder->path, result, &summary);
    hw_degree_table_describe(&job->degrees, result, &summary);
    hw_text_builder_finish(&summary, result);
    warn(job, &sample->shape);
    return hw_result_finish(builder->context, result, HW_OK, &job->result);
}

static hw_status run(sample_job *job, const hw_sample_options *options) {
    HW_TRY(hw_sample_request_open(&job->request, job->subgraph.whole, options));
    HW_TRY(allocate_sets(job));
    HW_TRY(open_builder(job));
    HW_TRY(choose(job));
    hw_builder *builder = job->builder;
    HW_TRY(hw_induce_edges(&job->subgraph, builder, &job->degrees));
    HW_TRY(hw_induce_values(&job->subgraph, builder));
    /* The dataset keeps the region, but a builder refuses to filter by one without any place. */
    if (builder->log.counts[HW_RECORD_PLACE] == 0)
        builder->options.region = NULL;
    builder->hooks = (hw_commit_hooks){name_nodes, describe, job};
    return hw_builder_commit(builder, NULL);
}

hw_status hw_sample(hw_dataset *dataset, const hw_sample_options *options, hw_result **result) {
    hw_context *context = dataset->context;
    hw_begin(context);
    sample_job job = {.subgraph.whole = dataset, .degrees.context = context};
    hw_status status = run(&job, options);
    hw_builder_free(job.builder);
    hw_free(context, job.degrees.rows);
    free_sets(&job.subgraph);
    hw_free(context, job.request.starts);
    if (status != HW_OK || !result) {
        hw_result_free(job.result);
        job.result = NULL;
    }
    if (result)
        *result = job.result;
    return status;
}
