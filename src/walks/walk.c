/* A job of walks: plans it, runs it cohort by cohort, and reports on it. */
#include "base/memory.h"
#include "base/result.h"
#include "base/threads.h"
#include "engine/engine.h"
#include "walks/kinds.h"
#include "walks/scribe.h"
#include "walks/starts.h"

#include <inttypes.h>
#include <stdio.h>

#define SORT_SECONDS_PER_STEP 40e-9

typedef struct job {
    hw_dataset *dataset;
    hw_walk_options options;
    const hw_walk_kind *kind;
    hw_trail model;
    uint64_t first_walk, walks; /* this share */
    uint64_t *starts;
    char *heading; /* of the file of starts */
    hw_plan plan;
    hw_trail *trails;
    hw_scribe *scribe;
    hw_paths *paths;
    size_t sort_memory; /* 0 unless the paths are sorted */
    hw_engine *engine;
    const char *strategy;
    uint64_t steps, digest;
    double load_seconds;
} job;

static hw_status find_starts(job *walk) {
    hw_context *context = walk->dataset->context;
    const hw_walk_options *options = &walk->options;
    hw_trail *model = &walk->model;
    size_t count = options->starts ? options->start_count : 0;
    model->nodes = hw_dataset_nodes(walk->dataset, HW_LAYER_TARGET);
    if (model->nodes == 0)
        return hw_fail(context, HW_ERROR_UNSUPPORTED, "%s has no target nodes to walk from",
                       walk->dataset->path);
    if (options->starts && (options->starts_file || count == 0))
        return hw_fail(context, HW_ERROR_USAGE, "give either a file of starts, or at least one");
    for (size_t i = 0; i < count; i++)
        if (options->starts[i] >= model->nodes)
            return hw_fail(context, HW_ERROR_USAGE, "there is no node number %" PRIu64,
                           options->starts[i]);
    if (options->starts_file)
        HW_TRY(hw_starts_read(walk->dataset, options->starts_file, &walk->starts, &count,
                              &walk->heading));
    model->starts = options->starts ? options->starts : walk->starts;
    model->start_count = model->starts ? count : model->nodes;
    return HW_OK;
}

