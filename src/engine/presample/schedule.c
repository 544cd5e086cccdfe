/* Divides the spare memory of a presampled job between the cache of pages and the room for draws.
 *
 * A job starts with a cache alone, and reads only the pages that it touches. Once its misses show
 * that a pass over all the pages would repay itself, it learns the rows' lengths, and gives most of
 * the cache's memory to draws. From then on it reviews the shares whenever its misses have cost a
 * few passes, and makes new ones if the walkers have moved elsewhere. */
#include "base/memory.h"
#include "engine/presample/presampler.h"

#include <math.h>

/* These are times, in passes over all the pages. */
#define EVIDENCE_PASSES 0.125 /* the misses that show where the room should go */
#define SHARING_PASSES 3      /* the misses to come that repay a sharing, with its sweep */
#define REVIEW_PASSES 2       /* the misses between two reviews */

/* The room is shared anew if this share of the draws is from regions that should have more. */
#define UNDERSERVED_SHARE 0.25

/* From these shares of searches among the items read, walkers keep copies of rows; and nothing is
 * pre-drawn, since the searches read the same pages anyway. */
#define SEARCHES_FOR_COPIES 0.05
#define SEARCHES_FOR_NO_ROOM 0.25

#define ROUNDING_ALLOWANCE (48 * HW_KIB)

enum {
    LEARNING_DRAWS = 1 << 14, /* the most before a forced strategy shares the room */
    FIRST_ROUNDS = 10,        /* enough to show whether a program searches */
    SEARCH_ROUNDS = 48,       /* and if so, how much */
    RESHARING_FACTOR = 64,    /* the room is shared anew when the draws have grown by this */
    LEAST_CACHE_DIVISOR = 32, /* the least cache takes at most this fraction of the memory */
    LEAST_CACHE_FRAMES = 1024,
    FRAMES_FOR_A_WALKER = 2,
    WALKERS_CACHE_DIVISOR = 12 /* those take at most this fraction of the memory */
};

static uint64_t index_pages(const hw_plan *plan) {
    uint64_t pages = 0;
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i]->layout == HW_ROWS)
            pages += hw_section_total_pages(plan->sections[i]) - plan->sections[i]->pages;
    return pages;
}

static uint64_t row_pages(const hw_draws *draws) {
    uint64_t pages = 0;
    for (unsigned i = 0; i < draws->table_count; i++)
        pages += draws->tables[i].section->pages;
    return pages;
}

uint64_t hw_least_frames(const hw_plan *plan, size_t memory) {
    uint64_t frames = hw_overlapped_reader_frames(plan->dataset, memory / LEAST_CACHE_DIVISOR);
    return hw_max(hw_min(frames, LEAST_CACHE_FRAMES + 2 * index_pages(plan)), HW_CACHE_MIN_FRAMES);
}

/* The frames that fit in `memory`, or as many as the job could fill. */
static uint64_t frames_in(const hw_presampler *self, size_t memory) {
    double useful =
        fmin((double)(row_pages(&self->draws) + index_pages(self->plan)), 4 * self->plan->lookups);
    return hw_max(hw_min(hw_overlapped_reader_frames(self->plan->dataset, memory),
                         (uint64_t)useful + LEAST_CACHE_FRAMES),
                  HW_CACHE_MIN_FRAMES);
}

/* The bytes that the cache and the room may take, while neither is allocated. */
static size_t usable_memory(const hw_presampler *self) {
    size_t memory = hw_min(self->spare_memory, hw_memory_left(self->draws.context));
    return memory -
           hw_min(memory, hw_room_sharing_memory(self->draws.table_count) + ROUNDING_ALLOWANCE);
}

/* ---- Dividing the memory ---- */

/* A division of the spare memory. The room has the rest, if there is to be any. */
typedef struct division {
    uint64_t frames;
    size_t copy_size; /* 0 for no copies */
    bool has_room;
} division;

static uint64_t copy_count(const hw_presampler *self) {
    return HW_COPIES_FOR_A_WALKER * hw_min(self->plan->workload.walkers, HW_ROUND_WALKERS);
}

static size_t copies_memory(const hw_presampler *self, size_t size) {
    return size ? copy_count(self) * (sizeof(hw_row_copy) + size) + 4 * (size_t)HW_PAGE : 0;
}

