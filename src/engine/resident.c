/* The resident strategy, for data that fits in memory. It loads the resident graph once, and each
 * worker then runs the program's own copy of the loop in interleave.h or plain.h. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/interleave.h"

#include <math.h>

#define MOVE_SECONDS 8e-9
/* Fewer moves than this take less time than starting and joining a thread. */
#define MOVES_FOR_A_THREAD 16384

typedef struct resident {
    hw_resident_graph graph; /* first, for hw_engine_resident */
    char *states;
    hw_partitions *partitions; /* one for each of the plan's workers, or NULL */
    const hw_walker_batch *batch;
    unsigned workers;
    atomic_uint_least64_t next; /* the first walker that no worker has claimed */
} resident;

/* The states of one worker's active walkers, padded so that workers share no cache line. */
static size_t worker_states_size(const hw_workload *workload) {
    return HW_INTERLEAVED * workload->state_size + 128;
}

static hw_sizing size_resident(const hw_plan *plan, size_t memory) {
    const hw_workload *workload = &plan->workload;
    hw_sizing sizing = {
        .seconds = INFINITY, .min_memory = UINT64_MAX / 2, .workers = workload->workers};
    uint64_t fixed = hw_resident_graph_memory(plan);
    if (fixed >= sizing.min_memory)
        return sizing;
    fixed += sizeof(resident) + workload->workers * worker_states_size(workload);
    sizing.min_memory = fixed + workload->walker_memory;
    if (sizing.min_memory > memory)
        return sizing;
    sizing.batch =
        hw_sufficient_batch(workload, (uint64_t)HW_INTERLEAVED * workload->workers, memory - fixed);
    sizing.held = hw_partitions_capacity(plan, sizing.batch,
                                         memory - fixed - sizing.batch * workload->walker_memory);
    double page = HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(plan, workload->workers);
    double move =
        fmax(MOVE_SECONDS / workload->workers, HW_MEMORY_LATENCY_SECONDS / (double)sizing.batch);
    sizing.seconds = (double)plan->pages_to_load * page + workload->moves * move;
    return sizing;
}

static hw_status open_resident(hw_plan *plan, const hw_sizing *sizing, void *opaque) {
    hw_context *context = plan->dataset->context;
    resident *self = opaque;
    HW_TRY(hw_resident_graph_load(&self->graph, plan));
    self->states = hw_alloc(context, sizing->workers, worker_states_size(&plan->workload));
    if (sizing->held > 0)
        self->partitions = hw_alloc(context, sizing->workers, sizeof *self->partitions);
    for (unsigned i = 0; self->partitions && i < sizing->workers; i++)
        HW_TRY(hw_partitions_init(&self->partitions[i], context, plan->workload.views[0].nodes,
                                  sizing->held));
    return hw_check(context);
}

static void free_resident(void *opaque) {
    resident *self = opaque;
    hw_context *context = self->graph.plan->dataset->context;
    hw_resident_graph_release(&self->graph);
    for (unsigned i = 0; self->partitions && i < self->graph.plan->workload.workers; i++)
        hw_partitions_release(&self->partitions[i], context);
    hw_free(context, self->partitions);
    hw_free(context, self->states);
}

static hw_status run_worker(void *opaque, unsigned worker) {
    resident *self = opaque;
    const hw_walker_batch *batch = self->batch;
    uint64_t share = (batch->count + self->workers - 1) / self->workers;
    hw_resident_worker own = {.graph = &self->graph,
                              .next = &self->next,
                              .count = batch->count,
                              .claim_size = hw_min(share / HW_INTERLEAVED / 8 + 1, 256),
                              .max_active = (unsigned)hw_min(share, HW_INTERLEAVED),
                              .states = self->states +
                                        worker * worker_states_size(&self->graph.plan->workload)};
    if (self->partitions) {
        own.partitions = &self->partitions[worker];
        const hw_workload *workload = &self->graph.plan->workload;
        hw_partitions_begin(own.partitions, self->graph.views[0].records,
                            workload->moves * (double)share / (double)workload->walkers);
    }
    return batch->program->interleave(&own, hw_worker_data(batch, worker));
}

static hw_status run_resident(void *opaque, const hw_walker_batch *batch) {
    resident *self = opaque;
    hw_plan *plan = self->graph.plan;
    self->batch = batch;
    double moves = plan->workload.moves * (double)batch->count / (double)plan->workload.walkers;
    self->workers = (unsigned)fmin((double)hw_min(plan->workload.workers, batch->count),
                                   1 + moves / MOVES_FOR_A_THREAD);
    atomic_store(&self->next, 0);
    return hw_parallel_at_once(plan->dataset->context, self->workers, run_worker, self);
}

const hw_strategy_methods hw_resident_strategy = {"resident",    sizeof(resident), size_resident,
                                                  open_resident, run_resident,     free_resident};
