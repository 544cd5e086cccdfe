/* The strategy of point reads, for few walkers on data that does not fit in memory.
 *
 * Each worker has its own overlapped reader, and so its own page cache with no locks. Each task of
 * the reader holds one pending walker (pending.h), which advances for as long as the cache has what
 * it needs and then waits for a page. A walker that stops is replaced by a new one. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/pending.h"
#include "store/overlapped_reader.h"

#include <math.h>

#define LOOKUP_SECONDS 150e-9

enum { MOVES_PER_REPORT = 1024 };

typedef struct point_worker {
    _Alignas(64) hw_pending_worker common;
    struct points *shared;
    hw_overlapped_reader *reader;
    char *walkers; /* `capacity` of them, `walker_size` bytes each */
    size_t walker_size;
    unsigned capacity;
    uint64_t reads_reported;
} point_worker;

typedef struct points {
    hw_plan *plan;
    point_worker *workers;
    unsigned worker_count, running;
    const hw_walker_batch *batch;
    atomic_uint_least64_t next_walker;
} points;

/* The walkers of a worker whose cache has that many frames. */
static uint64_t capacity_for(const hw_plan *plan, uint64_t frames) {
    return hw_min(hw_overlapped_reader_width(frames), plan->workload.walkers);
}

static double page_seconds(const hw_plan *plan, unsigned workers, uint64_t frames, uint64_t batch) {
    double in_flight = (double)hw_min(batch, workers * capacity_for(plan, frames));
    return fmax(fmax(HW_SCATTERED_PAGE_SECONDS, HW_SUBMIT_SECONDS / workers),
                HW_READ_LATENCY_SECONDS / in_flight) +
           hw_decode_seconds(plan, workers);
}

/* A page that the cache can keep misses on its first look-up; any other page misses every time. */
static double forecast(const hw_plan *plan, unsigned workers, uint64_t frames, double page) {
    double pages = (double)plan->pages + 1, cached = fmin((double)frames / pages, 1);
    double first_touches = workers * pages * -expm1(-plan->lookups / workers / pages);
    double misses = plan->lookups * (1 - cached) + first_touches * cached;
    return misses * page + plan->lookups * LOOKUP_SECONDS / workers;
}

/* The sizing for a given number of workers. Its `pages` are the frames of each one's cache. */
static hw_sizing size_workers(const hw_plan *plan, size_t memory, unsigned workers) {
    const hw_workload *workload = &plan->workload;
    const uint64_t most_walkers = hw_overlapped_reader_width(UINT64_MAX);
    const size_t fixed = sizeof(point_worker) + most_walkers * hw_pending_size(workload);
    hw_sizing sizing = {.seconds = INFINITY, .workers = workers};
    size_t min_memory =
        workers * (fixed + hw_overlapped_reader_memory(plan->dataset, HW_CACHE_MIN_FRAMES));
    sizing.min_memory = min_memory + workload->walker_memory;
    if (sizing.min_memory > memory)
        return sizing;
    uint64_t for_walkers = hw_max((memory - min_memory) / 2, workload->walker_memory);
    sizing.batch = hw_sufficient_batch(workload, most_walkers * workers, for_walkers);
    sizing.batch =
        workload->walker_memory ? hw_min(sizing.batch, 8 * most_walkers * workers) : sizing.batch;
    size_t each = (memory - sizing.batch * workload->walker_memory) / workers - fixed;
    uint64_t frames = hw_overlapped_reader_frames(plan->dataset, each), total_pages = 0;
    for (unsigned i = 0; i < plan->section_count; i++)
        total_pages += hw_section_total_pages(plan->sections[i]);
    double useful = fmin((double)total_pages, 4 * plan->lookups) + 4 * (double)most_walkers;
    sizing.pages = hw_min(frames, (uint64_t)useful);
    sizing.page_seconds = page_seconds(plan, workers, frames, sizing.batch);
    sizing.seconds = forecast(plan, workers, frames, sizing.page_seconds);
    return sizing;
}

/* Fewer workers have larger caches, which can matter more than their cores. */
static hw_sizing size_points(const hw_plan *plan, size_t memory) {
    hw_sizing best = size_workers(plan, memory, 1);
    for (unsigned workers = plan->workload.workers; workers > 1; workers /= 2) {
        hw_sizing sizing = size_workers(plan, memory, workers);
        best = sizing.seconds < best.seconds ? sizing : best;
    }
    return best;
}

