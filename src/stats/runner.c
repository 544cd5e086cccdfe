/* Joins a method, the statistics and the engine, and shares the memory among them. */
#include "stats/runner.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/pool.h"

/* With the data resident, a larger batch only pushes the chains' sums out of the cache. */
#define RESIDENT_CHAINS_IN_WORKER 256

/* What the engine needs at the least. Clustering's readers take half of what is left, so as much
 * again. */
#define ENGINE_ALLOWANCE (4 * HW_MIB)

double hw_runner_moves(const hw_dataset *dataset, const hw_setting *setting) {
    const hw_shape *shape = &dataset->shape;
    double samples = (double)setting->budget;
    if (setting->in_draws)
        samples *= (double)shape->links / (double)shape->layers[HW_LAYER_AUX].linked;
    samples += (double)setting->chains * (double)(setting->burn_in + setting->frontier_walkers);
    return samples * setting->method->moves;
}

bool hw_runner_serves(const hw_setting *one, const hw_setting *other) {
    return one->method == other->method && hw_setting_reach(one, one->method->starts) ==
                                               hw_setting_reach(other, other->method->starts);
}

/* A chain's words: its bins, their counts, its part of the journal, and the method's scratch. */
static void lay_out(hw_runner *runner, const hw_runner_plan *workload) {
    size_t bins = workload->statistics->bins, words = bins;
    runner->watch = (hw_watch){.statistics = workload->statistics, .journal = workload->journal};
    if (workload->counts) {
        runner->watch.counts = words;
        words += bins;
    }
    if (workload->journal) {
        runner->watch.tail = words;
        words += sizeof(hw_journal_tail) / sizeof(double);
    }
    runner->pattern.scratch = words;
    words += workload->setting->frontier_walkers * HW_FRONTIER_WORDS;
    /* An odd number of whole cache lines, so that the chains' busiest bins fall in all the sets. */
    runner->stride = runner->pattern.stride = ((words + 7) / 8 | 1) * 8;
}

static hw_status prepare_pattern(hw_runner *runner, const hw_runner_plan *workload) {
    hw_dataset *dataset = runner->dataset;
    const hw_statistics *statistics = workload->statistics;
    const hw_setting *setting = workload->setting;
    const hw_section *venues = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE);
    hw_sampler_context *worker = &runner->pattern;
    worker->context = dataset->context;
    worker->observe = hw_watch_observe;
    worker->aux_nodes = dataset->shape.layers[HW_LAYER_AUX].nodes;
    worker->venues = venues ? venues->rows : 0;
    if (hw_dataset_section(dataset, HW_SECTION_WEIGHT_SUM))
        worker->linked_weight = dataset->shape.linked_weight;
    if (statistics->measure_count == 1 && hw_measure_is_degree(statistics, statistics->measures) &&
        !workload->counts && !workload->journal && !setting->linked_only && setting->burn_in == 0) {
        worker->degree_bins = statistics->measures->degree_bins;
        worker->degree_limit = statistics->measures->degree_limit;
    }
    if (setting->method->draws_aux)
        HW_TRY(hw_pool_open_sources(dataset, &worker->sources, &runner->redraws));
    return hw_pool_open(dataset, HW_LAYER_TARGET,
                        hw_setting_reach(setting, setting->method->starts), &worker->starts);
}

static bool needs_clustering(const hw_statistics *statistics) {
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (statistics->measures[i].kind == HW_MEASURE_CLUSTERING)
            return true;
    }
    return false;
}

static hw_status make_workers(hw_runner *runner, uint64_t walkers) {
    hw_context *context = runner->dataset->context;
    bool clustering = needs_clustering(runner->watch.statistics);
    unsigned count = (unsigned)hw_min(
        walkers, hw_worker_count(context, clustering ? 2 * HW_CLUSTERING_MIN_MEMORY : 64 * HW_KIB));
    runner->workers = hw_alloc(context, count, sizeof *runner->workers);
    runner->watches = hw_alloc(context, count, sizeof *runner->watches);
    if (!runner->workers || !runner->watches)
        return HW_ERROR_MEMORY;
    runner->worker_count = count;
    size_t share = hw_memory_left(context) / 2 / count;
    for (unsigned i = 0; i < count; i++) {
        runner->watches[i] = runner->watch;
        runner->watches[i].thread = i;
        if (clustering)
            HW_TRY(hw_clustering_new(runner->dataset, share, &runner->watches[i].clustering));
    }
    return HW_OK;
}

