/* The strategy of pre-drawn steps, which serves every presampled job.
 *
 * A few long walks would pay one disk read for each step, and no cache of pages helps, since a walk
 * uses every arc equally often. This strategy keeps each row's next few draws in memory in place of
 * the row (draws.h). The idea is NosWalker's; here the draws are numbered, so that the results are
 * repeatable.
 *
 * Walkers move in rounds, on one thread and in the order of their numbers, up to HW_ROUND_WALKERS
 * together. That fixes which draw each gets. A walker whose draw is not held reads that same item
 * from its page before the next round, so memory changes the speed and never the result. When such
 * reads have taken as long as a sweep, another sweep is made. Row lengths and columns are resident.
 */
#include "base/memory.h"
#include "engine/presample/room.h"
#include "engine/presample/sweep.h"
#include "store/overlapped_reader.h"

#include <math.h>

#define MOVE_SECONDS 30e-9
/* Roughly the share of the held draws that is used between two sweeps. */
#define USED_SHARE 0.15

#define MIN_ROOM (256 * HW_KIB)
#define ROUNDING_ALLOWANCE (64 * HW_KIB)

enum {
    MAX_CACHE_FRAMES = 2048,
    CACHE_DIVISOR = 24,       /* the cache takes at most this part of the memory */
    PREFETCH_DISTANCE = 16,   /* in walkers */
    LEARNING_DRAWS = 1 << 14, /* enough to share the room by */
    RESHARING_FACTOR = 16     /* the room is shared anew when the draws have grown by this */
};

/* A walker between two rounds. Its next node is the bytes at `item`, under `mask`. */
typedef struct walker {
    const uint8_t *item;
    uint64_t mask;
    uint64_t node; /* where `item` points unless that is a slot */
    unsigned view;
} walker;

/* An item that must be read from its page. */
typedef struct missing_item {
    const hw_section *section;
    uint64_t row, position;
    uint64_t *node;
} missing_item;

/* Where a slot of a view gets its property: from a table, from a column's pages, or from neither.
 */
typedef struct property_source {
    hw_draw_table *table;
    const hw_section *column;
    const uint8_t *pages;
} property_source;

typedef struct presampler {
    hw_plan *plan;
    hw_draws draws;
    hw_sweeper *sweeper;
    hw_overlapped_reader *reader;
    uint8_t *columns[HW_MAX_SECTIONS];
    property_source sources[HW_MAX_VIEWS][HW_MAX_PROPERTIES];

    walker *walkers;
    char *states;
    uint32_t *live; /* the walkers that have not stopped, in order */
    missing_item *missing;
    size_t live_count, missing_count;

    /* When to sweep. */
    double sweep_seconds;  /* what the last one took */
    double missed_seconds; /* spent since then on reading draws that were not held */
    uint64_t shared_at;    /* the group's draws when the room was last shared; 0 for never */
    bool holds_all;
} presampler;

/* ---- Sizing ---- */

static uint64_t round_walkers(const hw_plan *plan) {
    return hw_min(plan->workload.walkers, HW_ROUND_WALKERS);
}

static uint64_t cache_frames(const hw_plan *plan, size_t memory) {
    uint64_t frames = hw_overlapped_reader_frames(plan->dataset, memory / CACHE_DIVISOR);
    return hw_max(hw_min(frames, MAX_CACHE_FRAMES), HW_CACHE_MIN_FRAMES);
}

/* The bytes of everything but the room for draws, for a job that has `memory` in all. */
static uint64_t fixed_memory(const hw_plan *plan, size_t memory) {
    const hw_workload *workload = &plan->workload;
    uint64_t bytes =
        sizeof(presampler) + ROUNDING_ALLOWANCE + hw_draws_memory(plan) +
        hw_sweeper_memory(plan, memory) +
        hw_overlapped_reader_memory(plan->dataset, cache_frames(plan, memory)) +
        round_walkers(plan) * (sizeof(walker) + sizeof(missing_item) + sizeof(uint32_t) +
                               workload->state_size + workload->walker_memory);
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i]->layout == HW_CELLS)
            bytes += hw_max(plan->sections[i]->pages + 1, 17) * HW_PAGE;
    return bytes;
}

static double sweep_forecast(const hw_plan *plan) {
    return (double)plan->pages *
           (HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(plan, plan->dataset->context->threads));
}