static hw_status open_worker(points *self, point_worker *worker, uint64_t frames) {
    hw_dataset *dataset = self->plan->dataset;
    worker->shared = self;
    worker->capacity = (unsigned)capacity_for(self->plan, frames);
    worker->walker_size = hw_pending_size(&self->plan->workload);
    worker->walkers = hw_alloc(dataset->context, worker->capacity, worker->walker_size);
    return hw_overlapped_reader_new(dataset, frames, &worker->reader);
}

static hw_status open_points(hw_plan *plan, const hw_sizing *sizing, void *opaque) {
    hw_context *context = plan->dataset->context;
    points *self = opaque;
    self->plan = plan;
    self->workers = hw_alloc(context, sizing->workers, sizeof *self->workers);
    while (self->workers && self->worker_count < sizing->workers)
        HW_TRY(open_worker(self, &self->workers[self->worker_count++], sizing->pages));
    return hw_check(context);
}

static void free_points(void *opaque) {
    points *self = opaque;
    hw_context *context = self->plan->dataset->context;
    for (unsigned i = 0; i < self->worker_count; i++) {
        hw_overlapped_reader_free(self->workers[i].reader);
        hw_free(context, self->workers[i].walkers);
    }
    hw_free(context, self->workers);
}

/* Advances the walker while the cache has what it needs. HW_FOUND means that it has stopped. */
static hw_lookup_status advance(point_worker *worker, hw_cache *cache, hw_pending *walker) {
    while (hw_pending_need(walker) != HW_NEED_NOTHING) {
        const hw_section *section = hw_pending_section(&worker->common, walker);
        bool wants_property = hw_pending_need(walker) == HW_NEED_PROPERTY;
        uint64_t value;
        hw_lookup_status found =
            wants_property
                ? hw_locate_value(cache, section, walker->node, &value)
                : hw_locate_item(cache, section, walker->node, hw_pending_item(walker), &value);
        if (found != HW_FOUND)
            return found;
        if (wants_property)
            hw_pending_take_property(&worker->common, walker, value, section->layout == HW_ROWS);
        else
            hw_pending_take_item(&worker->common, walker, value);
    }
    return worker->common.status == HW_OK ? HW_FOUND : HW_LOOKUP_FAILED;
}

/* An hw_read_task: runs the entry's walker, and then new ones, until one must wait or none is left.
 */
static hw_lookup_status serve(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                              bool resumed) {
    (void)task;
    point_worker *worker = user;
    hw_pending *walker = (hw_pending *)(worker->walkers + entry * worker->walker_size);
    if (!resumed)
        hw_pending_stop(walker);
    if (worker->common.moves >= MOVES_PER_REPORT) {
        atomic_fetch_add(&worker->common.plan->pages_read, cache->fills - worker->reads_reported);
        worker->reads_reported = cache->fills;
        hw_pending_worker_report(&worker->common);
    }
    hw_lookup_status found;
    while ((found = advance(worker, cache, walker)) == HW_FOUND) {
        uint64_t number = atomic_fetch_add(&worker->shared->next_walker, 1);
        if (number >= worker->shared->batch->count)
            break;
        hw_pending_start(&worker->common, walker, number);
    }
    return found;
}

static hw_status run_worker(void *opaque, unsigned number) {
    points *self = opaque;
    point_worker *worker = &self->workers[number];
    worker->common = hw_pending_worker_of(self->plan, self->batch, number);
    uint64_t active =
        hw_min(worker->capacity, (self->batch->count + self->running - 1) / self->running);
    HW_TRY(hw_overlapped_reader_run(worker->reader, active, serve, worker));
    hw_pending_worker_report(&worker->common);
    return worker->common.status;
}

static hw_status run_points(void *opaque, const hw_walker_batch *batch) {
    points *self = opaque;
    self->batch = batch;
    self->running = (unsigned)hw_min(self->worker_count, batch->count);
    atomic_store(&self->next_walker, 0);
    return hw_parallel(self->plan->dataset->context, self->running, run_worker, self);
}

const hw_strategy_methods hw_points_strategy = {"points",    sizeof(points), size_points,
                                                open_points, run_points,     free_points};