/* Only pages and copies serve searches, so their part grows with the share of those. Otherwise the
 * cache holds a few pages for each walker, which is likely to come back to them. Until the rows'
 * lengths are known, nothing can be pre-drawn. */
static division divide(const hw_presampler *self, size_t memory) {
    const hw_plan *plan = self->plan;
    uint64_t least = hw_least_frames(plan, memory), all = hw_room_for_all(plan);
    bool has_lengths = self->draws.has_lengths;
    if (has_lengths && (self->draws.context->strategy == HW_STRATEGY_RESIDENT ||
                        all + hw_overlapped_reader_memory(plan->dataset, least) <= memory))
        return (division){hw_min(least, frames_in(self, memory - hw_min(memory, all))), 0, true};
    double searches = (double)self->schedule.searches;
    double share = has_lengths ? searches / (searches + (double)self->draws.group_draws + 1) : 1;
    division parts = {.has_room = share < SEARCHES_FOR_NO_ROOM};
    size_t for_searches = parts.has_room ? (size_t)(share * (double)memory) : memory;
    size_t size = hw_min(for_searches / 4 / copy_count(self), HW_MAX_COPY_SIZE);
    if (share >= SEARCHES_FOR_COPIES && size >= HW_MIN_COPY_SIZE &&
        copies_memory(self, size) + hw_overlapped_reader_memory(plan->dataset, least) <= memory / 2)
        parts.copy_size = size;
    for_searches -= hw_min(for_searches, copies_memory(self, parts.copy_size));
    uint64_t for_walkers = hw_min(FRAMES_FOR_A_WALKER * self->live_count,
                                  frames_in(self, memory / WALKERS_CACHE_DIVISOR));
    parts.frames = hw_max(hw_max(least, for_walkers), frames_in(self, for_searches));
    return parts;
}

void hw_schedule_release(hw_presampler *self) {
    hw_context *context = self->plan->dataset->context;
    hw_overlapped_reader_free(self->reader);
    hw_free(context, self->copies.list);
    hw_free(context, self->copies.bytes);
    hw_free(context, self->draws.room);
    self->reader = NULL;
    self->copies = (hw_row_copies){0};
    self->draws.room = NULL;
}

/* Keeps the division as it is, unless the cache should be much larger or smaller. */
static hw_status divide_memory(hw_presampler *self) {
    hw_draws *draws = &self->draws;
    division parts = divide(self, self->spare_memory);
    if (self->reader && parts.has_room == (draws->room_size > 0) &&
        parts.frames <= 2 * self->frames && self->frames <= 2 * parts.frames)
        return HW_OK;
    hw_schedule_release(self);
    size_t memory = usable_memory(self);
    parts = divide(self, memory);
    memory -= hw_min(memory, hw_overlapped_reader_memory(self->plan->dataset, parts.frames) +
                                 copies_memory(self, parts.copy_size));
    draws->room_size = parts.has_room ? hw_min(memory, hw_room_for_all(self->plan)) : 0;
    draws->room = hw_alloc(draws->context, draws->room_size + 1, 1);
    if (parts.copy_size > 0)
        self->copies = (hw_row_copies){
            hw_alloc(draws->context, copy_count(self), sizeof(hw_row_copy)),
            hw_alloc(draws->context, copy_count(self), parts.copy_size), parts.copy_size};
    HW_TRY(hw_check(draws->context));
    return hw_misses_new_cache(self, parts.frames);
}

hw_status hw_schedule_init(hw_presampler *self) {
    self->schedule.page_seconds = 2 * HW_SEQUENTIAL_PAGE_SECONDS +
                                  hw_decode_seconds(self->plan, self->draws.context->threads);
    return divide_memory(self);
}

/* ---- When to share ---- */

static void start_review_period(hw_schedule *schedule) {
    schedule->missed_seconds = 0;
    schedule->reviewed_at = schedule->moves;
}

void hw_schedule_start_group(hw_schedule *schedule) {
    schedule->last_group_moves = schedule->moves;
    schedule->is_sharing_due = false;
    schedule->moves = schedule->searches = schedule->shared_at = 0;
    start_review_period(schedule);
}

/* What the misses will cost in the rest of the group, if they go on as of late. A group is taken to
 * be as long as the one before it, and a job that has passed its forecast to be half done. */
