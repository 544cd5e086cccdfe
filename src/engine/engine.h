/* The engine runs a program (engine/program.h) for many walkers over a dataset. It picks one of
 * three strategies from the sizes of the workload, the data and the memory budget; a fourth serves
 * the workloads that ask for pre-drawn steps. */
#ifndef HW_ENGINE_ENGINE_H
#define HW_ENGINE_ENGINE_H

#include "engine/program.h"

/* Whether a workload's uniform moves (hw_follow_uniform) are pre-drawn by the engine. */
typedef enum hw_presampling {
    HW_PRESAMPLE_NEVER,    /* not asked for, and of no use to the program */
    HW_PRESAMPLE_POSSIBLE, /* not asked for, but worth a remark if it would be much faster */
    HW_PRESAMPLE_ON
} hw_presampling;

/* What a caller asks the engine to run. */
typedef struct hw_workload {
    hw_view views[HW_MAX_VIEWS];
    unsigned view_count;
    size_t state_size;    /* the largest of the programs that will run */
    uint64_t walkers;     /* the most that could run at once */
    double moves;         /* roughly how many in all, over every batch */
    size_t walker_memory; /* what the caller will allocate for each walker of a batch */
    unsigned workers;     /* the most threads to use */
    hw_presampling presampling;
} hw_workload;

typedef struct hw_engine hw_engine;
typedef struct hw_resident_graph hw_resident_graph;

/* Picks a strategy, and allocates and loads what it needs; a graph in memory stays with the dataset
 * for later calls. It may take all the memory left, except `walker_memory` for each walker of a
 * batch, so allocate everything else first. On failure `*out` is NULL. */
hw_status hw_engine_open(hw_dataset *dataset, const hw_workload *workload, hw_engine **out);

/* Accepts NULL. */
void hw_engine_free(hw_engine *engine);

/* A rough time in seconds for the workload within `memory` bytes, good only for comparing
 * workloads. Infinite if it cannot run. */
double hw_engine_forecast(hw_dataset *dataset, const hw_workload *workload, size_t memory);

/* The most walkers that one hw_engine_run takes: at least 1. */
uint64_t hw_engine_batch(const hw_engine *engine);

/* Starts a group: the walkers of the batches from here to the next group, which in a presampled job
 * share the pre-drawn steps. Their walks depend on `number`, and on each other's numbers within the
 * group; groups with different numbers are independent. Every batch of a group but the last must be
 * full. It must precede the first batch, and changes nothing in other jobs. */
void hw_engine_start_group(hw_engine *engine, uint64_t number);

/* "resident", "points", "sweeps" or "presample". */
const char *hw_engine_strategy(const hw_engine *engine);

/* The graph in memory (engine/resident_graph.h), whose rows any thread may read until the engine is
 * freed; or NULL under any strategy but the resident one. */
const hw_resident_graph *hw_engine_resident(const hw_engine *engine);

/* Runs the walkers numbered from 0 to `count` - 1, at most a batch, until all have stopped.
 * `workers` is an array of the workload's `workers` records, `worker_size` bytes apart (a multiple
 * of 64 avoids false sharing). Reports progress in moves against the workload's. */
hw_status hw_engine_run(hw_engine *engine, const hw_program *program, uint64_t count, void *workers,
                        size_t worker_size);

#endif
