/* The strategy for data that fits: load it once, and run each program's interleaved loop. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/interleave.h"

#include <math.h>

#define MOVE_SECONDS 8e-9

typedef struct resident {
    hw_image image;
    char *states;
    const hw_job *job;
    unsigned lanes;
    atomic_uint_least64_t next;
} resident;

static size_t lane_states_size(const hw_plan *plan) {
    return HW_INTERLEAVED * plan->state_size + 128;
}

static hw_sizing size_resident(const hw_course *course, size_t memory) {
    const hw_plan *plan = &course->plan;
    hw_sizing sizing = {.seconds = INFINITY, .least = UINT64_MAX / 2, .lanes = plan->lanes};
    uint64_t fixed = hw_image_memory(course);
    if (fixed >= sizing.least)
        return sizing;
    fixed += sizeof(resident) + plan->lanes * lane_states_size(plan);
    sizing.least = fixed + plan->walker_memory;
    if (sizing.least > memory)
        return sizing;
    sizing.cohort = hw_ample_cohort(plan, (uint64_t)HW_INTERLEAVED * plan->lanes, memory - fixed);
    double page = HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(course, plan->lanes);
    double move =
        fmax(MOVE_SECONDS / plan->lanes, HW_MEMORY_LATENCY_SECONDS / (double)sizing.cohort);
    sizing.seconds = (double)course->pages * page + plan->moves * move;
    return sizing;
}

static hw_status open_resident(hw_course *course, const hw_sizing *sizing, void **self) {
    hw_context *context = course->dataset->context;
    resident *held = *self = hw_alloc(context, 1, sizeof *held);
    if (!held)
        return hw_failure(context);
    held->states = hw_alloc(context, sizing->lanes, lane_states_size(&course->plan));
    return hw_image_load(&held->image, course);
}

static void free_resident(void *self) {
    resident *held = self;
    hw_context *context = held->image.course->dataset->context;
    hw_image_release(&held->image);
    hw_free(context, held->states);
    hw_free(context, held);
}

static hw_status run_lane(void *self, unsigned lane) {
    resident *held = self;
    const hw_job *job = held->job;
    uint64_t share = (job->count + held->lanes - 1) / held->lanes;
    hw_resident_run run = {.image = &held->image,
                           .next = &held->next,
                           .count = job->count,
                           .take = hw_min(share / HW_INTERLEAVED / 8 + 1, 256),
                           .seats = (unsigned)hw_min(share, HW_INTERLEAVED),
                           .states =
                               held->states + lane * lane_states_size(&held->image.course->plan)};
    return job->program->interleave(&run, job->lanes + lane * job->lane_size);
}

static hw_status run_resident(void *self, const hw_job *job) {
    resident *held = self;
    hw_course *course = held->image.course;
    held->job = job;
    held->lanes = (unsigned)hw_min(course->plan.lanes, job->count);
    atomic_store(&held->next, 0);
    return hw_parallel(course->dataset->context, held->lanes, run_lane, held);
}

const hw_strategy_methods hw_resident_strategy = {"resident", size_resident, open_resident,
                                                  run_resident, free_resident};
