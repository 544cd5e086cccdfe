/* Joins a method, the statistics and the engine, and shares the memory among them. */
#include "stats/runner.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/pool.h"

/* With the data resident, a larger cohort only pushes the chains' sums out of the cache. */
#define RESIDENT_CHAINS_IN_LANE 256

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
static void lay_out(hw_runner *runner, const hw_runner_plan *plan) {
    size_t bins = plan->statistics->bins, words = bins;
    runner->watch = (hw_watch){.statistics = plan->statistics, .journal = plan->journal};
    if (plan->counts) {
        runner->watch.counts = words;
        words += bins;
    }
    if (plan->journal) {
        runner->watch.tail = words;
        words += sizeof(hw_journal_tail) / sizeof(double);
    }
    runner->pattern.scratch = words;
    words += plan->setting->frontier_walkers * HW_FRONTIER_WORDS;
    /* An odd number of whole cache lines, so that the chains' busiest bins fall in all the sets. */
    runner->stride = runner->pattern.stride = ((words + 7) / 8 | 1) * 8;
}

static hw_status prepare_pattern(hw_runner *runner, const hw_runner_plan *plan) {
    hw_dataset *dataset = runner->dataset;
    const hw_statistics *statistics = plan->statistics;
    const hw_setting *setting = plan->setting;
    const hw_section *venues = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE);
    hw_lane *lane = &runner->pattern;
    lane->context = dataset->context;
    lane->observe = hw_watch_observe;
    lane->aux_nodes = dataset->shape.layers[HW_LAYER_AUX].nodes;
    lane->venues = venues ? venues->rows : 0;
    if (hw_dataset_section(dataset, HW_SECTION_WEIGHT_SUM))
        lane->linked_weight = dataset->shape.linked_weight;
    if (statistics->measure_count == 1 && hw_measure_is_degree(statistics, statistics->measures) &&
        !plan->counts && !plan->journal && !setting->linked_only && setting->burn_in == 0) {
        lane->degree_bins = statistics->measures->degree_bins;
        lane->degree_limit = statistics->measures->degree_limit;
    }
    if (setting->method->draws_aux)
        HW_TRY(hw_pool_open_sources(dataset, &lane->sources, &runner->redraws));
    return hw_pool_open(dataset, HW_LAYER_TARGET,
                        hw_setting_reach(setting, setting->method->starts), &lane->starts);
}

static bool needs_clustering(const hw_statistics *statistics) {
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (statistics->measures[i].kind == HW_MEASURE_CLUSTERING)
            return true;
    }
    return false;
}

static hw_status make_lanes(hw_runner *runner, uint64_t walkers) {
    hw_context *context = runner->dataset->context;
    bool clustering = needs_clustering(runner->watch.statistics);
    unsigned count = (unsigned)hw_min(
        walkers, hw_lanes(context, clustering ? 2 * HW_CLUSTERING_MIN_MEMORY : 64 * HW_KIB));
    runner->lanes = hw_alloc(context, count, sizeof *runner->lanes);
    runner->watches = hw_alloc(context, count, sizeof *runner->watches);
    if (!runner->lanes || !runner->watches)
        return HW_ERROR_MEMORY;
    runner->lane_count = count;
    size_t share = hw_memory_left(context) / 2 / count;
    for (unsigned i = 0; i < count; i++) {
        runner->watches[i] = runner->watch;
        runner->watches[i].thread = i;
        if (clustering)
            HW_TRY(hw_clustering_new(runner->dataset, share, &runner->watches[i].clustering));
    }
    return HW_OK;
}

