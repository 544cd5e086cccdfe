/* The strategy of pre-drawn steps, which serves every presampled job.
 *
 * A few long walks would pay one disk read for each step, and no cache of pages helps, since a walk
 * uses every arc equally often. This strategy keeps each row's next few draws in memory in place of
 * the row (draws.h). The idea is NosWalker's; here the draws are numbered, so that the results are
 * repeatable.
 *
 * Walkers move in rounds, on one thread and in the order of their numbers, up to HW_ROUND_WALKERS
 * together. That fixes which draw each gets. A walker whose draw is not held reads that same item
 * from its page before the next round, so memory changes the speed and never the result. Sweeps
 * replace the used draws, as often as pays (schedule.h). Row lengths and columns are resident.
 */
#include "base/memory.h"
#include "engine/presample/room.h"
#include "engine/presample/schedule.h"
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
    CACHE_DIVISOR = 32,  /* the cache takes at most this part of the memory */
    BLOCK_WALKERS = 128, /* that go through each stage of a round together */
};

/* Where a walker's last move leads. */
typedef struct walker {
    uint64_t node;
    unsigned view;
} walker;

/* An item that lies in a slot: the bytes there, under `mask`. */
typedef struct held_item {
    const uint8_t *slot;
    uint64_t mask;
    uint64_t *node;
} held_item;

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
    held_item held[BLOCK_WALKERS];
    size_t live_count, missing_count, held_count;

    hw_sweep_schedule schedule;
    bool holds_all; /* every row is held whole, so no sweep is needed again */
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
    self->schedule.sweep_seconds = hw_now() - began;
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

/* The table of the row that a move follows; NULL if there is no such row. */
HW_INLINE hw_draw_table *row_to_follow(const presampler *self, const hw_move *move) {
    hw_draw_table *table = self->sources[move->view][move->slot].table;
    return table && move->node < table->section->rows ? table : NULL;
}

/* Unless the walker has stopped, appends it to the live ones, and sends it to its node or lists the
 * item that will tell the node, as held or as missing. */
HW_INLINE hw_status depart(presampler *self, uint32_t number, const hw_move *move) {
    if (move->kind == HW_MOVE_STOP)
        return HW_OK;
    assert(hw_move_is_valid(self->plan, *move));
    walker *mover = &self->walkers[number];
    *mover = (walker){move->node, move->to};
    self->live[self->live_count++] = number;
    if (move->kind == HW_MOVE_GO)
        return HW_OK;
    hw_draw_table *table = row_to_follow(self, move);
    if (HW_UNLIKELY(!table))
        return hw_fail_bad_node(self->plan);
    hw_large_record row = hw_draws_row(&self->draws, table, move->node);
    if (HW_UNLIKELY(move->item >= row.length))
        return hw_fail_bad_node(self->plan);
    bool whole = row.capacity == row.length, held = row.left > 0 && (whole || move->uniform);
    uint64_t position = move->item;
    if (move->uniform) {
        position = held && !whole ? row.drawn % row.capacity : hw_drawn_position(&row, row.drawn);
        hw_draws_count(&self->draws, &row);
    }
    if (HW_UNLIKELY(!held))
        self->missing[self->missing_count++] =
            (missing_item){table->section, move->node, position, &mover->node};
    else
        self->held[self->held_count++] = (held_item){
            hw_slot_bytes(&row, position), hw_width_mask(8 * table->slot_size), &mover->node};
    return HW_OK;
}

static void read_held(presampler *self) {
    for (const held_item *item = self->held; item < self->held + self->held_count; item++)
        *item->node = hw_load64(item->slot) & item->mask;
    self->held_count = 0;
}

HW_INLINE const uint8_t *cell_page(const property_source *source, uint64_t node) {
    return source->pages + node / source->column->capacity * HW_PAGE;
}

