/* Joins a method, the statistics and the engine, and shares the memory among them. */
#include "stats/runner.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/node_set.h"

/* With the data resident, a larger batch only pushes the chains' sums out of the cache. */
#define RESIDENT_CHAINS_PER_WORKER 256

/* The least memory that the engine needs. Clustering and probes take half of what is left, so they
 * double this. */
#define MIN_ENGINE_MEMORY (4 * HW_MIB)

double hw_runner_moves(const hw_dataset *dataset, const hw_setting *setting) {
    const hw_shape *shape = &dataset->shape;
    double samples = (double)setting->budget;
    if (setting->in_draws)
        samples *= (double)shape->links / (double)shape->layers[HW_LAYER_AUX].linked;
    samples += (double)setting->chains * (double)(setting->burn_in + setting->extra_starts);
    return samples * setting->method->moves;
}

bool hw_runner_can_share(const hw_setting *one, const hw_setting *other) {
    return one->method == other->method && hw_setting_reach(one, one->method->starts) ==
                                               hw_setting_reach(other, other->method->starts);
}

/* Lays out a chain's block of sums: its bins, their counts, its tail of the sample log, its
 * sums of probes, and the method's scratch. */
static void lay_out_sums(hw_runner *runner, const hw_runner_request *request) {
    size_t bins = hw_all_bins(request->statistics), words = bins;
    runner->accumulator =
        (hw_accumulator){.statistics = request->statistics, .sample_log = request->sample_log};
    if (request->counts) {
        runner->accumulator.counts = words;
        words += bins;
    }
    if (request->sample_log) {
        runner->accumulator.tail = words;
        words += sizeof(hw_sample_log_tail) / sizeof(double);
    }
    if (hw_probe_words(request->statistics)) {
        runner->accumulator.probe_sums = words += words % 2;
        words += hw_probe_words(request->statistics);
    }
    runner->prototype.scratch = words;
    words += request->setting->scratch_words;
    /* An odd number of whole cache lines, so that the chains' busiest bins spread over all the
     * cache's sets. */
    runner->stride = runner->prototype.stride = ((words + 7) / 8 | 1) * 8;
}

static hw_status prepare_prototype(hw_runner *runner, const hw_runner_request *request) {
    hw_dataset *dataset = runner->dataset;
    const hw_statistics *statistics = request->statistics;
    const hw_setting *setting = request->setting;
    hw_sampler_context *sampler = &runner->prototype;
    sampler->context = dataset->context;
    sampler->accumulate = hw_accumulate;
    if (statistics->measure_count == 1 && !statistics->groups &&
        hw_measure_is_degree(statistics, statistics->measures) && !request->counts &&
        !request->sample_log && !setting->linked_only && setting->burn_in == 0) {
        sampler->degree_bins = statistics->measures->degree_bins;
        sampler->degree_limit = statistics->measures->degree_limit;
    }
    if (setting->method->draws_aux)
        HW_TRY(hw_node_set_open_aux(dataset, &sampler->aux_nodes, &runner->redraws));
    return hw_node_set_open(dataset, HW_LAYER_TARGET,
                            hw_setting_reach(setting, setting->method->starts), &sampler->starts);
}

static bool keeps_coefficients(const hw_statistics *statistics) {
    return hw_statistics_measure_of(statistics, &hw_clustering_statistic) &&
           !hw_clustering_is_sampled(statistics->dataset);
}

/* How many page caches each worker needs besides the engine's. */
static unsigned own_caches(const hw_statistics *statistics) {
    return (unsigned)keeps_coefficients(statistics) + (hw_probe_words(statistics) > 0);
}

static hw_status make_workers(hw_runner *runner, const hw_workload *workload) {
    hw_context *context = runner->dataset->context;
    const hw_statistics *statistics = runner->accumulator.statistics;
    unsigned caches = own_caches(statistics);
    unsigned count = (unsigned)hw_min(
        workload->walkers,
        hw_worker_count(context, caches ? 2 * caches * HW_CLUSTERING_MIN_MEMORY : 64 * HW_KIB));
    runner->samplers = hw_alloc(context, count, sizeof *runner->samplers);
    runner->accumulators = hw_alloc(context, count, sizeof *runner->accumulators);
    if (!runner->samplers || !runner->accumulators)
        return HW_ERROR_MEMORY;
    runner->worker_count = count;
    size_t share = hw_memory_left(context) / 2 / count / hw_max(caches, 1);
    if (runner->accumulator.probe_sums)
        HW_TRY(
            hw_probes_new(statistics, count, share, workload->moves, &runner->accumulator.probes));
    for (unsigned i = 0; i < count; i++) {
        runner->accumulators[i] = runner->accumulator;
        runner->accumulators[i].thread = i;
        runner->accumulators[i].sampler = &runner->samplers[i];
        if (keeps_coefficients(statistics))
            HW_TRY(hw_clustering_new(runner->dataset, share, &runner->accumulators[i].clustering));
    }
    return HW_OK;
}

static uint64_t runs_at_once(const hw_runner_request *request) {
    const hw_setting *setting = request->setting;
    return setting->presample ? hw_min(request->runs, hw_presample_group_runs(setting->chains))
                              : request->runs;
}

