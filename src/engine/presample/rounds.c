/* The strategy of pre-drawn steps, which serves every presampled job.
 *
 * A few long walks would pay one disk read for most steps, and a cache of pages helps only while a
 * walker stays in one place. This strategy keeps each row's next few draws in memory in place of
 * the row (draws.h). The idea is NosWalker's; here the draws are numbered, so that the results are
 * repeatable.
 *
 * Walkers move in rounds, one move each and in the order of their numbers, up to HW_ROUND_WALKERS
 * together. That fixes which draw each gets, and so they step on one thread. Nothing else bears on
 * the walks. A walker whose draw is not held reads that same item from its page (misses.c), and the
 * other threads replace used draws all the while (sweep.c). Columns are resident. */
#include "engine/presample/presampler.h"

/* Handing reads to the system costs far more for each batch than for each read, so they are
 * gathered over several bundles. But where they are rare, each goes at once, and has a whole round
 * in which to finish. */
enum { WALKERS_BETWEEN_POLLS = 4 * HW_BUNDLE_WALKERS, FEW_READS = 2 };

/* ---- Following rows ---- */

/* A move along a row. */
typedef struct follower {
    hw_row row;
    uint64_t item;
    uint32_t walker;
    bool is_draw;
} follower;

/* The table of the row that a move follows; NULL if there is no such row. */
HW_INLINE hw_draw_table *row_to_follow(const hw_presampler *self, const hw_move *move) {
    hw_draw_table *table = self->origins[move->view][move->slot].table;
    return table && move->node < table->section->rows ? table : NULL;
}

/* Where the follower's item is held, given its row's counts; or NULL. */
HW_INLINE const uint8_t *entry_for(const follower *next, hw_row_counts counts) {
    const hw_row *row = &next->row;
    uint64_t entry = next->item;
    if (HW_UNLIKELY(counts.left == 0))
        return NULL;
    if (!hw_row_is_whole(row)) {
        if (!next->is_draw)
            return NULL;
        entry = counts.drawn % row->capacity;
    } else if (next->is_draw) {
        entry = hw_drawn_position(row->table, row->number, row->length, counts.drawn);
    }
    return row->entries + entry * row->table->entry_size;
}

/* Sends the walker to its item, and counts that if it is a draw. False if the item is not held; the
 * walker's miss then describes it. `entry` is that for the counts `seen`, which may have changed.
 */
HW_INLINE bool take_item(hw_presampler *self, follower *next, hw_row_counts seen,
                         const uint8_t *entry) {
    hw_draws *draws = &self->draws;
    hw_row *row = &next->row;
    hw_row_counts after;
    do {
        hw_row_counts now = hw_row_load_counts(draws, row);
        if (HW_UNLIKELY(now.drawn != seen.drawn || now.left != seen.left))
            entry = entry_for(next, seen = now);
        if (entry)
            self->walkers[next->walker].node = hw_entry_load(entry, row->table->entry_size);
        after = (hw_row_counts){seen.drawn + 1, seen.left - (entry && !hw_row_is_whole(row))};
    } while (next->is_draw && HW_UNLIKELY(!hw_row_replace_counts(row, seen, after)));
    if (HW_UNLIKELY(next->is_draw && after.drawn == HW_SMALL_MAX_DRAWN && !row->large))
        hw_draws_enlarge(draws, row->table, row->number);
    if (HW_UNLIKELY(!entry)) {
        self->misses[next->walker] = (hw_missed_item){
            row->table,    row->length >= HW_SMALL_LENGTH_LIMIT ? row->large : NULL,
            row->number,   next->is_draw ? seen.drawn : next->item,
            next->is_draw, row->capacity > 0 && (next->is_draw || hw_row_is_whole(row))};
        return false;
    }
    row->table->class_draws[hw_length_class(row->length)] += next->is_draw;
    return true;
}

