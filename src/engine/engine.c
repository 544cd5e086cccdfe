/* Asks each strategy for its forecast, and hands the work to the fastest. */
#include "engine/engine.h"

#include "base/memory.h"
#include "engine/strategy.h"

#include <math.h>

/* Kept back for the rounding of allocations. */
#define SLACK (96 * HW_KIB)

struct hw_engine {
    hw_course course;
    const hw_strategy_methods *strategy;
    hw_sizing sizing;
    void *self;
};

static void list_section(hw_course *course, const hw_section *section) {
    for (unsigned i = 0; i < course->section_count; i++)
        if (course->sections[i] == section)
            return;
    unsigned at = course->section_count++;
    for (; at > 0 && course->sections[at - 1]->pages > section->pages; at--)
        course->sections[at] = course->sections[at - 1];
    course->sections[at] = section;
    course->pages += section->pages;
}

static void lay_course(hw_course *course, hw_dataset *dataset, const hw_plan *plan) {
    course->dataset = dataset;
    course->plan = *plan;
    course->plan.walkers = hw_min(hw_max(plan->walkers, 1), UINT32_MAX);
    course->plan.lanes = (unsigned)hw_min(hw_max(plan->lanes, 1), course->plan.walkers);
    unsigned most_facts = 1;
    for (unsigned view = 0; view < plan->view_count; view++) {
        unsigned facts = 0;
        for (unsigned slot = 0; slot < plan->views[view].count; slot++) {
            if (plan->views[view].slots[slot]) {
                list_section(course, plan->views[view].slots[slot]);
                facts++;
            }
        }
        most_facts = (unsigned)hw_max(most_facts, facts);
    }
    course->lookups = fmax(plan->moves, 1) * most_facts;
    for (unsigned view = 0; view < plan->view_count; view++)
        for (unsigned slot = 0; slot < plan->views[view].count; slot++)
            for (unsigned i = 0; i < course->section_count; i++)
                if (course->sections[i] == plan->views[view].slots[slot])
                    course->places[view][slot] = (uint8_t)i;
}

static void choose(hw_engine *engine, size_t memory) {
    static const hw_strategy_methods *const strategies[] = {
        [HW_STRATEGY_RESIDENT] = &hw_resident_strategy,
        [HW_STRATEGY_POINTS] = &hw_points_strategy,
        [HW_STRATEGY_SWEEPS] = &hw_sweeps_strategy};
    const hw_course *course = &engine->course;
    size_t usable = hw_max(memory, SLACK) - SLACK;
    hw_strategy forced = course->dataset->context->strategy;
    bool is_forced = forced != HW_STRATEGY_AUTO && (size_t)forced < HW_COUNT(strategies);
    engine->strategy = strategies[is_forced ? forced : HW_STRATEGY_POINTS];
    engine->sizing = engine->strategy->size(course, usable);
    /* A job that touches a small part of the data reads only that part. */
    if (is_forced || course->lookups < (double)course->pages / 4)
        return;
    for (size_t i = HW_STRATEGY_RESIDENT; i < HW_COUNT(strategies); i++) {
        hw_sizing sizing = strategies[i]->size(course, usable);
        if (sizing.seconds < engine->sizing.seconds) {
            engine->strategy = strategies[i];
            engine->sizing = sizing;
        }
    }
}

double hw_engine_forecast(hw_dataset *dataset, const hw_plan *plan, size_t memory) {
    hw_engine engine = {0};
    lay_course(&engine.course, dataset, plan);
    choose(&engine, memory);
    return engine.sizing.seconds;
}

static hw_status start(hw_engine *engine) {
    hw_context *context = engine->course.dataset->context;
    size_t memory = hw_memory_left(context);
    choose(engine, memory);
    if (isfinite(engine->sizing.seconds))
        return engine->strategy->open(&engine->course, &engine->sizing, &engine->self);
    const char *what = engine->strategy == &hw_resident_strategy ? "holding the graph in memory"
                                                                 : "running the walkers";
    return hw_memory_require(context, hw_max(engine->sizing.least + SLACK, memory + 1), what);
}

hw_status hw_engine_open(hw_dataset *dataset, const hw_plan *plan, hw_engine **out) {
    *out = NULL;
    hw_engine *engine = hw_alloc(dataset->context, 1, sizeof *engine);
    if (!engine)
        return hw_failure(dataset->context);
    lay_course(&engine->course, dataset, plan);
    hw_status status = start(engine);
    if (status == HW_OK)
        *out = engine;
    else
        hw_engine_free(engine);
    return status;
}

void hw_engine_free(hw_engine *engine) {
    if (!engine)
        return;
    if (engine->self)
        engine->strategy->free(engine->self);
    hw_free(engine->course.dataset->context, engine);
}

uint64_t hw_engine_cohort(const hw_engine *engine) {
    return engine->sizing.cohort;
}

const char *hw_engine_strategy(const hw_engine *engine) {
    return engine->strategy->name;
}

hw_status hw_engine_run(hw_engine *engine, const hw_program *program, uint64_t count, void *lanes,
                        size_t lane_size) {
    hw_context *context = engine->course.dataset->context;
    if (count > engine->sizing.cohort || program->state_size > engine->course.plan.state_size)
        return hw_fail(context, HW_ERROR_USAGE, "the walkers do not fit the engine's plan");
    hw_job job = {program, count, lanes, lane_size};
    if (count > 0)
        HW_TRY(engine->strategy->run(engine->self, &job));
    return hw_check(context);
}
