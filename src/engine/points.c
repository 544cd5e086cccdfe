/* The strategy of point reads, for few walkers on data that does not fit in memory.
 *
 * Each worker has its own page cache, so there are no locks, and up to 256 pending walkers
 * (pending.h). A walker advances for as long as the cache has what it needs. At a miss it joins the
 * list of those that wait for that page, whose read is started unless it is in flight already. When
 * a read finishes, its waiters advance again. A walker that stops is replaced by a new one. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/pending.h"
#include "store/locate.h"
#include "store/read_queue.h"

#include <math.h>

#define LOOKUP_SECONDS 150e-9
#define SUBMIT_SECONDS 4.2e-6 /* what a read costs the worker that asks for it */

enum { MAX_WALKERS = HW_MAX_READS, LIST_END = MAX_WALKERS };

/* A read in flight, known to hw_read_queue by its index, the ticket. */
typedef struct pending_read {
    uint32_t frame; /* of the cache, which it fills; 0 while the ticket is free */
    hw_extent extent;
    unsigned waiters; /* the first of a list of walkers */
} pending_read;

typedef struct point_worker {
    hw_pending_worker common;
    hw_cache cache;
    hw_shards *shards;
    hw_read_queue *reads;
    uint8_t *staging; /* for each ticket, room for a compressed page */
    char *walkers;    /* `capacity` of them, `walker_size` bytes each */
    size_t walker_size;
    unsigned capacity;
    unsigned next[MAX_WALKERS]; /* for each walker, the next in its list */
    unsigned ready;             /* the first of the walkers whose page has arrived */
    pending_read pending_reads[HW_MAX_READS];
    unsigned tickets[HW_MAX_READS], free_tickets; /* a stack of the free ones */
} point_worker;

typedef struct points {
    hw_plan *plan;
    point_worker *workers;
    unsigned worker_count, running;
    const hw_walker_batch *batch;
    atomic_uint_least64_t next_walker;
} points;

static size_t memory_per_walker(const hw_plan *plan) {
    size_t staging = plan->dataset->codec == HW_CODEC_PACKED ? 0 : HW_EXTENT_BUFFER_SIZE;
    return hw_pending_size(&plan->workload) + staging;
}

/* The walkers of one worker. Each has at most one read in flight, and such reads may fill a quarter
 * of the cache. */
static uint64_t capacity_for(const hw_plan *plan, uint64_t frames) {
    return hw_min(hw_min(MAX_WALKERS, frames / 4), plan->workload.walkers);
}

/* A page that the cache can keep misses on its first look-up; any other page misses every time. */
static double forecast(const hw_plan *plan, unsigned workers, uint64_t frames, uint64_t batch) {
    double pages = (double)plan->pages + 1, cached = fmin((double)frames / pages, 1);
    double first_touches = workers * pages * -expm1(-plan->lookups / workers / pages);
    double misses = plan->lookups * (1 - cached) + first_touches * cached;
    double in_flight = (double)hw_min(batch, workers * capacity_for(plan, frames));
    double read = fmax(fmax(HW_SCATTERED_PAGE_SECONDS, SUBMIT_SECONDS / workers),
                       HW_READ_LATENCY_SECONDS / in_flight);
    return misses * (read + hw_decode_seconds(plan, workers)) +
           plan->lookups * LOOKUP_SECONDS / workers;
}