/* Takes the followers' items in order, once their entries are all on their way to the cache. */
static hw_status follow(hw_presampler *self, follower *followers, size_t count) {
    hw_row_counts counts[HW_BUNDLE_WALKERS];
    const uint8_t *entries[HW_BUNDLE_WALKERS];
    for (size_t i = 0; i < count; i++) {
        counts[i] = hw_row_load_counts(&self->draws, &followers[i].row);
        entries[i] = entry_for(&followers[i], counts[i]);
    }
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(entries[i], 0, 2);
    uint32_t missed[HW_BUNDLE_WALKERS];
    size_t missing = 0;
    for (size_t i = 0; i < count; i++)
        if (HW_UNLIKELY(!take_item(self, &followers[i], counts[i], entries[i])))
            missed[missing++] = followers[i].walker;
    return missing > 0 ? hw_misses_start(self, missed, missing) : HW_OK;
}

/* Appends the walkers that go on to the live ones, and sends each where its move leads. */
static hw_status depart(hw_presampler *self, const uint32_t *numbers, const hw_move *moves,
                        size_t count) {
    hw_draws *draws = &self->draws;
    follower followers[HW_BUNDLE_WALKERS];
    size_t following = 0, drawing = 0;
    for (size_t i = 0; i < count; i++) {
        const hw_move *move = &moves[i];
        uint32_t number = numbers[i];
        if (move->kind == HW_MOVE_STOP)
            continue;
        assert(hw_move_is_valid(self->plan, *move));
        self->walkers[number] = (hw_round_walker){move->node, move->to, false};
        self->live[self->live_count++] = number;
        if (move->kind == HW_MOVE_GO)
            continue;
        hw_draw_table *table = row_to_follow(self, move);
        if (HW_UNLIKELY(!table))
            return hw_fail_bad_node(self->plan);
        hw_region *region = hw_region_of(table, move->node);
        hw_row row = hw_row_at(draws, table, region->capacities, move->node,
                               hw_first_entry(table, region->capacities, move->node));
        if (HW_UNLIKELY(move->item >= row.length && draws->has_lengths))
            return hw_fail_bad_node(self->plan);
        followers[following++] = (follower){row, move->item, number, move->uniform};
        region->draws += move->uniform;
        drawing += move->uniform;
    }
    draws->group_draws += drawing;
    draws->epoch_draws += drawing;
    self->schedule.searches += following - drawing;
    return follow(self, followers, following);
}

/* ---- Properties ---- */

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

/* False if the node, or one of its cells, is out of bounds. `lengths` is NULL if the records have
 * them. */
