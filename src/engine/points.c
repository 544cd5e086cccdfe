/* The strategy for few walkers on data that does not fit: each asks for the one page it lacks, and
 * many such reads are in flight. Every worker has its own cache, so there are no locks. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/errand.h"
#include "store/locate.h"
#include "store/reads.h"

#include <math.h>

#define LOOKUP_SECONDS 150e-9
#define SUBMIT_SECONDS 4.2e-6 /* what a read costs the worker that asks for it */

enum { SEATS = HW_MAX_READS, NOBODY = SEATS };

typedef struct flight {
    uint32_t frame; /* 0 for a free ticket */
    hw_extent extent;
    unsigned waiters; /* a chain of seats */
} flight;

typedef struct point_worker {
    hw_pending_worker runner;
    hw_cache cache;
    hw_shards *shards;
    hw_reads *reads;
    uint8_t *staging; /* for each ticket, where pages are compressed */
    char *errands;
    size_t errand_size;
    unsigned seats;
    unsigned next[SEATS], ready; /* chains of seats */
    flight flights[HW_MAX_READS];
    unsigned tickets[HW_MAX_READS], free_tickets;
} point_worker;

typedef struct points {
    hw_plan *plan;
    point_worker *workers;
    unsigned worker_count, running;
    const hw_job *job;
    atomic_uint_least64_t next_walker;
} points;

static size_t seat_memory(const hw_plan *plan) {
    size_t staging = plan->dataset->codec == HW_CODEC_PACKED ? 0 : HW_EXTENT_ROOM;
    return hw_errand_size(&plan->workload) + staging;
}

/* A seat has at most one read in flight, and those may fill a quarter of the cache. */
static uint64_t seats_for(const hw_plan *plan, uint64_t frames) {
    return hw_min(hw_min(SEATS, frames / 4), plan->workload.walkers);
}

/* A look-up misses unless its page is among those held, and then only the first time. */
static double forecast(const hw_plan *plan, unsigned workers, uint64_t frames, uint64_t batch) {
    double pages = (double)plan->pages + 1, held = fmin((double)frames / pages, 1);
    double first_touches = workers * pages * -expm1(-plan->lookups / workers / pages);
    double misses = plan->lookups * (1 - held) + first_touches * held;
    double in_flight = (double)hw_min(batch, workers * seats_for(plan, frames));
    double read = fmax(fmax(HW_SCATTERED_PAGE_SECONDS, SUBMIT_SECONDS / workers),
                       HW_READ_LATENCY_SECONDS / in_flight);
    return misses * (read + hw_decode_seconds(plan, workers)) +
           plan->lookups * LOOKUP_SECONDS / workers;
}

static hw_sizing size_workers(const hw_plan *plan, size_t memory, unsigned workers) {
    const hw_workload *workload = &plan->workload;
    const size_t fixed = sizeof(point_worker) + HW_SHARDS_MEMORY + HW_READS_MEMORY + 64 * HW_KIB;
    const size_t frame = HW_CACHE_FRAME_MEMORY, seat = seat_memory(plan);
    hw_sizing sizing = {.seconds = INFINITY, .workers = workers};
    size_t least = workers * (fixed + HW_CACHE_MIN_FRAMES * (frame + seat / 4 + 1));
    sizing.least = least + workload->walker_memory;
    if (sizing.least > memory)
        return sizing;
    uint64_t for_walkers = hw_max((memory - least) / 2, workload->walker_memory);
    sizing.batch = hw_ample_batch(workload, (uint64_t)SEATS * workers, for_walkers);
    sizing.batch =
        workload->walker_memory ? hw_min(sizing.batch, 8UL * SEATS * workers) : sizing.batch;
    size_t each = (memory - sizing.batch * workload->walker_memory) / workers - fixed;
    uint64_t frames = each / (frame + seat / 4 + 1), reach = 0;
    if (frames >= 4UL * SEATS)
        frames = (each - SEATS * seat) / frame;
    for (unsigned i = 0; i < plan->section_count; i++)
        reach += hw_section_total_pages(plan->sections[i]);
    double useful = fmin((double)reach, 4 * plan->lookups) + 4 * SEATS;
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
    worker->seats = (unsigned)seats_for(plan, frames);
    worker->errand_size = hw_errand_size(&plan->workload);
    worker->errands = hw_alloc(dataset->context, worker->seats, worker->errand_size);
    if (dataset->codec != HW_CODEC_PACKED)
        worker->staging =
            hw_pages_alloc(dataset->context, worker->seats * HW_EXTENT_ROOM / HW_PAGE);
    for (; worker->free_tickets < worker->seats; worker->free_tickets++)
        worker->tickets[worker->free_tickets] = worker->free_tickets;
    HW_TRY(hw_cache_init(&worker->cache, dataset, frames));
    HW_TRY(hw_shards_new(dataset, HW_SCATTERED, &worker->shards));
    return hw_reads_new(dataset->context, worker->shards, &worker->reads);
}

static hw_status open_points(hw_plan *plan, const hw_sizing *sizing, void **self) {
    hw_context *context = plan->dataset->context;
    points *held = *self = hw_alloc(context, 1, sizeof *held);
    if (!held)
        return hw_failure(context);
    held->plan = plan;
    held->workers = hw_alloc(context, sizing->workers, sizeof *held->workers);
    while (held->workers && held->worker_count < sizing->workers)
        HW_TRY(open_worker(&held->workers[held->worker_count++], plan, sizing->pages));
    return hw_check(context);
}