/* The sizing for a given number of workers. Its `pages` are the frames of each one's cache. */
static hw_sizing size_workers(const hw_plan *plan, size_t memory, unsigned workers) {
    const hw_workload *workload = &plan->workload;
    const size_t fixed =
        sizeof(point_worker) + HW_SHARDS_MEMORY + HW_READ_QUEUE_MEMORY + 64 * HW_KIB;
    const size_t frame = HW_CACHE_FRAME_MEMORY, walker = memory_per_walker(plan);
    hw_sizing sizing = {.seconds = INFINITY, .workers = workers};
    size_t min_memory = workers * (fixed + HW_CACHE_MIN_FRAMES * (frame + walker / 4 + 1));
    sizing.min_memory = min_memory + workload->walker_memory;
    if (sizing.min_memory > memory)
        return sizing;
    uint64_t for_walkers = hw_max((memory - min_memory) / 2, workload->walker_memory);
    sizing.batch = hw_sufficient_batch(workload, (uint64_t)MAX_WALKERS * workers, for_walkers);
    sizing.batch =
        workload->walker_memory ? hw_min(sizing.batch, 8UL * MAX_WALKERS * workers) : sizing.batch;
    size_t each = (memory - sizing.batch * workload->walker_memory) / workers - fixed;
    uint64_t frames = each / (frame + walker / 4 + 1), total_pages = 0;
    if (frames >= 4UL * MAX_WALKERS)
        frames = (each - MAX_WALKERS * walker) / frame;
    for (unsigned i = 0; i < plan->section_count; i++)
        total_pages += hw_section_total_pages(plan->sections[i]);
    double useful = fmin((double)total_pages, 4 * plan->lookups) + 4 * MAX_WALKERS;
    sizing.pages = hw_min(frames, (uint64_t)useful);
    sizing.seconds = forecast(plan, workers, frames, sizing.batch);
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

static hw_status open_worker(point_worker *worker, hw_plan *plan, uint64_t frames) {
    hw_dataset *dataset = plan->dataset;
    worker->capacity = (unsigned)capacity_for(plan, frames);
    worker->walker_size = hw_pending_size(&plan->workload);
    worker->walkers = hw_alloc(dataset->context, worker->capacity, worker->walker_size);
    if (dataset->codec != HW_CODEC_PACKED)
        worker->staging =
            hw_pages_alloc(dataset->context, worker->capacity * HW_EXTENT_BUFFER_SIZE / HW_PAGE);
    for (; worker->free_tickets < worker->capacity; worker->free_tickets++)
        worker->tickets[worker->free_tickets] = worker->free_tickets;
    HW_TRY(hw_cache_init(&worker->cache, dataset, frames));
    HW_TRY(hw_shards_new(dataset, HW_RANDOM_ACCESS, &worker->shards));
    return hw_read_queue_new(dataset->context, worker->shards, &worker->reads);
}

static hw_status open_points(hw_plan *plan, const hw_sizing *sizing, void **opaque) {
    hw_context *context = plan->dataset->context;
    points *self = *opaque = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->plan = plan;
    self->workers = hw_alloc(context, sizing->workers, sizeof *self->workers);
    while (self->workers && self->worker_count < sizing->workers)
        HW_TRY(open_worker(&self->workers[self->worker_count++], plan, sizing->pages));
    return hw_check(context);
}

static void free_points(void *opaque) {
    points *self = opaque;
    hw_context *context = self->plan->dataset->context;
    for (unsigned i = 0; i < self->worker_count; i++) {
        point_worker *worker = &self->workers[i];
        hw_read_queue_free(worker->reads);
        hw_shards_free(worker->shards);
        hw_cache_release(&worker->cache);
        hw_free(context, worker->staging);
        hw_free(context, worker->walkers);
    }
    hw_free(context, self->workers);
    hw_free(context, self);
}

static hw_pending *walker_at(const point_worker *worker, unsigned index) {
    return (hw_pending *)(worker->walkers + index * worker->walker_size);
}

/* Where a read puts its bytes: straight into the cache, unless they must be decoded. */
static uint8_t *read_buffer(const point_worker *worker, unsigned ticket) {
    const pending_read *read = &worker->pending_reads[ticket];
    return read->extent.section->codec == HW_CODEC_PACKED
               ? hw_cache_page(&worker->cache, read->frame)
               : worker->staging + (size_t)ticket * HW_EXTENT_BUFFER_SIZE;
}

/* Makes the walker wait for the page that the cache last missed, which another walker may have
 * asked for already. */
static hw_status wait_for_page(point_worker *worker, unsigned index) {
    hw_extent extent = hw_locate_missing(&worker->cache);
    uint32_t frame = hw_cache_frame_of(&worker->cache, worker->cache.missing);
    unsigned ticket = 0;
    if (frame != 0) {
        while (worker->pending_reads[ticket].frame != frame)
            ticket++;
    } else {
        assert(worker->free_tickets > 0);
        ticket = worker->tickets[--worker->free_tickets];
        worker->pending_reads[ticket] = (pending_read){
            hw_cache_reserve(&worker->cache, worker->cache.missing), extent, LIST_END};
        HW_TRY(hw_read_queue_start(worker->reads, ticket, extent, read_buffer(worker, ticket)));
    }
    worker->next[index] = worker->pending_reads[ticket].waiters;
    worker->pending_reads[ticket].waiters = index;
    return HW_OK;
}

/* Waits for one read to finish and checks its page. Its waiters become the ready list. */
static hw_status receive(point_worker *worker) {
    unsigned ticket;
    HW_TRY(hw_read_queue_finish(worker->reads, &ticket));
    pending_read *read = &worker->pending_reads[ticket];
    hw_page_id id = worker->cache.frames[read->frame].id;
    HW_TRY(hw_shards_check_page(worker->shards, id.section, id.page,
                                read_buffer(worker, ticket) + read->extent.offset % HW_PAGE,
                                read->extent.size, hw_cache_page(&worker->cache, read->frame)));
    hw_cache_finish_fill(&worker->cache, read->frame, true);
    assert(read->waiters != LIST_END);
    worker->ready = read->waiters;
    read->frame = 0;
    worker->tickets[worker->free_tickets++] = ticket;
    return hw_check(worker->cache.dataset->context);
}

/* Advances the walker while the cache has what it needs. HW_FOUND means that it has stopped. */
static hw_lookup_status advance(point_worker *worker, hw_pending *walker) {
    while (hw_pending_need(walker) != HW_NEED_NOTHING) {
        const hw_section *section = hw_pending_section(&worker->common, walker);
        bool wants_property = hw_pending_need(walker) == HW_NEED_PROPERTY;
        uint64_t value;
        hw_lookup_status found =
            wants_property ? hw_locate_value(&worker->cache, section, walker->node, &value)
                           : hw_locate_item(&worker->cache, section, walker->node,
                                            hw_pending_item(walker), &value);
        if (found != HW_FOUND)
            return found;
        if (wants_property)
            hw_pending_take_property(&worker->common, walker, value, section->layout == HW_ROWS);
        else
            hw_pending_take_item(&worker->common, walker, value);
    }
    return worker->common.status == HW_OK ? HW_FOUND : HW_LOOKUP_FAILED;
}

/* Runs the walker at `index`, and then new ones there, until one must wait or none is left. */
static hw_status serve(points *self, point_worker *worker, unsigned index) {
    hw_pending *walker = walker_at(worker, index);
    hw_lookup_status found;
    while ((found = advance(worker, walker)) == HW_FOUND) {
        uint64_t number = atomic_fetch_add(&self->next_walker, 1);
        if (number >= self->batch->count)
            return HW_OK;
        hw_pending_start(&worker->common, walker, number);
    }
    return found == HW_MISSING ? wait_for_page(worker, index)
                               : hw_check(self->plan->dataset->context);
}

static hw_status run_worker(void *opaque, unsigned number) {
    points *self = opaque;
    point_worker *worker = &self->workers[number];
    worker->common = hw_pending_worker_of(self->plan, self->batch, number);
    uint64_t active =
        hw_min(worker->capacity, (self->batch->count + self->running - 1) / self->running);
    for (unsigned index = 0; index < active; index++) {
        hw_pending_stop(walker_at(worker, index));
        HW_TRY(serve(self, worker, index));
    }
    while (worker->free_tickets < worker->capacity) {
        HW_TRY(receive(worker));
        while (worker->ready != LIST_END) {
            unsigned index = worker->ready;
            worker->ready = worker->next[index];
            HW_TRY(serve(self, worker, index));
        }
        if (worker->common.moves >= 1024)
            hw_pending_worker_report(&worker->common);
    }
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

const hw_strategy_methods hw_points_strategy = {"points", size_points, open_points, run_points,
                                                free_points};