static hw_status open_engine(hw_runner *runner, const hw_runner_plan *workload) {
    const hw_setting *setting = workload->setting;
    hw_workload engine = {.state_size = setting->method->program->state_size,
                          .walkers = workload->runs * setting->chains,
                          .moves = workload->moves,
                          .walker_memory =
                              workload->runs > 1 ? runner->stride * sizeof(double) : 0};
    hw_workload_add_target(&engine, runner->dataset, HW_SECTION_TARGET);
    if (setting->method->add_views)
        setting->method->add_views(runner->dataset, &engine);
    HW_TRY(hw_watch_workload(&runner->watch, setting->linked_only, &engine));
    HW_TRY(make_workers(runner, engine.walkers));
    engine.workers = runner->worker_count;
    HW_TRY(hw_engine_open(runner->dataset, &engine, &runner->engine));
    runner->strategy = hw_engine_strategy(runner->engine);
    return HW_OK;
}

uint64_t hw_runner_memory(const hw_runner_plan *workload) {
    hw_runner runner = {0};
    lay_out(&runner, workload);
    return workload->setting->chains * runner.stride * sizeof(double) + ENGINE_ALLOWANCE +
           (needs_clustering(workload->statistics) ? ENGINE_ALLOWANCE : 0);
}

hw_status hw_runner_open(hw_runner *runner, const hw_runner_plan *workload) {
    *runner = (hw_runner){.dataset = workload->statistics->dataset};
    hw_context *context = runner->dataset->context;
    uint64_t chains = workload->setting->chains;
    lay_out(runner, workload);
    HW_TRY(prepare_pattern(runner, workload));
    /* One run must fit, even if the engine's batch is smaller than that. */
    size_t run_bytes = chains * runner->stride * sizeof(double);
    HW_TRY(hw_memory_charge(context, run_bytes));
    hw_status status = open_engine(runner, workload);
    hw_memory_refund(context, run_bytes);
    HW_TRY(status);
    uint64_t batch = hw_engine_batch(runner->engine);
    if (strcmp(runner->strategy, "resident") == 0)
        batch = hw_min(batch, (uint64_t)runner->worker_count * RESIDENT_CHAINS_IN_WORKER);
    runner->capacity = hw_max(1, hw_min(workload->runs, batch / chains));
    runner->sums = hw_alloc(context, runner->capacity, run_bytes);
    return runner->sums ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status run_batch(hw_runner *runner, uint64_t count, hw_effort *effort) {
    for (unsigned i = 0; i < runner->worker_count; i++) {
        runner->workers[i] = runner->pattern;
        runner->workers[i].watch = &runner->watches[i];
    }
    HW_TRY(hw_engine_run(runner->engine, runner->pattern.setting.method->program, count,
                         runner->workers, sizeof *runner->workers));
    for (unsigned i = 0; i < runner->worker_count; i++)
        hw_effort_add(effort, &runner->workers[i].effort);
    return hw_check(runner->dataset->context);
}

hw_status hw_runner_run(hw_runner *runner, const hw_setting *setting, uint64_t first,
                        uint64_t count, hw_effort *effort) {
    hw_sampler_context *pattern = &runner->pattern;
    pattern->setting = *setting;
    if (setting->method->tune)
        HW_TRY(setting->method->tune(&runner->dataset->shape, pattern));
    uint64_t chains = count * setting->chains, batch = hw_engine_batch(runner->engine);
    for (uint64_t done = 0; done < chains; done += hw_min(batch, chains - done)) {
        pattern->first_chain = first * setting->chains + done;
        pattern->sums = runner->sums + done * runner->stride;
        HW_TRY(run_batch(runner, hw_min(batch, chains - done), effort));
    }
    if (!setting->method->info.takes_draws)
        effort->samples += count * setting->budget;
    return HW_OK;
}

void hw_runner_rest(hw_runner *runner) {
    if (!runner->dataset)
        return;
    hw_context *context = runner->dataset->context;
    hw_engine_free(runner->engine);
    for (unsigned i = 0; i < runner->worker_count; i++)
        hw_clustering_free(runner->watches[i].clustering);
    hw_free(context, runner->watches);
    hw_free(context, runner->workers);
    hw_free(context, runner->pattern.starts.list);
    hw_free(context, runner->pattern.sources.list);
    runner->engine = NULL;
    runner->watches = NULL;
    runner->workers = NULL;
    runner->worker_count = 0;
    runner->pattern = (hw_sampler_context){0};
}

void hw_runner_close(hw_runner *runner) {
    hw_runner_rest(runner);
    if (runner->dataset)
        hw_free(runner->dataset->context, runner->sums);
    *runner = (hw_runner){0};
}