HW_INLINE bool look_up(const hw_presampler *self, unsigned view_number, uint64_t node,
                       const uint64_t *lengths, uint64_t *properties) {
    const hw_view *view = &self->plan->workload.views[view_number];
    if (HW_UNLIKELY(view->count > 0 && node >= view->nodes))
        return false;
    for (unsigned slot = 0; slot < view->count; slot++) {
        const hw_property_origin *origin = &self->origins[view_number][slot];
        const hw_section *column = origin->column;
        properties[slot] = 0;
        if (origin->table && node < origin->table->section->rows) {
            properties[slot] =
                HW_LONG_ROW |
                (HW_UNLIKELY(lengths) ? lengths[slot]
                                      : hw_draws_row_length(&self->draws, origin->table, node));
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
static hw_status step_bundle(hw_presampler *self, const uint32_t *numbers, size_t count) {
    const hw_program *program = self->batch->program;
    const bool has_lengths = self->draws.has_lengths;
    uint64_t properties[HW_MAX_PROPERTIES] = {0};
    hw_move moves[HW_BUNDLE_WALKERS];
    hw_table_row earlier_rows[HW_BUNDLE_WALKERS]; /* to be followed, and not just looked up */
    size_t earlier_count = 0;
    HW_TRY(hw_misses_wait(self, numbers, count));
    if (!has_lengths)
        HW_TRY(hw_misses_read_lengths(self, numbers, count));
    prefetch_properties(self, numbers, count);
    for (size_t i = 0; i < count; i++) {
        hw_round_walker mover = self->walkers[numbers[i]];
        if (!look_up(self, mover.view, mover.node, has_lengths ? NULL : self->lengths[i],
                     properties))
            return hw_fail_bad_node(self->plan);
        moves[i] =
            program->step(self->batch->workers, self->states + numbers[i] * program->state_size,
                          mover.node, properties);
        if (moves[i].kind == HW_MOVE_FOLLOW && moves[i].node != mover.node &&
            row_to_follow(self, &moves[i]))
            earlier_rows[earlier_count++] =
                (hw_table_row){row_to_follow(self, &moves[i]), moves[i].node};
    }
    hw_draws_prefetch(&self->draws, earlier_rows, earlier_count);
    return depart(self, numbers, moves, count);
}

static hw_status step_all(hw_presampler *self) {
    size_t count = self->live_count;
    self->live_count = 0;
    for (size_t first = 0, end; first < count; first = end) {
        end = hw_min(first + HW_BUNDLE_WALKERS, count);
        HW_TRY(step_bundle(self, self->live + first, end - first));
        if (self->waiting > 0 &&
            (self->waiting <= FEW_READS || end % WALKERS_BETWEEN_POLLS == 0 || end == count))
            HW_TRY(hw_overlapped_reader_poll(self->reader));
    }
    self->schedule.moves += count;
    return HW_OK;
}

static bool is_epoch_over(const hw_presampler *self) {
    return self->draws.epoch_draws >= HW_EPOCH_DRAWS;
}

/* Runs rounds until every walker has stopped, or the room must change. Then none is waiting. */
static hw_status run_some_rounds(void *opaque) {
    hw_presampler *self = opaque;
    hw_schedule *schedule = &self->schedule;
    uint64_t reported = schedule->moves;
    do {
        HW_TRY(step_all(self));
        if (schedule->moves - reported >= HW_ROUND_WALKERS) {
            HW_TRY(hw_plan_report(self->plan, schedule->moves - reported));
            reported = schedule->moves;
        }
        if (schedule->overdue > 0)
            HW_TRY(hw_sweeper_help(&self->sweeper, schedule->overdue));
        schedule->overdue = 0;
        schedule->is_sharing_due = hw_schedule_should_share(self);
    } while (self->live_count > 0 && !is_epoch_over(self) && !schedule->is_sharing_due);
    HW_TRY(hw_overlapped_reader_finish(self->reader));
    return hw_plan_report(self->plan, schedule->moves - reported);
}

hw_status hw_run_rounds(void *instance, const hw_walker_batch *batch) {
    hw_presampler *self = instance;
    hw_draws *draws = &self->draws;
    const hw_program *program = batch->program;
    self->batch = batch;
    if (self->plan->starts_group) {
        hw_draws_start_epoch(draws, self->plan->group, 0);
        hw_schedule_start_group(&self->schedule);
        self->plan->starts_group = false;
    }
    for (uint32_t i = 0; i < batch->count; i++) {
        hw_move move = program->start(batch->workers, self->states + i * program->state_size, i);
        HW_TRY(depart(self, &i, &move, 1));
    }
    HW_TRY(hw_overlapped_reader_finish(self->reader));
    while (self->live_count > 0) {
        bool starts_epoch = is_epoch_over(self);
        if (starts_epoch)
            hw_draws_start_epoch(draws, draws->group, draws->epoch + 1);
        if (self->schedule.is_sharing_due)
            HW_TRY(hw_schedule_share(self));
        else if (starts_epoch)
            HW_TRY(hw_schedule_refill(self));
        HW_TRY(draws->room_size > 0 ? hw_sweeper_run_beside(&self->sweeper, run_some_rounds, self)
                                    : run_some_rounds(self));
    }
    return HW_OK;
}