static void free_points(void *self) {
    points *held = self;
    hw_context *context = held->plan->dataset->context;
    for (unsigned i = 0; i < held->worker_count; i++) {
        point_worker *worker = &held->workers[i];
        hw_reads_free(worker->reads);
        hw_shards_free(worker->shards);
        hw_cache_release(&worker->cache);
        hw_free(context, worker->staging);
        hw_free(context, worker->errands);
    }
    hw_free(context, held->workers);
    hw_free(context, held);
}

static uint8_t *blocks_of(const point_worker *worker, unsigned ticket) {
    const flight *read = &worker->flights[ticket];
    return read->extent.section->codec == HW_CODEC_PACKED
               ? hw_cache_page(&worker->cache, read->frame)
               : worker->staging + (size_t)ticket * HW_EXTENT_ROOM;
}

/* Makes the seat wait for the cache's missing page, which another may have asked for already. */
static hw_status await(point_worker *worker, unsigned seat) {
    hw_extent extent = hw_locate_missing(&worker->cache);
    uint32_t frame = hw_cache_frame_of(&worker->cache, worker->cache.missing);
    unsigned ticket = 0;
    if (frame != 0) {
        while (worker->flights[ticket].frame != frame)
            ticket++;
    } else {
        ticket = worker->tickets[--worker->free_tickets];
        worker->flights[ticket] =
            (flight){hw_cache_reserve(&worker->cache, worker->cache.missing), extent, NOBODY};
        HW_TRY(hw_reads_start(worker->reads, ticket, extent, blocks_of(worker, ticket)));
    }
    worker->next[seat] = worker->flights[ticket].waiters;
    worker->flights[ticket].waiters = seat;
    return HW_OK;
}

/* Takes in one finished read, whose waiters become the ready seats. */
static hw_status receive(point_worker *worker) {
    unsigned ticket;
    HW_TRY(hw_reads_finish(worker->reads, &ticket));
    flight *read = &worker->flights[ticket];
    hw_page_id id = worker->cache.frames[read->frame].id;
    HW_TRY(hw_shards_check_page(worker->shards, id.section, id.page,
                                blocks_of(worker, ticket) + read->extent.offset % HW_PAGE,
                                read->extent.size, hw_cache_page(&worker->cache, read->frame)));
    hw_cache_finish_fill(&worker->cache, read->frame, true);
    worker->ready = read->waiters;
    read->frame = 0;
    worker->tickets[worker->free_tickets++] = ticket;
    return hw_check(worker->cache.dataset->context);
}

/* Goes on while the cache has what the errand needs. */
static hw_found advance(point_worker *worker, hw_errand *errand) {
    while (hw_errand_need(errand) != HW_NEED_NOTHING) {
        const hw_section *section = hw_errand_section(&worker->runner, errand);
        bool wants_property = hw_errand_need(errand) == HW_NEED_PROPERTY;
        uint64_t value;
        hw_found found = wants_property
                             ? hw_locate_value(&worker->cache, section, errand->node, &value)
                             : hw_locate_item(&worker->cache, section, errand->node,
                                              hw_errand_item(errand), &value);
        if (found != HW_FOUND)
            return found;
        if (wants_property)
            hw_errand_take_property(&worker->runner, errand, value, section->layout == HW_ROWS);
        else
            hw_errand_take_item(&worker->runner, errand, value);
    }
    return worker->runner.status == HW_OK ? HW_FOUND : HW_BROKEN;
}

/* Runs the seat's walker, and then new ones, until one must wait or none is left. */
static hw_status serve(points *held, point_worker *worker, unsigned seat) {
    hw_errand *errand = (hw_errand *)(worker->errands + seat * worker->errand_size);
    hw_found found;
    while ((found = advance(worker, errand)) == HW_FOUND) {
        uint64_t walker = atomic_fetch_add(&held->next_walker, 1);
        if (walker >= held->job->count)
            return HW_OK;
        hw_errand_start(&worker->runner, errand, walker);
    }
    return found == HW_MISSING ? await(worker, seat) : hw_check(held->plan->dataset->context);
}

static hw_status run_worker(void *self, unsigned index) {
    points *held = self;
    point_worker *worker = &held->workers[index];
    worker->runner = hw_pending_worker_for(held->plan, held->job, index);
    uint64_t seats = hw_min(worker->seats, (held->job->count + held->running - 1) / held->running);
    for (unsigned seat = 0; seat < seats; seat++) {
        hw_errand *errand = (hw_errand *)(worker->errands + seat * worker->errand_size);
        errand->order = hw_order(HW_NEED_NOTHING, 0, 0, 0, 0);
        HW_TRY(serve(held, worker, seat));
    }
    while (worker->free_tickets < worker->seats) {
        HW_TRY(receive(worker));
        while (worker->ready != NOBODY) {
            unsigned seat = worker->ready;
            worker->ready = worker->next[seat];
            HW_TRY(serve(held, worker, seat));
        }
        if (worker->runner.moves >= 1024)
            hw_pending_worker_report(&worker->runner);
    }
    hw_pending_worker_report(&worker->runner);
    return worker->runner.status;
}

static hw_status run_points(void *self, const hw_job *job) {
    points *held = self;
    held->job = job;
    held->running = (unsigned)hw_min(held->worker_count, job->count);
    atomic_store(&held->next_walker, 0);
    return hw_parallel(held->plan->dataset->context, held->running, run_worker, held);
}

const hw_strategy_methods hw_points_strategy = {"points", size_points, open_points, run_points,
                                                free_points};
