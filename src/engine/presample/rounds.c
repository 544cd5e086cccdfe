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
#include "engine/presample/rounds.h"

#include "engine/presample/draws.h"

/* ---- One move ---- */

/* The table of the row that a move follows; NULL if there is no such row. */
HW_INLINE hw_draw_table *row_to_follow(const hw_presampler *self, const hw_move *move) {
    hw_draw_table *table = self->origins[move->view][move->slot].table;
    return table && move->node < table->section->rows ? table : NULL;
}

/* Unless the walker has stopped, appends it to the live ones, and sends it to its node or lists the
 * item that will tell the node, as held or as missing. */
HW_INLINE hw_status depart(hw_presampler *self, uint32_t number, const hw_move *move) {
    if (move->kind == HW_MOVE_STOP)
        return HW_OK;
    assert(hw_move_is_valid(self->plan, *move));
    hw_round_walker *mover = &self->walkers[number];
    *mover = (hw_round_walker){move->node, move->to};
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
            (hw_missing_item){table->section, move->node, position, &mover->node};
    else
        self->held[self->held_count++] = (hw_held_item){
            hw_entry_bytes(&row, position), hw_width_mask(8 * table->entry_size), &mover->node};
    return HW_OK;
}

static void read_held(hw_presampler *self) {
    for (const hw_held_item *item = self->held; item < self->held + self->held_count; item++)
        *item->node = hw_load64(item->entry) & item->mask;
    self->held_count = 0;
}

HW_INLINE const uint8_t *cell_page(const hw_property_origin *origin, uint64_t node) {
    return origin->pages + node / origin->column->capacity * HW_PAGE;
}

/* Must be inlined: gcc drops a call to a function that does nothing but prefetch. */
HW_INLINE void prefetch_properties(const hw_presampler *self, const uint32_t *numbers,
                                   size_t count) {
    hw_table_row rows[HW_BUNDLE_WALKERS * HW_MAX_PROPERTIES];
    const uint8_t *cells[HW_BUNDLE_WALKERS * HW_MAX_PROPERTIES];
    size_t row_count = 0, cell_count = 0;
    for (size_t i = 0; i < count; i++) {
        hw_round_walker mover = self->walkers[numbers[i]];
        const hw_view *view = &self->plan->workload.views[mover.view];
        for (unsigned slot = 0; slot < view->count; slot++) {
            const hw_property_origin *origin = &self->origins[mover.view][slot];
            const hw_section *column = origin->column;
            if (origin->table && mover.node < origin->table->section->rows)
                rows[row_count++] = (hw_table_row){origin->table, mover.node};
            else if (column && mover.node < column->rows)
                cells[cell_count++] = cell_page(origin, mover.node) + HW_PAGE_HEADER +
                                      mover.node % column->capacity * column->width / 8;
        }
    }
    for (size_t i = 0; i < cell_count; i++)
        __builtin_prefetch(cells[i], 0, 2);
    hw_draws_prefetch(&self->draws, rows, row_count);
}

/* False if the node, or one of its cells, is out of bounds. */
HW_INLINE bool look_up(const hw_presampler *self, unsigned view_number, uint64_t node,
                       uint64_t *properties) {
    const hw_view *view = &self->plan->workload.views[view_number];
    if (HW_UNLIKELY(view->count > 0 && node >= view->nodes))
        return false;
    for (unsigned slot = 0; slot < view->count; slot++) {
        const hw_property_origin *origin = &self->origins[view_number][slot];
        const hw_section *column = origin->column;
        properties[slot] = 0;
        if (origin->table && node < origin->table->section->rows) {
            properties[slot] = HW_LONG_ROW | hw_draws_row_length(&self->draws, origin->table, node);
        } else if (column && node < column->rows) {
            properties[slot] =
                hw_page_item(cell_page(origin, node), column->width, node % column->capacity);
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
static hw_status step_bundle(hw_presampler *self, const hw_walker_batch *batch,
                             const uint32_t *numbers, size_t count) {
    const hw_program *program = batch->program;
    uint64_t properties[HW_MAX_PROPERTIES] = {0};
    hw_move moves[HW_BUNDLE_WALKERS];
    hw_table_row earlier_rows[HW_BUNDLE_WALKERS]; /* to be followed, and not just looked up */
    size_t earlier_count = 0;
    prefetch_properties(self, numbers, count);
    for (size_t i = 0; i < count; i++) {
        hw_round_walker mover = self->walkers[numbers[i]];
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
static hw_status step_all(hw_presampler *self, const hw_walker_batch *batch) {
    size_t count = self->live_count;
    self->live_count = 0;
    for (size_t first = 0; first < count; first += HW_BUNDLE_WALKERS)
        HW_TRY(
            step_bundle(self, batch, self->live + first, hw_min(HW_BUNDLE_WALKERS, count - first)));
    return HW_OK;
}

/* An hw_read_task. */
static hw_lookup_status read_item(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                  bool resumed) {
    (void)entry, (void)resumed;
    const hw_missing_item *item = &((const hw_missing_item *)user)[task];
    return hw_locate_item(cache, item->section, item->row, item->position, item->node);
}

static hw_status read_missing(hw_presampler *self) {
    if (self->missing_count == 0)
        return HW_OK;
    double began = hw_now();
    HW_TRY(hw_overlapped_reader_run(self->reader, self->missing_count, read_item, self->missing));
    self->schedule.missed_seconds += hw_now() - began;
    self->missing_count = 0;
    return HW_OK;
}

static hw_status sweep(hw_presampler *self) {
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

static bool should_sweep(hw_presampler *self) {
    const hw_plan *plan = self->plan;
    hw_strategy forced = plan->dataset->context->strategy;
    if (self->holds_all || forced == HW_STRATEGY_POINTS || self->schedule.missed_seconds == 0)
        return false;
    double moves_left = plan->workload.moves - (double)atomic_load(&plan->moves_done);
    return forced == HW_STRATEGY_RESIDENT ||
           hw_schedule_is_due(&self->schedule, self->draws.group_draws, moves_left);
}

hw_status hw_run_rounds(void *instance, const hw_walker_batch *batch) {
    hw_presampler *self = instance;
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
