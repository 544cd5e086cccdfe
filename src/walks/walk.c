/* hw_walk: checks the options, runs the walks on the engine batch by batch, passes their paths to
 * the writer, and returns the totals. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/engine.h"
#include "output/output.h"
#include "output/result.h"
#include "walks/kind.h"
#include "walks/starts.h"
#include "walks/weighted.h"
#include "walks/writer.h"

#include <inttypes.h>
#include <stdio.h>

#define SORT_SECONDS_PER_STEP 40e-9

typedef struct job {
    hw_dataset *dataset;
    hw_walk_options options;
    const hw_walk_kind *kind;
    hw_walk_cycle cycle;
    hw_program program;
    hw_walk_context prototype;  /* copied to each worker's context before a batch */
    uint64_t first_walk, walks; /* of the part that this call runs */
    hw_starts starts;
    hw_result *result;
    hw_workload workload;
    hw_walk_context *contexts;  /* one for each worker */
    hw_linear_drawer **drawers; /* likewise, with weights */
    hw_walk_writer *writer;
    hw_paths *paths;
    size_t sort_memory; /* 0 unless the paths are sorted */
    hw_engine *engine;
    const char *strategy;
    uint64_t steps, digest;
    double load_seconds;
} job;

static hw_status find_starts(job *walk) {
    hw_context *context = walk->dataset->context;
    hw_walk_context *prototype = &walk->prototype;
    prototype->nodes = hw_dataset_nodes(walk->dataset, HW_LAYER_TARGET);
    if (walk->kind->max_nodes && prototype->nodes > walk->kind->max_nodes)
        return hw_fail(context, HW_ERROR_UNSUPPORTED, "%s walks at most %" PRIu64 " nodes",
                       walk->kind->info.name, walk->kind->max_nodes);
    HW_TRY(hw_starts_find(walk->dataset, HW_GIVEN_STARTS(&walk->options), &walk->starts,
                          walk->result));
    prototype->starts = walk->starts.nodes;
    prototype->start_count = walk->starts.count;
    return HW_OK;
}

static hw_status find_part(job *walk) {
    const hw_walk_options *options = &walk->options;
    uint64_t all = options->walks ? options->walks : walk->prototype.start_count;
    uint64_t parts = options->parts ? options->parts : 1, part = options->parts ? options->part : 1;
    if (part == 0 || part > parts)
        return hw_fail(walk->dataset->context, HW_ERROR_USAGE,
                       "there is no part %" PRIu64 " of %" PRIu64, part, parts);
    if (all > (UINT64_C(1) << 62) / (options->length + 1))
        return hw_fail(walk->dataset->context, HW_ERROR_USAGE,
                       "a job of walks has at most 2^62 steps");
    walk->first_walk = (uint64_t)((hw_uint128)all * (part - 1) / parts);
    walk->walks = (uint64_t)((hw_uint128)all * part / parts) - walk->first_walk;
    return HW_OK;
}

/* Finds the cycle, and the fastest program that can follow it. */
static hw_status choose_program(job *walk) {
    const hw_walk_kind *kind = walk->prototype.kind = walk->kind;
    const hw_walk_cycle *cycle = walk->prototype.cycle = &walk->cycle;
    HW_TRY(hw_walk_cycle_init(&walk->cycle, walk->dataset, &walk->options, &walk->workload));
    walk->prototype.form = cycle->steps[0].form;
    bool is_paired = !walk->options.metapath && cycle->steps[0].form.alias_bits > 0;
    if (cycle->length == 1 && !cycle->is_weighted)
        walk->program = *kind->program;
    else if (is_paired && kind->weighted_program)
        walk->program = *kind->weighted_program;
    else
        walk->program = hw_adapted_program(kind);
    if (is_paired && kind->weighted_loop)
        walk->program.interleave = kind->weighted_loop;
    return HW_OK;
}

