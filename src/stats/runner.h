/* Runs a method's chains on the engine, a batch of whole runs at a time, and holds their sums. */
#ifndef HW_STATS_RUNNER_H
#define HW_STATS_RUNNER_H

#include "stats/accumulator.h"

/* What a runner is opened for. */
typedef struct hw_runner_request {
    const hw_statistics *statistics;
    const hw_setting *setting; /* any of those that will run; see hw_runner_can_share */
    uint64_t runs;             /* the most that any one setting will have */
    double moves;              /* of all the settings, by hw_runner_moves */
    bool counts;               /* also count the samples in each bin */
    hw_sample_log *sample_log; /* or NULL */
} hw_runner_request;

typedef struct hw_runner {
    hw_dataset *dataset;
    hw_engine *engine;
    const char *strategy;         /* the engine's; it outlasts the engine */
    hw_sampler_context prototype; /* copied to each worker */
    hw_accumulator accumulator;   /* likewise; tells where a chain's counts and log lie */
    hw_sampler_context *samplers;
    hw_accumulator *accumulators;
    unsigned worker_count;
    double redraws; /* as from hw_node_set_open_aux */

    uint64_t capacity; /* runs in a batch */
    double *sums;      /* chain after chain, `stride` apart; each begins with its bins */
    size_t stride;
} hw_runner;

/* In a presampled evaluation, each so many consecutive runs are one group of the engine, and must
 * be run together. That decides the samples, so it can never change. */
static inline uint64_t hw_presample_group_runs(uint64_t chains) {
    return hw_max(1024 / chains, 1);
}

/* Returns about how many moves one run takes. */
double hw_runner_moves(const hw_dataset *dataset, const hw_setting *setting);

/* Returns whether one runner can run both settings, which must be of the same evaluation. */
bool hw_runner_can_share(const hw_setting *one, const hw_setting *other);

/* Returns the least memory that a runner can work in. Reads neither `runs` nor `moves`. */
uint64_t hw_runner_memory(const hw_runner_request *request);

/* Opens the engine, which takes the memory left, so allocate all else first. Close the runner after
 * a failure too. */
hw_status hw_runner_open(hw_runner *runner, const hw_runner_request *request);

/* Fills `sums` with `count` runs, at most the capacity, numbered from `first`. Adds what they cost
 * to `cost`. In a presampled job they must be one whole group. */
hw_status hw_runner_run(hw_runner *runner, const hw_setting *setting, uint64_t first,
                        uint64_t count, hw_sampling_cost *cost);

/* Frees everything but the sums, which stay readable. No more runs can follow. */
void hw_runner_free_engine(hw_runner *runner);

/* Frees everything, and leaves the runner all zeros. Accepts one that is so already. */
void hw_runner_close(hw_runner *runner);

#endif
