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
    unsigned workers;
    atomic_uint_least64_t next;
} resident;

static size_t worker_states_size(const hw_workload *workload) {
    return HW_INTERLEAVED * workload->state_size + 128;
}

static hw_sizing size_resident(const hw_plan *plan, size_t memory) {
    const hw_workload *workload = &plan->workload;
    hw_sizing sizing = {.seconds = INFINITY, .least = UINT64_MAX / 2, .workers = workload->workers};
    uint64_t fixed = hw_image_memory(plan);
    if (fixed >= sizing.least)
        return sizing;
    fixed += sizeof(resident) + workload->workers * worker_states_size(workload);
    sizing.least = fixed + workload->walker_memory;
    if (sizing.least > memory)
        return sizing;
    sizing.batch =
        hw_ample_batch(workload, (uint64_t)HW_INTERLEAVED * workload->workers, memory - fixed);
    double page = HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(plan, workload->workers);
    double move =
        fmax(MOVE_SECONDS / workload->workers, HW_MEMORY_LATENCY_SECONDS / (double)sizing.batch);
    sizing.seconds = (double)plan->pages * page + workload->moves * move;
    return sizing;
}

static hw_status open_resident(hw_plan *plan, const hw_sizing *sizing, void **self) {
    hw_context *context = plan->dataset->context;
    resident *held = *self = hw_alloc(context, 1, sizeof *held);
    if (!held)
        return hw_failure(context);
    held->states = hw_alloc(context, sizing->workers, worker_states_size(&plan->workload));
    return hw_image_load(&held->image, plan);
}

static void free_resident(void *self) {
    resident *held = self;
    hw_context *context = held->image.plan->dataset->context;
    hw_image_release(&held->image);
    hw_free(context, held->states);
    hw_free(context, held);
}

static hw_status run_worker(void *self, unsigned worker) {
    resident *held = self;
    const hw_job *job = held->job;
    uint64_t share = (job->count + held->workers - 1) / held->workers;
    hw_resident_run run = {.image = &held->image,
                           .next = &held->next,
                           .count = job->count,
                           .take = hw_min(share / HW_INTERLEAVED / 8 + 1, 256),
                           .seats = (unsigned)hw_min(share, HW_INTERLEAVED),
                           .states = held->states +
                                     worker * worker_states_size(&held->image.plan->workload)};
    return job->program->interleave(&run, job->workers + worker * job->worker_size);
}

static hw_status run_resident(void *self, const hw_job *job) {
    resident *held = self;
    hw_plan *plan = held->image.plan;
    held->job = job;
    held->workers = (unsigned)hw_min(plan->workload.workers, job->count);
    atomic_store(&held->next, 0);
    return hw_parallel(plan->dataset->context, held->workers, run_worker, held);
}

const hw_strategy_methods hw_resident_strategy = {"resident", size_resident, open_resident,
                                                  run_resident, free_resident};