/* Sets all but the views. A weighted draw takes one move more. */
static void set_workload(job *walk) {
    hw_workload *workload = &walk->workload;
    double moves_per_step = walk->kind->moves_per_step;
    for (uint32_t i = 0; i < walk->cycle.length; i++)
        moves_per_step += walk->cycle.steps[i].is_weighted / (double)walk->cycle.length;
    workload->state_size = walk->program.state_size;
    workload->walkers = walk->cycle.is_weighted ? hw_min(walk->walks, HW_AWAITS_ITEM) : walk->walks;
    workload->moves = (double)walk->walks * ((double)walk->options.length + 1) * moves_per_step;
    workload->workers =
        hw_worker_count(walk->dataset->context, (walk->cycle.is_weighted ? 4 : 2) * HW_MIB);
    workload->presampling = walk->options.presample     ? HW_PRESAMPLE_ON
                            : walk->kind->searches_rows ? HW_PRESAMPLE_NEVER
                                                        : HW_PRESAMPLE_POSSIBLE;
}

static hw_status allocate_workers(job *walk) {
    hw_context *context = walk->dataset->context;
    unsigned workers = walk->workload.workers;
    walk->contexts = hw_alloc(context, workers, sizeof *walk->contexts);
    if (walk->cycle.is_weighted)
        walk->drawers = hw_alloc(context, workers, sizeof(hw_linear_drawer *));
    for (unsigned worker = 0; walk->drawers && worker < workers; worker++)
        HW_TRY(hw_linear_drawer_new(walk->dataset, &walk->drawers[worker]));
    return walk->contexts ? hw_check(context) : hw_failure(context);
}

/* Paths are put in order either in a matrix or by sorting (paths.h). A matrix costs no time, but
 * leaves room for fewer walkers in a batch, which out of core can cost far more than the sort. */
static void choose_path_storage(job *walk) {
    size_t left = hw_memory_left(walk->dataset->context);
    size_t sort_memory = hw_min(hw_max(left / 8, 4 * HW_MIB), 256 * HW_MIB);
    hw_workload with_matrix = walk->workload;
    with_matrix.walker_memory = hw_paths_row_memory(walk->options.length + 1);
    double sorting =
        hw_engine_forecast(walk->dataset, &walk->workload, left - hw_min(left, sort_memory)) +
        (double)walk->walks * (double)walk->options.length * SORT_SECONDS_PER_STEP;
    if (sorting < hw_engine_forecast(walk->dataset, &with_matrix, left) ||
        with_matrix.walker_memory > left / 2)
        walk->sort_memory = sort_memory;
    else
        walk->workload = with_matrix;
}

/* Opens the engine with the sort's memory held back from it, and then the storage for paths. */
static hw_status open_engine(job *walk) {
    hw_context *context = walk->dataset->context;
    uint64_t width = walk->options.length + 1;
    size_t reserved = walk->sort_memory
                          ? walk->sort_memory +
                                (size_t)walk->workload.workers * HW_PATH_LOG_PAIRS * sizeof(hw_pair)
                          : 0;
    double started = hw_now();
    HW_TRY(hw_memory_charge(context, reserved));
    hw_status status = hw_engine_open(walk->dataset, &walk->workload, &walk->engine);
    hw_memory_refund(context, reserved);
    HW_TRY(status);
    walk->load_seconds = hw_now() - started;
    walk->strategy = hw_engine_strategy(walk->engine);
    if (walk->sort_memory)
        return hw_paths_new_sorter(context, width, walk->walks,
                                   hw_walk_node_count(walk->dataset, &walk->options),
                                   walk->sort_memory, walk->workload.workers, &walk->paths);
    return walk->writer
               ? hw_paths_new_matrix(context, width, hw_engine_batch(walk->engine), &walk->paths)
               : HW_OK;
}

static hw_status run_batch(job *walk, uint64_t first, uint64_t count) {
    if (walk->paths)
        hw_paths_begin(walk->paths, first, count);
    for (unsigned worker = 0; worker < walk->workload.workers; worker++) {
        walk->contexts[worker] = walk->prototype;
        walk->contexts[worker].drawer = walk->drawers ? walk->drawers[worker] : NULL;
        walk->contexts[worker].first_walk = walk->first_walk + first;
        if (walk->paths)
            walk->contexts[worker].log = hw_paths_log(walk->paths, worker);
    }
    HW_TRY(hw_engine_run(walk->engine, &walk->program, count, walk->contexts,
                         sizeof(hw_walk_context)));
    for (unsigned worker = 0; worker < walk->workload.workers; worker++) {
        hw_path_log_flush(&walk->contexts[worker].log);
        walk->steps += walk->contexts[worker].steps;
        walk->digest += walk->contexts[worker].digest;
    }
    HW_TRY(hw_check(walk->dataset->context));
    return walk->paths && !walk->sort_memory ? hw_walk_writer_drain(walk->writer, walk->paths)
                                             : HW_OK;
}

