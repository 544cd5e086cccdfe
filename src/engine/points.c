/* The strategy for few walkers on data that does not fit: each asks for the one page it lacks, and
 * many such reads are in flight. Every lane has its own cache, so there are no locks. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/errand.h"
#include "store/locate.h"
#include "store/reads.h"

#include <math.h>

#define LOOKUP_SECONDS 150e-9
#define SUBMIT_SECONDS 4.2e-6 /* what a read costs the lane that asks for it */

enum { SEATS = HW_MAX_READS, NOBODY = SEATS };

typedef struct flight {
    uint32_t frame; /* 0 for a free ticket */
    hw_extent extent;
    unsigned waiters; /* a chain of seats */
} flight;

typedef struct point_lane {
    hw_runner runner;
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
} point_lane;

typedef struct points {
    hw_course *course;
    point_lane *lanes;
    unsigned lane_count, running;
    const hw_job *job;
    atomic_uint_least64_t next_walker;
} points;

static size_t seat_memory(const hw_course *course) {
    size_t staging = course->dataset->codec == HW_CODEC_PACKED ? 0 : HW_EXTENT_ROOM;
    return hw_errand_size(&course->plan) + staging;
}

/* A seat has at most one read in flight, and those may fill a quarter of the cache. */
static uint64_t seats_for(const hw_course *course, uint64_t frames) {
    return hw_min(hw_min(SEATS, frames / 4), course->plan.walkers);
}

/* A look-up misses unless its page is among those held, and then only the first time. */
static double forecast(const hw_course *course, unsigned lanes, uint64_t frames, uint64_t cohort) {
    double pages = (double)course->pages + 1, held = fmin((double)frames / pages, 1);
    double first_touches = lanes * pages * -expm1(-course->lookups / lanes / pages);
    double misses = course->lookups * (1 - held) + first_touches * held;
    double in_flight = (double)hw_min(cohort, lanes * seats_for(course, frames));
    double read = fmax(fmax(HW_SCATTERED_PAGE_SECONDS, SUBMIT_SECONDS / lanes),
                       HW_READ_LATENCY_SECONDS / in_flight);
    return misses * (read + hw_decode_seconds(course, lanes)) +
           course->lookups * LOOKUP_SECONDS / lanes;
}

static hw_sizing size_lanes(const hw_course *course, size_t memory, unsigned lanes) {
    const hw_plan *plan = &course->plan;
    const size_t fixed = sizeof(point_lane) + HW_SHARDS_MEMORY + HW_READS_MEMORY + 64 * HW_KIB;
    const size_t frame = HW_CACHE_FRAME_MEMORY, seat = seat_memory(course);
    hw_sizing sizing = {.seconds = INFINITY, .lanes = lanes};
    size_t least = lanes * (fixed + HW_CACHE_MIN_FRAMES * (frame + seat / 4 + 1));
    sizing.least = least + plan->walker_memory;
    if (sizing.least > memory)
        return sizing;
    uint64_t for_walkers = hw_max((memory - least) / 2, plan->walker_memory);
    sizing.cohort = hw_ample_cohort(plan, (uint64_t)SEATS * lanes, for_walkers);
    sizing.cohort =
        plan->walker_memory ? hw_min(sizing.cohort, 8UL * SEATS * lanes) : sizing.cohort;
    size_t each = (memory - sizing.cohort * plan->walker_memory) / lanes - fixed;
    uint64_t frames = each / (frame + seat / 4 + 1), reach = 0;
    if (frames >= 4UL * SEATS)
        frames = (each - SEATS * seat) / frame;
    for (unsigned i = 0; i < course->section_count; i++)
        reach += hw_section_reach(course->sections[i]);
    double useful = fmin((double)reach, 4 * course->lookups) + 4 * SEATS;
    sizing.pages = hw_min(frames, (uint64_t)useful);
    sizing.seconds = forecast(course, lanes, frames, sizing.cohort);
    return sizing;
}

/* Fewer lanes have larger caches, which can matter more than their cores. */
static hw_sizing size_points(const hw_course *course, size_t memory) {
    hw_sizing best = size_lanes(course, memory, 1);
    for (unsigned lanes = course->plan.lanes; lanes > 1; lanes /= 2) {
        hw_sizing sizing = size_lanes(course, memory, lanes);
        best = sizing.seconds < best.seconds ? sizing : best;
    }
    return best;
}

static hw_status open_lane(point_lane *lane, hw_course *course, uint64_t frames) {
    hw_dataset *dataset = course->dataset;
    lane->seats = (unsigned)seats_for(course, frames);
    lane->errand_size = hw_errand_size(&course->plan);
    lane->errands = hw_alloc(dataset->context, lane->seats, lane->errand_size);
    if (dataset->codec != HW_CODEC_PACKED)
        lane->staging = hw_pages_alloc(dataset->context, lane->seats * HW_EXTENT_ROOM / HW_PAGE);
    for (; lane->free_tickets < lane->seats; lane->free_tickets++)
        lane->tickets[lane->free_tickets] = lane->free_tickets;
    HW_TRY(hw_cache_init(&lane->cache, dataset, frames));
    HW_TRY(hw_shards_new(dataset, HW_SCATTERED, &lane->shards));
    return hw_reads_new(dataset->context, lane->shards, &lane->reads);
}

static hw_status open_points(hw_course *course, const hw_sizing *sizing, void **self) {
    hw_context *context = course->dataset->context;
    points *held = *self = hw_alloc(context, 1, sizeof *held);
    if (!held)
        return hw_failure(context);
    held->course = course;
    held->lanes = hw_alloc(context, sizing->lanes, sizeof *held->lanes);
    while (held->lanes && held->lane_count < sizing->lanes)
        HW_TRY(open_lane(&held->lanes[held->lane_count++], course, sizing->pages));
    return hw_check(context);
}

