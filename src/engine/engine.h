/* Moves many walkers over a dataset, by whichever strategy suits the sizes. */
#ifndef HW_ENGINE_ENGINE_H
#define HW_ENGINE_ENGINE_H

#include "engine/program.h"

typedef struct hw_engine hw_engine;

typedef struct hw_workload {
    hw_view views[HW_MAX_VIEWS];
    unsigned view_count;
    size_t state_size;    /* the largest of the programs that will run */
    uint64_t walkers;     /* the most that could run at once */
    double moves;         /* about how many in all, over every run */
    size_t walker_memory; /* what the caller will allocate for each walker of a batch */
    unsigned workers;     /* the most threads to use */
} hw_workload;

/* Takes what it wants of the memory left, so allocate all else first; but leaves `walker_memory`
 * for each walker of a batch. */
hw_status hw_engine_open(hw_dataset *dataset, const hw_workload *workload, hw_engine **out);
void hw_engine_free(hw_engine *engine);

/* A rough time for the workload within `memory`, to compare plans by; infinite if it cannot run. */
double hw_engine_forecast(hw_dataset *dataset, const hw_workload *workload, size_t memory);

/* How many walkers to give to each run: at least 1. */
uint64_t hw_engine_batch(const hw_engine *engine);

/* "resident", "points" or "sweeps". */
const char *hw_engine_strategy(const hw_engine *engine);

/* Runs the walkers numbered from 0 to `count` - 1, at most a batch, until all have stopped.
 * `workers` is an array of the workload's `workers` blocks, `worker_size` bytes apart (a multiple
 * of 64 avoids false sharing). Reports progress in moves against the workload's. */
hw_status hw_engine_run(hw_engine *engine, const hw_program *program, uint64_t count, void *workers,
                        size_t worker_size);

#endif