static hw_status find_share(job *walk) {
    const hw_walk_options *options = &walk->options;
    uint64_t all = options->walks ? options->walks : walk->model.start_count;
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

static void plan_walks(job *walk) {
    hw_adjacency adjacency = walk->options.undirected ? HW_ADJACENCY_TARGET : HW_ADJACENCY_OUT;
    walk->plan =
        (hw_plan){.views[HW_WALK_VIEW] = {walk->model.nodes,
                                          1,
                                          {hw_dataset_adjacency(walk->dataset, adjacency)}},
                  .view_count = 2,
                  .state_size = walk->kind->program->state_size,
                  .walkers = walk->walks,
                  .moves = (double)walk->walks * ((double)walk->options.length + 1) *
                           walk->kind->moves_per_step,
                  .lanes = hw_lanes(walk->dataset->context, 2 * HW_MIB)};
}

/* A matrix costs no time but leaves room for fewer walkers at once, which out of core can cost far
 * more than sorting their steps. */
static void plan_paths(job *walk) {
    size_t left = hw_memory_left(walk->dataset->context);
    size_t sort_memory = hw_min(hw_max(left / 8, 4 * HW_MIB), 256 * HW_MIB);
    hw_plan with_matrix = walk->plan;
    with_matrix.walker_memory = hw_matrix_row_memory(walk->options.length + 1);
    double sorting =
        hw_engine_forecast(walk->dataset, &walk->plan, left - hw_min(left, sort_memory)) +
        (double)walk->walks * (double)walk->options.length * SORT_SECONDS_PER_STEP;
    if (sorting < hw_engine_forecast(walk->dataset, &with_matrix, left) ||
        with_matrix.walker_memory > left / 2)
        walk->sort_memory = sort_memory;
    else
        walk->plan = with_matrix;
}

static hw_status open_engine(job *walk) {
    hw_context *context = walk->dataset->context;
    uint64_t width = walk->options.length + 1;
    size_t kept = walk->sort_memory ? walk->sort_memory +
                                          (size_t)walk->plan.lanes * HW_LOG_PAIRS * sizeof(hw_pair)
                                    : 0;
    double started = hw_now();
    HW_TRY(hw_memory_charge(context, kept));
    hw_status status = hw_engine_open(walk->dataset, &walk->plan, &walk->engine);
    hw_memory_refund(context, kept);
    HW_TRY(status);
    walk->load_seconds = hw_now() - started;
    walk->strategy = hw_engine_strategy(walk->engine);
    if (walk->sort_memory)
        return hw_paths_in_sorter(context, width, walk->walks, walk->model.nodes, walk->sort_memory,
                                  walk->plan.lanes, &walk->paths);
    return walk->scribe
               ? hw_paths_in_matrix(context, width, hw_engine_cohort(walk->engine), &walk->paths)
               : HW_OK;
}

static hw_status run_cohort(job *walk, uint64_t first, uint64_t count) {
    if (walk->paths)
        hw_paths_begin(walk->paths, first, count);
    for (unsigned lane = 0; lane < walk->plan.lanes; lane++) {
        walk->trails[lane] = walk->model;
        walk->trails[lane].first_walk = walk->first_walk + first;
        if (walk->paths)
            walk->trails[lane].log = hw_paths_log(walk->paths, lane);
    }
    HW_TRY(hw_engine_run(walk->engine, walk->kind->program, count, walk->trails, sizeof(hw_trail)));
    for (unsigned lane = 0; lane < walk->plan.lanes; lane++) {
        hw_path_log_flush(&walk->trails[lane].log);
        walk->steps += walk->trails[lane].steps;
        walk->digest += walk->trails[lane].digest;
    }
    HW_TRY(hw_check(walk->dataset->context));
    return walk->paths && !walk->sort_memory ? hw_scribe_drain(walk->scribe, walk->paths) : HW_OK;
}

static hw_status run_job(job *walk) {
    hw_context *context = walk->dataset->context;
    const hw_walk_options *options = &walk->options;
    walk->model.seed = context->seed;
    walk->model.key = hw_random_stream(context->seed, UINT64_MAX).counter;
    HW_TRY(hw_walk_kind_of(context, options, &walk->kind, &walk->model));
    HW_TRY(find_starts(walk));
    HW_TRY(find_share(walk));
    if (options->output || options->callback)
        HW_TRY(
            hw_scribe_open(walk->dataset, options, walk->first_walk, walk->walks, &walk->scribe));
    plan_walks(walk);
    walk->trails = hw_alloc(context, walk->plan.lanes, sizeof *walk->trails);
    if (!walk->trails)
        return hw_failure(context);
    if (walk->scribe)
        plan_paths(walk);
    HW_TRY(open_engine(walk));
    uint64_t cohort = hw_engine_cohort(walk->engine);
    for (uint64_t first = 0; first < walk->walks; first += cohort)
        HW_TRY(run_cohort(walk, first, hw_min(cohort, walk->walks - first)));
    return walk->sort_memory ? hw_scribe_drain(walk->scribe, walk->paths) : HW_OK;
}

static hw_result *report(const job *walk, double seconds, uint64_t bytes_read) {
    char digest[17];
    (void)snprintf(digest, sizeof digest, "%016" PRIx64, walk->digest);
    hw_result *result = hw_result_new(walk->dataset->context, NULL);
    hw_result_set_count(result, "walks", walk->walks);
    hw_result_set_count(result, "steps", walk->steps);
    hw_result_set_real(result, "seconds", seconds);
    hw_result_set_real(result, "load_seconds", walk->load_seconds);
    hw_result_set_count(result, "bytes_read", bytes_read);
    hw_result_set_text(result, "strategy", walk->strategy);
    hw_result_set_text(result, "digest", digest);
    if (walk->heading)
        hw_result_warn(result,
                       "%s starts with \"%s\", which is no node; it was taken for a heading",
                       walk->options.starts_file, walk->heading);
    if (walk->walks > 0 && walk->steps == 0)
        hw_result_warn(result, "no walk took a step: every start is a node with no edge to follow");
    return result;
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
    status = hw_scribe_close(walk.scribe, status);
    hw_result *result = NULL;
    if (status == HW_OK)
        result = report(&walk, hw_now() - started, atomic_load(&dataset->bytes_read) - read_before);
    hw_free(context, walk.trails);
    hw_free(context, walk.starts);
    hw_free(context, walk.heading);
    return hw_result_finish(context, result, status, out);
}