static void free_points(void *self) {
    points *held = self;
    hw_context *context = held->course->dataset->context;
    for (unsigned i = 0; i < held->lane_count; i++) {
        point_lane *lane = &held->lanes[i];
        hw_reads_free(lane->reads);
        hw_shards_free(lane->shards);
        hw_cache_release(&lane->cache);
        hw_free(context, lane->staging);
        hw_free(context, lane->errands);
    }
    hw_free(context, held->lanes);
    hw_free(context, held);
}

static uint8_t *blocks_of(const point_lane *lane, unsigned ticket) {
    const flight *read = &lane->flights[ticket];
    return read->extent.section->codec == HW_CODEC_PACKED
               ? hw_cache_page(&lane->cache, read->frame)
               : lane->staging + (size_t)ticket * HW_EXTENT_ROOM;
}

/* Makes the seat wait for the cache's missing page, which another may have asked for already. */
static hw_status await(point_lane *lane, unsigned seat) {
    hw_extent extent = hw_locate_missing(&lane->cache);
    uint32_t frame = hw_cache_frame_of(&lane->cache, lane->cache.missing);
    unsigned ticket = 0;
    if (frame != 0) {
        while (lane->flights[ticket].frame != frame)
            ticket++;
    } else {
        ticket = lane->tickets[--lane->free_tickets];
        lane->flights[ticket] =
            (flight){hw_cache_claim(&lane->cache, lane->cache.missing), extent, NOBODY};
        HW_TRY(hw_reads_start(lane->reads, ticket, extent, blocks_of(lane, ticket)));
    }
    lane->next[seat] = lane->flights[ticket].waiters;
    lane->flights[ticket].waiters = seat;
    return HW_OK;
}

/* Takes in one finished read, whose waiters become the ready seats. */
static hw_status receive(point_lane *lane) {
    unsigned ticket;
    HW_TRY(hw_reads_finish(lane->reads, &ticket));
    flight *read = &lane->flights[ticket];
    hw_page_id id = lane->cache.frames[read->frame].id;
    HW_TRY(hw_shards_accept(lane->shards, id.section, id.page,
                            blocks_of(lane, ticket) + read->extent.offset % HW_PAGE,
                            read->extent.size, hw_cache_page(&lane->cache, read->frame)));
    hw_cache_settle(&lane->cache, read->frame, true);
    lane->ready = read->waiters;
    read->frame = 0;
    lane->tickets[lane->free_tickets++] = ticket;
    return hw_check(lane->cache.dataset->context);
}

/* Goes on while the cache has what the errand needs. */
static hw_found advance(point_lane *lane, hw_errand *errand) {
    while (hw_errand_need(errand) != HW_NEED_NOTHING) {
        const hw_section *section = hw_errand_section(&lane->runner, errand);
        bool wants_fact = hw_errand_need(errand) == HW_NEED_FACT;
        uint64_t value;
        hw_found found = wants_fact ? hw_locate_value(&lane->cache, section, errand->node, &value)
                                    : hw_locate_item(&lane->cache, section, errand->node,
                                                     hw_errand_item(errand), &value);
        if (found != HW_FOUND)
            return found;
        if (wants_fact)
            hw_errand_take_fact(&lane->runner, errand, value, section->layout == HW_ROWS);
        else
            hw_errand_take_item(&lane->runner, errand, value);
    }
    return lane->runner.status == HW_OK ? HW_FOUND : HW_BROKEN;
}

/* Runs the seat's walker, and then new ones, until one must wait or none is left. */
static hw_status serve(points *held, point_lane *lane, unsigned seat) {
    hw_errand *errand = (hw_errand *)(lane->errands + seat * lane->errand_size);
    hw_found found;
    while ((found = advance(lane, errand)) == HW_FOUND) {
        uint64_t walker = atomic_fetch_add(&held->next_walker, 1);
        if (walker >= held->job->count)
            return HW_OK;
        hw_errand_start(&lane->runner, errand, walker);
    }
    return found == HW_MISSING ? await(lane, seat) : hw_check(held->course->dataset->context);
}

static hw_status run_lane(void *self, unsigned index) {
    points *held = self;
    point_lane *lane = &held->lanes[index];
    lane->runner = hw_runner_for(held->course, held->job, index);
    uint64_t seats = hw_min(lane->seats, (held->job->count + held->running - 1) / held->running);
    for (unsigned seat = 0; seat < seats; seat++) {
        hw_errand *errand = (hw_errand *)(lane->errands + seat * lane->errand_size);
        errand->order = hw_order(HW_NEED_NOTHING, 0, 0, 0, 0);
        HW_TRY(serve(held, lane, seat));
    }
    while (lane->free_tickets < lane->seats) {
        HW_TRY(receive(lane));
        while (lane->ready != NOBODY) {
            unsigned seat = lane->ready;
            lane->ready = lane->next[seat];
            HW_TRY(serve(held, lane, seat));
        }
        if (lane->runner.moves >= 1024)
            hw_runner_report(&lane->runner);
    }
    hw_runner_report(&lane->runner);
    return lane->runner.status;
}

static hw_status run_points(void *self, const hw_job *job) {
    points *held = self;
    held->job = job;
    held->running = (unsigned)hw_min(held->lane_count, job->count);
    atomic_store(&held->next_walker, 0);
    return hw_parallel(held->course->dataset->context, held->running, run_lane, held);
}

const hw_strategy_methods hw_points_strategy = {"points", size_points, open_points, run_points,
                                                free_points};