/* Must be inlined: gcc drops a call to a function that does nothing but prefetch. */
HW_INLINE void prefetch_properties(const presampler *self, const uint32_t *numbers, size_t count) {
    hw_table_row rows[BLOCK_WALKERS * HW_MAX_PROPERTIES];
    const uint8_t *cells[BLOCK_WALKERS * HW_MAX_PROPERTIES];
    size_t row_count = 0, cell_count = 0;
    for (size_t i = 0; i < count; i++) {
        walker mover = self->walkers[numbers[i]];
        const hw_view *view = &self->plan->workload.views[mover.view];
        for (unsigned slot = 0; slot < view->count; slot++) {
            const property_source *source = &self->sources[mover.view][slot];
            const hw_section *column = source->column;
            if (source->table && mover.node < source->table->section->rows)
                rows[row_count++] = (hw_table_row){source->table, mover.node};
            else if (column && mover.node < column->rows)
                cells[cell_count++] = cell_page(source, mover.node) + HW_PAGE_HEADER +
                                      mover.node % column->capacity * column->width / 8;
        }
    }
    for (size_t i = 0; i < cell_count; i++)
        __builtin_prefetch(cells[i], 0, 2);
    hw_draws_prefetch(&self->draws, rows, row_count);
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

/* Steps the `count` walkers from `numbers` on, and appends those that go on to the live ones. The
 * random accesses to memory are made in short loops of their own, because a processor overlaps
 * their address translations only if they are close together. */
static hw_status step_block(presampler *self, const hw_walker_batch *batch, const uint32_t *numbers,
                            size_t count) {
    const hw_program *program = batch->program;
    uint64_t properties[HW_MAX_PROPERTIES] = {0};
    hw_move moves[BLOCK_WALKERS];
    hw_table_row earlier_rows[BLOCK_WALKERS]; /* to be followed, and not just looked up */
    size_t earlier_count = 0;
    prefetch_properties(self, numbers, count);
    for (size_t i = 0; i < count; i++) {
        walker mover = self->walkers[numbers[i]];
        if (!look_up(self, mover.view, mover.node, properties))
            return hw_fail_bad_node(self->plan);
        moves[i] = program->step(batch->workers, self->states + numbers[i] * program->state_size,
                                 mover.node, properties);
        if (moves[i].kind == HW_MOVE_FOLLOW && moves[i].node != mover.node &&
            row_to_follow(self, &moves[i]))
            earlier_rows[earlier_count++] =
                (hw_table_row){row_to_follow(self, &moves[i]), moves[i].node};
    }
    hw_draws_prefetch(&self->draws, earlier_rows, earlier_count);
    for (size_t i = 0; i < count; i++)
        HW_TRY(depart(self, numbers[i], &moves[i]));
    read_held(self);
    return HW_OK;
}

/* Steps every live walker once. */
static hw_status step_all(presampler *self, const hw_walker_batch *batch) {
    size_t count = self->live_count;
    self->live_count = 0;
    for (size_t first = 0; first < count; first += BLOCK_WALKERS)
        HW_TRY(step_block(self, batch, self->live + first, hw_min(BLOCK_WALKERS, count - first)));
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
    self->schedule.missed_seconds += hw_now() - began;
    self->missing_count = 0;
    return HW_OK;
}

static hw_status sweep(presampler *self) {
    hw_draws *draws = &self->draws;
    hw_strategy forced = self->plan->dataset->context->strategy;
    if (hw_schedule_should_share(&self->schedule, draws->group_draws)) {
        hw_room_share(draws, 4 * self->plan->workload.moves, forced != HW_STRATEGY_SWEEPS);
        self->schedule.shared_at = hw_max(draws->group_draws, 1);
    }
    double began = hw_now();
    HW_TRY(hw_sweeper_refill(self->sweeper));
    hw_schedule_note_sweep(&self->schedule, draws->group_draws, hw_now() - began);
    self->holds_all =
        forced != HW_STRATEGY_SWEEPS && draws->room_size == hw_room_for_all(self->plan);
    return HW_OK;
}

static bool should_sweep(presampler *self) {
    const hw_plan *plan = self->plan;
    hw_strategy forced = plan->dataset->context->strategy;
    if (self->holds_all || forced == HW_STRATEGY_POINTS || self->schedule.missed_seconds == 0)
        return false;
    double moves_left = plan->workload.moves - (double)atomic_load(&plan->moves_done);
    return forced == HW_STRATEGY_RESIDENT ||
           hw_schedule_is_due(&self->schedule, self->draws.group_draws, moves_left);
}

static hw_status run_presampler(void *instance, const hw_walker_batch *batch) {
    presampler *self = instance;
    hw_draws *draws = &self->draws;
    const hw_program *program = batch->program;
    if (self->plan->starts_group) {
        hw_draws_start_epoch(draws, self->plan->group, 0);
        self->plan->starts_group = false;
        self->schedule = (hw_sweep_schedule){.sweep_seconds = self->schedule.sweep_seconds};
    }
    for (uint32_t i = 0; i < batch->count; i++) {
        hw_move move = program->start(batch->workers, self->states + i * program->state_size, i);
        HW_TRY(depart(self, i, &move));
        read_held(self);
    }
    for (uint64_t moves = 0; self->live_count > 0;) {
        HW_TRY(read_missing(self));
        if (draws->epoch_draws >= HW_EPOCH_DRAWS)
            hw_draws_start_epoch(draws, draws->group, draws->epoch + 1);
        if (should_sweep(self))
            HW_TRY(sweep(self));
        moves += self->live_count;
        HW_TRY(step_all(self, batch));
        if (moves >= HW_ROUND_WALKERS || self->live_count == 0) {
            HW_TRY(hw_plan_report(self->plan, moves));
            moves = 0;
        }
    }
    return HW_OK;
}

const hw_strategy_methods hw_presample_strategy = {"presample", size_presampler, open_presampler,
                                                   run_presampler, free_presampler};
