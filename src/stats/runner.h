/* Runs a method's chains on the engine, a batch of whole runs at a time, and holds their sums. */
#ifndef HW_STATS_RUNNER_H
#define HW_STATS_RUNNER_H

#include "stats/watch.h"

typedef struct hw_runner_plan {
    const hw_statistics *statistics;
    const hw_setting *setting; /* any of those that will run; see hw_runner_serves */
    uint64_t runs;             /* the most of one setting */
    double moves;              /* of all the settings, by hw_runner_moves */
    bool counts;               /* also count the samples in each bin */
    hw_journal *journal;       /* or NULL */
} hw_runner_plan;

typedef struct hw_runner {
    hw_dataset *dataset;
    hw_engine *engine;
    const char *strategy;
    hw_sampler_context pattern; /* for each worker */
    hw_watch watch;             /* likewise; tells where a chain's counts and journal lie */
    hw_sampler_context *workers;
    hw_watch *watches;
    unsigned worker_count;
    double redraws; /* as from hw_pool_open_sources */

    uint64_t capacity; /* runs in a batch */
    double *sums;      /* chain after chain, `stride` apart; each begins with its bins */
    size_t stride;
} hw_runner;

/* About how many moves one run takes. */
double hw_runner_moves(const hw_dataset *dataset, const hw_setting *setting);

/* Whether one runner can serve both settings of a job. */
bool hw_runner_serves(const hw_setting *one, const hw_setting *other);

/* The least memory that a runner can work in. */
uint64_t hw_runner_memory(const hw_runner_plan *workload);

/* The engine takes the memory left, so allocate all else first. Close it after a failure too. */
hw_status hw_runner_open(hw_runner *runner, const hw_runner_plan *workload);

/* Fills the sums of `count` runs, at most the capacity, and adds what they cost to `effort`. */
hw_status hw_runner_run(hw_runner *runner, const hw_setting *setting, uint64_t first,
                        uint64_t count, hw_effort *effort);

/* Gives back all the memory but the sums'. */
void hw_runner_rest(hw_runner *runner);
void hw_runner_close(hw_runner *runner);

/* The nodes that a crawler would have looked at. */
static inline double hw_queries(const hw_effort *effort, double redraws) {
    return (double)effort->visits + round((double)effort->draws * redraws);
}

#endif