static hw_status open_engine(hw_runner *runner, const hw_runner_request *request) {
    const hw_setting *setting = request->setting;
    hw_workload workload = {
        .state_size = setting->method->program->state_size,
        .walkers = runs_at_once(request) * setting->chains,
        .presampling = setting->presample                ? HW_PRESAMPLE_ON
                       : setting->method->draws_no_items ? HW_PRESAMPLE_NEVER
                                                         : HW_PRESAMPLE_POSSIBLE,
        .moves = request->moves,
        .walker_memory = request->runs > 1 ? runner->stride * sizeof(double) : 0};
    hw_add_target_property(&workload, runner->dataset, HW_SECTION_TARGET);
    if (setting->method->add_views)
        setting->method->add_views(runner->dataset, &workload);
    HW_TRY(hw_accumulator_add_properties(&runner->accumulator, setting->linked_only, &workload));
    HW_TRY(make_workers(runner, &workload));
    workload.workers = runner->worker_count;
    HW_TRY(hw_engine_open(runner->dataset, &workload, &runner->engine));
    runner->strategy = hw_engine_strategy(runner->engine);
    return HW_OK;
}

uint64_t hw_runner_memory(const hw_runner_request *request) {
    hw_runner runner = {0};
    lay_out_sums(&runner, request);
    return request->setting->chains * runner.stride * sizeof(double) + MIN_ENGINE_MEMORY +
           own_caches(request->statistics) * MIN_ENGINE_MEMORY;
}

hw_status hw_runner_open(hw_runner *runner, const hw_runner_request *request) {
    *runner = (hw_runner){.dataset = request->statistics->dataset};
    hw_context *context = runner->dataset->context;
    uint64_t chains = request->setting->chains;
    lay_out_sums(runner, request);
    HW_TRY(prepare_prototype(runner, request));
    /* One run must fit, even if the engine's batch is smaller than that. */
    size_t run_bytes = chains * runner->stride * sizeof(double);
    HW_TRY(hw_memory_charge(context, run_bytes));
    hw_status status = open_engine(runner, request);
    hw_memory_refund(context, run_bytes);
    HW_TRY(status);
    uint64_t batch = hw_engine_batch(runner->engine);
    if (strcmp(runner->strategy, "resident") == 0)
        batch = hw_min(batch, (uint64_t)runner->worker_count * RESIDENT_CHAINS_PER_WORKER);
    runner->capacity = hw_max(1, hw_min(request->runs, batch / chains));
    runner->sums = hw_alloc(context, runner->capacity, run_bytes);
    return runner->sums ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status run_batch(hw_runner *runner, uint64_t count, hw_sampling_cost *cost) {
    for (unsigned i = 0; i < runner->worker_count; i++) {
        runner->samplers[i] = runner->prototype;
        runner->samplers[i].accumulator = &runner->accumulators[i];
    }
    HW_TRY(hw_engine_run(runner->engine, runner->prototype.setting.method->program, count,
                         runner->samplers, sizeof *runner->samplers));
    HW_TRY(hw_accumulator_finish(runner->accumulators, count));
    for (unsigned i = 0; i < runner->worker_count; i++)
        hw_cost_add(cost, &runner->samplers[i].cost);
    return hw_check(runner->dataset->context);
}

hw_status hw_runner_run(hw_runner *runner, const hw_setting *setting, uint64_t first,
                        uint64_t count, hw_sampling_cost *cost) {
    hw_sampler_context *prototype = &runner->prototype;
    prototype->setting = *setting;
    hw_engine_start_group(runner->engine, first);
    uint64_t chains = count * setting->chains, batch = hw_engine_batch(runner->engine);
    for (uint64_t done = 0; done < chains; done += hw_min(batch, chains - done)) {
        prototype->first_chain = first * setting->chains + done;
        prototype->sums = runner->sums + done * runner->stride;
        HW_TRY(run_batch(runner, hw_min(batch, chains - done), cost));
    }
    if (!setting->method->info.takes_draws)
        cost->samples += count * setting->budget;
    return HW_OK;
}

void hw_runner_free_engine(hw_runner *runner) {
    if (!runner->dataset)
        return;
    hw_context *context = runner->dataset->context;
    hw_engine_free(runner->engine);
    for (unsigned i = 0; i < runner->worker_count; i++)
        hw_clustering_free(runner->accumulators[i].clustering);
    hw_probes_free(runner->accumulator.probes);
    runner->accumulator.probes = NULL;
    hw_free(context, runner->accumulators);
    hw_free(context, runner->samplers);
    hw_free(context, runner->prototype.starts.list);
    hw_free(context, runner->prototype.aux_nodes.list);
    runner->engine = NULL;
    runner->accumulators = NULL;
    runner->samplers = NULL;
    runner->worker_count = 0;
    runner->prototype = (hw_sampler_context){0};
}

void hw_runner_close(hw_runner *runner) {
    hw_runner_free_engine(runner);
    if (runner->dataset)
        hw_free(runner->dataset->context, runner->sums);
    *runner = (hw_runner){0};
}