/* Sets `pages` to the memory that the sizes are taken from. */
static hw_sizing size_presampler(const hw_plan *plan, size_t memory) {
    uint64_t all = hw_room_for_all(plan), least_room = hw_min(all, MIN_ROOM);
    if (plan->dataset->context->strategy == HW_STRATEGY_RESIDENT)
        least_room = all;
    hw_sizing sizing = {
        .seconds = INFINITY, .batch = round_walkers(plan), .workers = 1, .pages = memory / HW_PAGE};
    /* The buffers grow with the memory, so look for the least that covers itself. */
    while (sizing.min_memory < fixed_memory(plan, sizing.min_memory) + least_room)
        sizing.min_memory = fixed_memory(plan, sizing.min_memory) + least_room + HW_PAGE;
    uint64_t fixed = fixed_memory(plan, sizing.pages * HW_PAGE);
    if (fixed + least_room > memory)
        return sizing;
    double held = (double)(memory - fixed) / 4, moves = plan->workload.moves;
    double sweeps = memory - fixed >= all ? 1 : ceil(moves / (USED_SHARE * held));
    sizing.seconds = (1 + 2 * sweeps) * sweep_forecast(plan) + moves * MOVE_SECONDS;
    return sizing;
}

/* ---- Opening and closing ---- */

static hw_status load_column(presampler *self, unsigned index) {
    hw_dataset *dataset = self->plan->dataset;
    const hw_section *column = self->plan->sections[index];
    if (!(self->columns[index] = hw_pages_alloc(dataset->context, column->pages)))
        return hw_failure(dataset->context);
    hw_shards *shards = NULL;
    hw_status status = hw_shards_new(dataset, HW_SEQUENTIAL, &shards);
    if (status == HW_OK)
        status = hw_shards_load(shards, column, 0, column->pages, self->columns[index]);
    hw_shards_free(shards);
    return status;
}

static void find_sources(presampler *self) {
    const hw_plan *plan = self->plan;
    for (unsigned view = 0; view < plan->workload.view_count; view++) {
        for (unsigned slot = 0; slot < plan->workload.views[view].count; slot++) {
            const hw_section *section = plan->workload.views[view].slots[slot];
            property_source *source = &self->sources[view][slot];
            if (section && section->layout == HW_CELLS)
                *source = (property_source){
                    .column = section, .pages = self->columns[plan->section_index[view][slot]]};
            for (unsigned i = 0; i < self->draws.table_count; i++)
                if (self->draws.tables[i].section == section)
                    source->table = &self->draws.tables[i];
        }
    }
}

/* Takes the memory that is left, or as much as the job could use. */
static hw_status allocate_room(presampler *self) {
    const hw_plan *plan = self->plan;
    hw_context *context = plan->dataset->context;
    uint64_t kept = round_walkers(plan) * plan->workload.walker_memory + ROUNDING_ALLOWANCE / 2;
    uint64_t left = hw_memory_left(context);
    self->draws.room_size = hw_min(left - hw_min(left, kept), hw_room_for_all(plan));
    /* A slot is read by a load of eight bytes. */
    self->draws.room = hw_alloc(context, self->draws.room_size + 8, 1);
    return hw_check(context);
}

static hw_status open_presampler(hw_plan *plan, const hw_sizing *sizing, void **instance) {
    hw_context *context = plan->dataset->context;
    size_t memory = sizing->pages * HW_PAGE;
    presampler *self = *instance = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->plan = plan;
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i]->layout == HW_CELLS)
            HW_TRY(load_column(self, i));
    self->walkers = hw_alloc(context, sizing->batch, sizeof *self->walkers);
    self->states = hw_alloc(context, sizing->batch, plan->workload.state_size);
    self->live = hw_alloc(context, sizing->batch, sizeof *self->live);
    self->missing = hw_alloc(context, sizing->batch, sizeof *self->missing);
    HW_TRY(hw_draws_init(&self->draws, plan));
    find_sources(self);
    HW_TRY(hw_sweeper_new(plan, memory, &self->draws, &self->sweeper));
    double began = hw_now();
    HW_TRY(hw_sweeper_read_lengths(self->sweeper));
    self->sweep_seconds = hw_now() - began;
    HW_TRY(hw_overlapped_reader_new(plan->dataset, cache_frames(plan, memory), &self->reader));
    return allocate_room(self);
}