static hw_status open_engine(hw_runner *runner, const hw_runner_plan *plan) {
    const hw_setting *setting = plan->setting;
    hw_plan engine = {.state_size = setting->method->program->state_size,
                      .walkers = plan->runs * setting->chains,
                      .moves = plan->moves,
                      .walker_memory = plan->runs > 1 ? runner->stride * sizeof(double) : 0};
    hw_plan_add_target(&engine, runner->dataset, HW_SECTION_TARGET);
    if (setting->method->add_views)
        setting->method->add_views(runner->dataset, &engine);
    HW_TRY(hw_watch_plan(&runner->watch, setting->linked_only, &engine));
    HW_TRY(make_lanes(runner, engine.walkers));
    engine.lanes = runner->lane_count;
    HW_TRY(hw_engine_open(runner->dataset, &engine, &runner->engine));
    runner->strategy = hw_engine_strategy(runner->engine);
    return HW_OK;
}

uint64_t hw_runner_memory(const hw_runner_plan *plan) {
    hw_runner runner = {0};
    lay_out(&runner, plan);
    return plan->setting->chains * runner.stride * sizeof(double) + ENGINE_ALLOWANCE +
           (needs_clustering(plan->statistics) ? ENGINE_ALLOWANCE : 0);
}

hw_status hw_runner_open(hw_runner *runner, const hw_runner_plan *plan) {
    *runner = (hw_runner){.dataset = plan->statistics->dataset};
    hw_context *context = runner->dataset->context;
    uint64_t chains = plan->setting->chains;
    lay_out(runner, plan);
    HW_TRY(prepare_pattern(runner, plan));
    /* One run must fit, even if the engine's cohort is smaller than that. */
    size_t run_bytes = chains * runner->stride * sizeof(double);
    HW_TRY(hw_memory_charge(context, run_bytes));
    hw_status status = open_engine(runner, plan);
    hw_memory_refund(context, run_bytes);
    HW_TRY(status);
    uint64_t cohort = hw_engine_cohort(runner->engine);
    if (strcmp(runner->strategy, "resident") == 0)
        cohort = hw_min(cohort, (uint64_t)runner->lane_count * RESIDENT_CHAINS_IN_LANE);
    runner->capacity = hw_max(1, hw_min(plan->runs, cohort / chains));
    runner->sums = hw_alloc(context, runner->capacity, run_bytes);
    return runner->sums ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status run_cohort(hw_runner *runner, uint64_t count, hw_effort *effort) {
    for (unsigned i = 0; i < runner->lane_count; i++) {
        runner->lanes[i] = runner->pattern;
        runner->lanes[i].watch = &runner->watches[i];
    }
    HW_TRY(hw_engine_run(runner->engine, runner->pattern.setting.method->program, count,
                         runner->lanes, sizeof *runner->lanes));
    for (unsigned i = 0; i < runner->lane_count; i++)
        hw_effort_add(effort, &runner->lanes[i].effort);
    return hw_check(runner->dataset->context);
}

hw_status hw_runner_run(hw_runner *runner, const hw_setting *setting, uint64_t first,
                        uint64_t count, hw_effort *effort) {
    hw_lane *pattern = &runner->pattern;
    pattern->setting = *setting;
    if (setting->method->tune)
        HW_TRY(setting->method->tune(&runner->dataset->shape, pattern));
    uint64_t chains = count * setting->chains, cohort = hw_engine_cohort(runner->engine);
    for (uint64_t done = 0; done < chains; done += hw_min(cohort, chains - done)) {
        pattern->first_chain = first * setting->chains + done;
        pattern->sums = runner->sums + done * runner->stride;
        HW_TRY(run_cohort(runner, hw_min(cohort, chains - done), effort));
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
    for (unsigned i = 0; i < runner->lane_count; i++)
        hw_clustering_free(runner->watches[i].clustering);
    hw_free(context, runner->watches);
    hw_free(context, runner->lanes);
    hw_free(context, runner->pattern.starts.list);
    hw_free(context, runner->pattern.sources.list);
    runner->engine = NULL;
    runner->watches = NULL;
    runner->lanes = NULL;
    runner->lane_count = 0;
    runner->pattern = (hw_lane){0};
}

void hw_runner_close(hw_runner *runner) {
    hw_runner_rest(runner);
    if (runner->dataset)
        hw_free(runner->dataset->context, runner->sums);
    *runner = (hw_runner){0};
}