static hw_status run_job(job *walk) {
    hw_context *context = walk->dataset->context;
    const hw_walk_options *options = &walk->options;
    walk->result = hw_result_new(context, NULL);
    HW_TRY(hw_check(context));
    walk->prototype.seed = context->seed;
    walk->prototype.hashed_seed = hw_random_stream(context->seed, UINT64_MAX).counter;
    HW_TRY(hw_walk_kind_of(context, options, &walk->kind, walk->prototype.constants));
    if (options->length == 0 || options->length >= UINT32_MAX)
        return hw_fail(context, HW_ERROR_USAGE, "a walk's length must be from 1 to 4294967294");
    walk->prototype.length = (uint32_t)options->length;
    walk->prototype.symmetric = options->undirected || !walk->dataset->shape.directed;
    HW_TRY(find_starts(walk));
    HW_TRY(find_part(walk));
    HW_TRY(choose_program(walk));
    if (options->output || options->callback || options->array_callback)
        HW_TRY(hw_walk_writer_open(walk->dataset, options, walk->first_walk, walk->walks,
                                   &walk->writer));
    set_workload(walk);
    HW_TRY(allocate_workers(walk));
    if (walk->writer)
        choose_path_storage(walk);
    HW_TRY(open_engine(walk));
    hw_engine_start_group(walk->engine, walk->first_walk);
    uint64_t batch = hw_engine_batch(walk->engine);
    for (uint64_t first = 0; first < walk->walks; first += batch)
        HW_TRY(run_batch(walk, first, hw_min(batch, walk->walks - first)));
    return walk->sort_memory ? hw_walk_writer_drain(walk->writer, walk->paths) : HW_OK;
}

static void fill_result(const job *walk, double seconds, uint64_t bytes_read) {
    char digest[17];
    (void)snprintf(digest, sizeof digest, "%016" PRIx64, walk->digest);
    hw_result *result = walk->result;
    hw_result_set_count(result, "walks", walk->walks);
    hw_result_set_count(result, "steps", walk->steps);
    hw_result_set_real(result, "seconds", seconds);
    hw_result_set_real(result, "load_seconds", walk->load_seconds);
    hw_result_set_count(result, "bytes_read", bytes_read);
    hw_result_set_text(result, "strategy", walk->strategy);
    hw_result_set_text(result, "digest", digest);
    if (walk->options.metapath)
        hw_result_set_count(result, "first_aux_node", walk->prototype.nodes);
    hw_walk_cycle_warn(&walk->cycle, result);
    if (hw_has_ending(walk->options.output, ".npy.gz") ||
        hw_has_ending(walk->options.output, ".npy.zst"))
        hw_result_warn(result,
                       "%s holds compressed text, not a NumPy matrix; only a name that ends in "
                       ".npy gives a matrix",
                       walk->options.output);
    if (walk->walks > 0 && walk->steps == 0)
        hw_result_warn(result, "no walk took a step: every start is a node with no edge to follow");
}

hw_status hw_walk(hw_dataset *dataset, const hw_walk_options *options, hw_result **out) {
    hw_context *context = dataset->context;
    hw_begin(context);
    double started = hw_now();
    uint64_t read_before = atomic_load(&dataset->bytes_read);
    job walk = {.dataset = dataset};
    hw_status status = hw_options_copy(context, &walk.options, sizeof walk.options, options);
    if (status == HW_OK)
        status = run_job(&walk);
    hw_engine_free(walk.engine);
    hw_paths_free(walk.paths);
    status = hw_walk_writer_close(walk.writer, status);
    if (status == HW_OK)
        fill_result(&walk, hw_now() - started, atomic_load(&dataset->bytes_read) - read_before);
    for (unsigned worker = 0; walk.drawers && worker < walk.workload.workers; worker++)
        hw_linear_drawer_free(walk.drawers[worker]);
    hw_free(context, walk.drawers);
    hw_free(context, walk.contexts);
    hw_free(context, walk.starts.from_file);
    return hw_result_finish(context, walk.result, status, out);
}
