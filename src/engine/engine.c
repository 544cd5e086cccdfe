/* Makes the plan of a workload, asks each strategy to forecast its time, and hands the work to the
 * fastest. */
#include "engine/engine.h"

#include "base/memory.h"
#include "engine/resident_arrays.h"

#include <math.h>

/* Kept back for the rounding of allocations. */
#define SLACK (96 * HW_KIB)

/* A workload that touches under this share of the pages reads only those, unless that would take a
 * noticeable time, and over this many times as long as another strategy. */
#define SMALL_SHARE 0.25
#define NOTICEABLE_SECONDS 0.1
#define NOTABLE_LOSS 1.5

struct hw_engine {
    hw_plan plan;
    const hw_strategy_methods *strategy;
    hw_sizing sizing;
    void *instance;
};

/* Inserts the section in order of size, unless the plan has it already. */
static void add_section(hw_plan *plan, const hw_section *section) {
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i] == section)
            return;
    unsigned at = plan->section_count++;
    for (; at > 0 && plan->sections[at - 1]->pages > section->pages; at--)
        plan->sections[at] = plan->sections[at - 1];
    plan->sections[at] = section;
    plan->pages += section->pages;
}

static void make_plan(hw_plan *plan, hw_dataset *dataset, const hw_workload *workload) {
    assert(workload->view_count <= HW_MAX_VIEWS);
    plan->dataset = dataset;
    plan->workload = *workload;
    plan->workload.walkers = hw_min(hw_max(workload->walkers, 1), UINT32_MAX);
    plan->workload.workers = (unsigned)hw_min(hw_max(workload->workers, 1), plan->workload.walkers);
    unsigned most_properties = 1;
    for (unsigned view = 0; view < workload->view_count; view++) {
        assert(workload->views[view].count <= HW_MAX_PROPERTIES);
        unsigned properties = 0;
        for (unsigned slot = 0; slot < workload->views[view].count; slot++) {
            if (workload->views[view].slots[slot]) {
                add_section(plan, workload->views[view].slots[slot]);
                properties++;
            }
        }
        most_properties = (unsigned)hw_max(most_properties, properties);
    }
    plan->lookups = fmax(workload->moves, 1) * most_properties;
    for (unsigned view = 0; view < workload->view_count; view++)
        for (unsigned slot = 0; slot < workload->views[view].count; slot++)
            for (unsigned i = 0; i < plan->section_count; i++)
                if (plan->sections[i] == workload->views[view].slots[slot])
                    plan->section_index[view][slot] = (uint8_t)i;
    plan->pages_to_load = hw_resident_pages_to_load(plan);
}

/* Returns whether the choice was the engine's to make. */
static bool choose_strategy(hw_engine *engine, size_t memory) {
    static const hw_strategy_methods *const strategies[] = {
        [HW_STRATEGY_RESIDENT] = &hw_resident_strategy,
        [HW_STRATEGY_POINTS] = &hw_points_strategy,
        [HW_STRATEGY_SWEEPS] = &hw_sweeps_strategy};
    const hw_plan *plan = &engine->plan;
    size_t usable = hw_max(memory, SLACK) - SLACK;
    hw_strategy forced = plan->dataset->context->strategy;
    bool is_forced = forced != HW_STRATEGY_AUTO && (size_t)forced < HW_COUNT(strategies);
    bool presamples = plan->workload.presampling == HW_PRESAMPLE_ON;
    engine->strategy =
        presamples ? &hw_presample_strategy : strategies[is_forced ? forced : HW_STRATEGY_POINTS];
    engine->sizing = engine->strategy->size(plan, usable);
    if (presamples || is_forced)
        return false;
    bool is_small = plan->lookups < SMALL_SHARE * (double)plan->pages_to_load;
    if (is_small && (engine->sizing.seconds < NOTICEABLE_SECONDS || isinf(engine->sizing.seconds)))
        return true;
    double to_beat = engine->sizing.seconds / (is_small ? NOTABLE_LOSS : 1);
    for (size_t i = HW_STRATEGY_RESIDENT; i < HW_COUNT(strategies); i++) {
        hw_sizing sizing = strategies[i]->size(plan, usable);
        if (sizing.seconds < to_beat) {
            to_beat = sizing.seconds;
            engine->strategy = strategies[i];
            engine->sizing = sizing;
        }
    }
    return true;
}