static void free_presampler(void *instance) {
    presampler *self = instance;
    hw_context *context = self->plan->dataset->context;
    hw_overlapped_reader_free(self->reader);
    hw_sweeper_free(self->sweeper);
    hw_draws_release(&self->draws);
    for (unsigned i = 0; i < self->plan->section_count; i++)
        hw_free(context, self->columns[i]);
    hw_free(context, self->walkers);
    hw_free(context, self->states);
    hw_free(context, self->live);
    hw_free(context, self->missing);
    hw_free(context, self);
}

/* ---- One move ---- */

HW_INLINE void send_to(walker *mover, uint64_t node) {
    mover->node = node;
    mover->item = (const uint8_t *)&mover->node;
    mover->mask = UINT64_MAX;
}

HW_INLINE uint64_t next_node(const walker *mover) {
    return hw_load64(mover->item) & mover->mask;
}

/* Points the walker at the item that its move names. False if there is no such item. */
HW_INLINE bool depart(presampler *self, walker *mover, hw_move move) {
    assert(hw_move_is_valid(self->plan, move));
    mover->view = move.to;
    send_to(mover, move.node);
    if (move.kind == HW_MOVE_GO)
        return true;
    hw_draw_table *table = self->sources[move.view][move.slot].table;
    if (HW_UNLIKELY(!table || move.node >= table->section->rows))
        return false;
    hw_large_record row = hw_draws_row(&self->draws, table, move.node);
    if (HW_UNLIKELY(move.item >= row.length))
        return false;
    bool whole = row.capacity == row.length, held = row.left > 0 && (whole || move.uniform);
    uint64_t position = move.item;
    if (move.uniform) {
        position = held && !whole ? row.drawn % row.capacity : hw_drawn_position(&row, row.drawn);
        hw_draws_count(&self->draws, &row);
    }
    if (HW_UNLIKELY(!held)) {
        self->missing[self->missing_count++] =
            (missing_item){table->section, move.node, position, &mover->node};
        return true;
    }
    mover->item = hw_slot_bytes(&row, position);
    mover->mask = hw_width_mask(8 * table->slot_size);
    __builtin_prefetch(mover->item, 0, 2);
    return true;
}

HW_INLINE const uint8_t *cell_page(const property_source *source, uint64_t node) {
    return source->pages + node / source->column->capacity * HW_PAGE;
}

HW_INLINE void prefetch_properties(const presampler *self, const walker *mover) {
    const hw_view *view = &self->plan->workload.views[mover->view];
    uint64_t node = next_node(mover);
    for (unsigned slot = 0; slot < view->count && node < view->nodes; slot++) {
        const property_source *source = &self->sources[mover->view][slot];
        if (source->table)
            __builtin_prefetch(hw_small_record_of(source->table, node));
        else if (source->column)
            __builtin_prefetch(cell_page(source, node) + HW_PAGE_HEADER +
                               node % source->column->capacity * source->column->width / 8);
    }
}

/* False if the node, or one of its cells, is out of bounds. */
HW_INLINE bool look_up(const presampler *self, unsigned view_number, uint64_t node,
                       uint64_t *properties) {
    const hw_view *view = &self->plan->workload.views[view_number];
    if (HW_UNLIKELY(view->count > 0 && node >= view->nodes))
        return false;
    for (unsigned slot = 0; slot < view->count; slot++) {
        const property_source *source = &self->sources[view_number][slot];
        const hw_section *column = source->column;
        properties[slot] = 0;
        if (source->table && node < source->table->section->rows) {
            properties[slot] = HW_LONG_ROW | hw_draws_row_length(&self->draws, source->table, node);
        } else if (column && node < column->rows) {
            properties[slot] =
                hw_page_item(cell_page(source, node), column->width, node % column->capacity);
            if (HW_UNLIKELY(!hw_within_bound(column, properties[slot])))
                return false;
        }
    }
    return true;
}

/* ---- Rounds ---- */

/* Steps every live walker once. */
static hw_status step_all(presampler *self, const hw_program *program, void *worker) {
    uint64_t properties[HW_MAX_PROPERTIES] = {0};
    const size_t count = self->live_count;
    uint32_t *live = self->live;
    for (size_t i = 0; i < count && i < PREFETCH_DISTANCE; i++)
        prefetch_properties(self, &self->walkers[live[i]]);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (i + PREFETCH_DISTANCE < count)
            prefetch_properties(self, &self->walkers[live[i + PREFETCH_DISTANCE]]);
        walker *mover = &self->walkers[live[i]];
        uint64_t node = next_node(mover);
        if (!look_up(self, mover->view, node, properties))
            return hw_fail_bad_node(self->plan);
        hw_move move =
            program->step(worker, self->states + live[i] * program->state_size, node, properties);
        if (move.kind == HW_MOVE_STOP)
            continue;
        if (!depart(self, mover, move))
            return hw_fail_bad_node(self->plan);
        live[kept++] = live[i];
    }
    self->live_count = kept;
    return HW_OK;
}

