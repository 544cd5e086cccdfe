/* The interface between the engine and its strategies (resident.c, points.c, sweeps.c and
 * presample/strategy.c), and the helpers that they share. */
#ifndef HW_ENGINE_STRATEGY_H
#define HW_ENGINE_STRATEGY_H

#include "engine/engine.h"

#define HW_MAX_SECTIONS (HW_MAX_VIEWS * HW_MAX_PROPERTIES)

/* How far a job has come. */
typedef struct hw_job_counts {
    uint64_t moves, pages_read, bytes_read;
    double time;
} hw_job_counts;

/* What it takes to judge whether a job should be told of pre-drawn steps (advice.c). */
typedef struct hw_advice {
    bool is_possible;
    pthread_t caller; /* the one thread that may make a remark */
    double page_seconds, presampled_seconds;
    uint64_t memory_pages;
    hw_job_counts stretch; /* at the start of the latest stretch */
} hw_advice;

/* A workload, with what follows from it. */
typedef struct hw_plan {
    hw_dataset *dataset;
    hw_workload workload;
    const hw_section *sections[HW_MAX_SECTIONS]; /* each once, the smallest first */
    unsigned section_count;
    uint8_t section_index[HW_MAX_VIEWS][HW_MAX_PROPERTIES]; /* of each slot, in `sections` */
    uint64_t pages;                                         /* in all the sections */
    uint64_t pages_to_load; /* those of them that the dataset has not kept */
    double lookups;         /* pages that the moves will touch, counting repeats */
    atomic_uint_least64_t moves_done;
    atomic_uint_least64_t pages_read; /* for walkers that waited for them */
    hw_advice advice;
    uint64_t group;    /* as from hw_engine_start_group */
    bool starts_group; /* no batch has followed that call yet */
} hw_plan;

/* How a strategy would use the memory. */
typedef struct hw_sizing {
    double seconds;      /* a rough forecast; infinite if it cannot run */
    double page_seconds; /* what it allows for each of the plan's `pages_read` */
    uint64_t min_memory; /* the bytes without which it cannot run */
    uint64_t batch;      /* the most walkers in a batch */
    unsigned workers;
    uint64_t pages;     /* kept in memory */
    size_t chunk_pages; /* sweeps only */
    uint64_t
        held; /* the most walkers held at once: in all buckets, or in each worker's partitions */
} hw_sizing;

/* The arguments of one hw_engine_run. */
typedef struct hw_walker_batch {
    const hw_program *program;
    uint64_t count;
    char *workers;
    size_t worker_size;
} hw_walker_batch;

/* A worker's own record of the caller's data. */
static inline void *hw_worker_data(const hw_walker_batch *batch, unsigned worker) {
    return batch->workers + worker * batch->worker_size;
}

typedef struct hw_strategy_methods {
    const char *name;
    size_t instance_size; /* the engine allocates the instance, zeroed, and frees it after `free` */
    /* Works out the best use of `memory` bytes. Allocates nothing. */
    hw_sizing (*size)(const hw_plan *plan, size_t memory);
    /* Requires a sizing that can run. `free` follows, even on failure. */
    hw_status (*open)(hw_plan *plan, const hw_sizing *sizing, void *instance);
    /* Runs a batch of at least one walker until all have stopped. */
    hw_status (*run)(void *instance, const hw_walker_batch *batch);
    void (*free)(void *instance);
} hw_strategy_methods;

extern const hw_strategy_methods hw_resident_strategy, hw_points_strategy, hw_sweeps_strategy,
    hw_presample_strategy;

/* Forecasts rest on these times of an ordinary SSD and core. Only their ratios matter. */
#define HW_SEQUENTIAL_PAGE_SECONDS 0.7e-6
#define HW_SCATTERED_PAGE_SECONDS 3.3e-6 /* with many reads in flight */
#define HW_SUBMIT_SECONDS 4.2e-6         /* what such a read costs the worker that asks for it */
#define HW_READ_LATENCY_SECONDS 45e-6
#define HW_DECODE_PAGE_SECONDS 8e-6
#define HW_MEMORY_LATENCY_SECONDS 120e-9

/* The time that decoding adds to each page, with the work spread over `workers`. */
static inline double hw_decode_seconds(const hw_plan *plan, unsigned workers) {
    return plan->dataset->codec == HW_CODEC_PACKED ? 0 : HW_DECODE_PAGE_SECONDS / workers;
}

/* A batch size for a strategy that moves only `at_once` walkers at a time, and so gains little from
 * more. The caller's memory for that many walkers fits within `memory`. */
static inline uint64_t hw_sufficient_batch(const hw_workload *workload, uint64_t at_once,
                                           uint64_t memory) {
    if (workload->walker_memory == 0)
        return workload->walkers;
    uint64_t wanted = hw_max(at_once, 16 * HW_MIB / workload->walker_memory);
    return hw_min(hw_min(wanted, workload->walkers), memory / workload->walker_memory);
}

/* Call the first as a strategy opens with `memory` bytes, and the second as its walkers move. */
void hw_advice_begin(hw_plan *plan, const hw_sizing *sizing, size_t memory);
void hw_advice_consider(hw_plan *plan);

/* A worker reports after about this many moves. */
enum { HW_MOVES_PER_REPORT = 1 << 16 };

/* Adds `moves` to the progress, from any worker. Fails if the work was cancelled or has failed. */
static inline hw_status hw_plan_report(hw_plan *plan, uint64_t moves) {
    uint64_t done = atomic_fetch_add(&plan->moves_done, moves) + moves;
    uint64_t total = plan->workload.moves < 1e19 ? (uint64_t)plan->workload.moves : 0;
    if (plan->advice.is_possible && pthread_equal(pthread_self(), plan->advice.caller))
        hw_advice_consider(plan);
    return hw_progress_of(plan->dataset->context, HW_WORK_MOVES, done,
                          total ? hw_max(done, total) : 0);
}

/* For assertions: whether a move names only views that the workload has. */
static inline bool hw_move_is_valid(const hw_plan *plan, hw_move move) {
    unsigned views = plan->workload.view_count;
    return move.to < views && move.view < views && move.slot < HW_MAX_PROPERTIES;
}

/* Records that a move named a node or an item which does not exist, and returns that error. */
static inline hw_status hw_fail_bad_node(const hw_plan *plan) {
    return hw_fail(plan->dataset->context, HW_ERROR_CORRUPT,
                   "%s is damaged: a walker was sent to a node that does not exist; "
                   "run hopwalk verify",
                   plan->dataset->path);
}

#endif