static double seconds_to_miss(const hw_presampler *self) {
    const hw_schedule *schedule = &self->schedule;
    double moves = (double)schedule->moves;
    double left = self->plan->workload.moves - (double)atomic_load(&self->plan->moves_done);
    if (schedule->moves < schedule->last_group_moves)
        left = (double)schedule->last_group_moves - moves;
    return (left > 0 ? left : moves) * schedule->missed_seconds /
           (double)(schedule->moves - schedule->reviewed_at + 1);
}

bool hw_schedule_should_share(hw_presampler *self) {
    hw_schedule *schedule = &self->schedule;
    hw_draws *draws = &self->draws;
    hw_strategy forced = draws->context->strategy;
    if (forced == HW_STRATEGY_POINTS || schedule->holds_all || schedule->missed_seconds == 0)
        return false;
    if (forced == HW_STRATEGY_RESIDENT)
        return !draws->has_lengths;
    if (schedule->shared_at == 0 && forced == HW_STRATEGY_SWEEPS)
        return (double)draws->group_draws >= fmin(LEARNING_DRAWS, self->plan->workload.moves / 16);
    double pass = schedule->page_seconds * (double)row_pages(draws);
    if (schedule->shared_at == 0)
        return schedule->missed_seconds >= EVIDENCE_PASSES * pass &&
               schedule->moves >= HW_ROUND_WALKERS &&
               schedule->moves >=
                   (schedule->searches ? SEARCH_ROUNDS : FIRST_ROUNDS) * self->live_count &&
               fmax(seconds_to_miss(self), schedule->missed_seconds) >= SHARING_PASSES * pass;
    /* The first draws are few, and come from the starts, which may be unlike the other nodes. */
    if (draws->group_draws / RESHARING_FACTOR >= schedule->shared_at &&
        schedule->missed_seconds >= EVIDENCE_PASSES * pass && seconds_to_miss(self) >= pass)
        return true;
    if (schedule->missed_seconds < REVIEW_PASSES * pass)
        return false;
    bool would_repay = seconds_to_miss(self) >= 2 * SHARING_PASSES * pass;
    start_review_period(schedule);
    return hw_room_review(draws) >= UNDERSERVED_SHARE && would_repay;
}

/* ---- Sharing ---- */

static size_t large_records_memory(const hw_draws *draws) {
    return hw_block_charge(draws->large) + hw_block_charge((const void *)draws->large_index);
}

static hw_status read_lengths(hw_presampler *self) {
    hw_schedule_release(self);
    size_t memory = self->spare_memory + large_records_memory(&self->draws);
    HW_TRY(hw_sweeper_read_lengths(&self->sweeper));
    self->spare_memory = memory - hw_min(memory, large_records_memory(&self->draws));
    self->spare_memory = hw_min(self->spare_memory, hw_memory_left(self->draws.context));
    return HW_OK;
}

hw_status hw_schedule_share(hw_presampler *self) {
    hw_draws *draws = &self->draws;
    bool keep_small = draws->context->strategy != HW_STRATEGY_SWEEPS;
    if (!draws->has_lengths)
        HW_TRY(read_lengths(self));
    HW_TRY(divide_memory(self));
    HW_TRY(hw_room_share(draws, 4 * self->plan->workload.moves, keep_small));
    self->schedule.holds_all = keep_small && draws->room_size == hw_room_for_all(self->plan);
    self->schedule.shared_at = hw_max(draws->group_draws, 1);
    self->schedule.is_sharing_due = false;
    start_review_period(&self->schedule);
    return hw_schedule_refill(self);
}

hw_status hw_schedule_refill(hw_presampler *self) {
    if (self->draws.room_size == 0)
        return HW_OK;
    for (unsigned i = 0; i < self->draws.table_count; i++) {
        hw_draw_table *table = &self->draws.tables[i];
        for (uint64_t region = 0; region < table->region_count; region++)
            if (table->regions[region].draws > 0 ||
                self->draws.context->strategy == HW_STRATEGY_RESIDENT)
                hw_sweeper_queue(&self->sweeper, &table->regions[region]);
    }
    self->schedule.overdue = 0;
    return hw_sweeper_catch_up(&self->sweeper);
}