/* An hw_read_task. */
static hw_lookup_status read_item(void *user, hw_cache *cache, uint64_t task, unsigned slot,
                                  bool resumed) {
    (void)slot, (void)resumed;
    const missing_item *item = &((const missing_item *)user)[task];
    return hw_locate_item(cache, item->section, item->row, item->position, item->node);
}

static hw_status read_missing(presampler *self) {
    if (self->missing_count == 0)
        return HW_OK;
    double began = hw_now();
    HW_TRY(hw_overlapped_reader_run(self->reader, self->missing_count, read_item, self->missing));
    self->missed_seconds += hw_now() - began;
    self->missing_count = 0;
    return HW_OK;
}

static hw_status sweep(presampler *self) {
    hw_draws *draws = &self->draws;
    hw_strategy forced = self->plan->dataset->context->strategy;
    /* The slots that the walkers point at are about to be refilled. */
    for (size_t i = 0; i < self->live_count; i++)
        send_to(&self->walkers[self->live[i]], next_node(&self->walkers[self->live[i]]));
    if (self->shared_at == 0 || draws->group_draws / RESHARING_FACTOR >= self->shared_at) {
        hw_room_share(draws, 4 * self->plan->workload.moves, forced != HW_STRATEGY_SWEEPS);
        self->shared_at = hw_max(draws->group_draws, 1);
    }
    double began = hw_now();
    HW_TRY(hw_sweeper_refill(self->sweeper));
    self->sweep_seconds = hw_now() - began;
    self->missed_seconds = 0;
    self->holds_all =
        forced != HW_STRATEGY_SWEEPS && draws->room_size == hw_room_for_all(self->plan);
    return HW_OK;
}

/* A group's first sweep comes as soon as its draws show where the room should go, if the moves that
 * are left would take longer without one. */
static bool should_sweep(const presampler *self) {
    const hw_plan *plan = self->plan;
    hw_strategy forced = plan->dataset->context->strategy;
    if (self->holds_all || forced == HW_STRATEGY_POINTS || self->missed_seconds == 0)
        return false;
    if (self->missed_seconds >= self->sweep_seconds || forced == HW_STRATEGY_RESIDENT)
        return true;
    double drawn = (double)self->draws.group_draws;
    double moves_left = plan->workload.moves - (double)atomic_load(&plan->moves_done);
    return self->shared_at == 0 && drawn >= LEARNING_DRAWS &&
           moves_left * self->missed_seconds / drawn > self->sweep_seconds;
}

static hw_status run_presampler(void *instance, const hw_walker_batch *batch) {
    presampler *self = instance;
    hw_draws *draws = &self->draws;
    const hw_program *program = batch->program;
    if (self->plan->starts_group) {
        hw_draws_start_epoch(draws, self->plan->group, 0);
        self->plan->starts_group = false;
        self->shared_at = 0;
    }
    for (uint32_t i = 0; i < batch->count; i++) {
        hw_move move = program->start(batch->workers, self->states + i * program->state_size, i);
        if (move.kind == HW_MOVE_STOP)
            continue;
        if (!depart(self, &self->walkers[i], move))
            return hw_fail_bad_node(self->plan);
        self->live[self->live_count++] = i;
    }
    for (uint64_t moves = 0; self->live_count > 0;) {
        HW_TRY(read_missing(self));
        if (draws->epoch_draws >= HW_EPOCH_DRAWS)
            hw_draws_start_epoch(draws, draws->group, draws->epoch + 1);
        if (should_sweep(self))
            HW_TRY(sweep(self));
        moves += self->live_count;
        HW_TRY(step_all(self, program, batch->workers));
        if (moves >= HW_ROUND_WALKERS || self->live_count == 0) {
            HW_TRY(hw_plan_report(self->plan, moves));
            moves = 0;
        }
    }
    return HW_OK;
}

const hw_strategy_methods hw_presample_strategy = {"presample", size_presampler, open_presampler,
                                                   run_presampler, free_presampler};