/* Loads the graph, though this call alone would not repay it, once the calls before have lost as
 * much time as that takes. However many follow, they then take about twice the least time at most.
 */
static void consider_loading(hw_engine *engine, size_t memory) {
    hw_keeper *keeper = engine->plan.dataset->link.keeper;
    hw_sizing resident = hw_resident_strategy.size(&engine->plan, hw_max(memory, SLACK) - SLACK);
    if (engine->strategy == &hw_resident_strategy || !isfinite(resident.seconds))
        return;
    double loss = engine->sizing.seconds;
    if (hw_keeper_add_loss(keeper, 0) >= resident.seconds || !isfinite(loss)) {
        engine->strategy = &hw_resident_strategy;
        engine->sizing = resident;
    } else {
        hw_keeper_add_loss(keeper, loss);
    }
}

double hw_engine_forecast(hw_dataset *dataset, const hw_workload *workload, size_t memory) {
    hw_engine engine = {0};
    make_plan(&engine.plan, dataset, workload);
    choose_strategy(&engine, memory);
    return engine.sizing.seconds;
}

static hw_status open_strategy(hw_engine *engine) {
    hw_context *context = engine->plan.dataset->context;
    size_t memory = hw_memory_left(context);
    if (choose_strategy(engine, memory))
        consider_loading(engine, memory);
    if (isfinite(engine->sizing.seconds)) {
        hw_advice_begin(&engine->plan, &engine->sizing, hw_max(memory, SLACK) - SLACK);
        engine->instance = hw_alloc(context, 1, engine->strategy->instance_size);
        return engine->instance
                   ? engine->strategy->open(&engine->plan, &engine->sizing, engine->instance)
                   : hw_failure(context);
    }
    const char *what = engine->strategy == &hw_resident_strategy ? "holding the graph in memory"
                       : engine->strategy == &hw_presample_strategy
                           ? "--presample, which keeps a record of each node,"
                           : "running the walkers";
    return hw_memory_require(context, hw_max(engine->sizing.min_memory + SLACK, memory + 1), what);
}

hw_status hw_engine_open(hw_dataset *dataset, const hw_workload *workload, hw_engine **out) {
    *out = NULL;
    hw_engine *engine = hw_alloc(dataset->context, 1, sizeof *engine);
    if (!engine)
        return hw_failure(dataset->context);
    make_plan(&engine->plan, dataset, workload);
    hw_status status = open_strategy(engine);
    if (status == HW_OK)
        *out = engine;
    else
        hw_engine_free(engine);
    return status;
}

void hw_engine_free(hw_engine *engine) {
    if (!engine)
        return;
    if (engine->instance)
        engine->strategy->free(engine->instance);
    hw_free(engine->plan.dataset->context, engine->instance);
    hw_free(engine->plan.dataset->context, engine);
}

uint64_t hw_engine_batch(const hw_engine *engine) {
    return engine->sizing.batch;
}

void hw_engine_start_group(hw_engine *engine, uint64_t number) {
    engine->plan.group = number;
    engine->plan.starts_group = true;
}

const char *hw_engine_strategy(const hw_engine *engine) {
    return engine->strategy->name;
}

const hw_resident_graph *hw_engine_resident(const hw_engine *engine) {
    return engine->strategy == &hw_resident_strategy ? engine->instance : NULL;
}

hw_status hw_engine_run(hw_engine *engine, const hw_program *program, uint64_t count, void *workers,
                        size_t worker_size) {
    hw_context *context = engine->plan.dataset->context;
    if (count > engine->sizing.batch || program->state_size > engine->plan.workload.state_size)
        return hw_fail(context, HW_ERROR_USAGE, "the walkers do not fit the engine's plan");
    engine->plan.advice.caller = pthread_self();
    hw_walker_batch batch = {program, count, workers, worker_size};
    if (count > 0)
        HW_TRY(engine->strategy->run(engine->instance, &batch));
    return hw_check(context);
}
