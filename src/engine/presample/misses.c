/* Reads the items that are not held through a cache of pages. A read is in flight while the other
 * walkers step, since its own walker needs it only in the next round. A page that had to be read
 * serves all its rows: it replaces their used draws, and stays in the cache for a while.
 *
 * The time of a miss that a sweep would have spared is charged to the row's region. That decides
 * which regions are swept, so one that the walkers leave alone is never read again. */
#include "engine/presample/presampler.h"

#include <math.h>

/* What it takes to find an item in a cached page. */
#define HIT_SECONDS 100e-9

/* A wait for a read is timed, but counts for no more than this. Sweeps slow the other reads, and
 * would otherwise call for ever more sweeps. */
#define LONGEST_WAIT_SECONDS 100e-6

/* A region joins the queue when its misses have cost this share of the time of sweeping it. Other
 * threads do that work, so it pays long before the two are equal. Each time that they have cost the
 * second share while it waits there, the stepping thread sweeps one region itself. */
#define DUE_SHARE 0.25
#define OVERDUE_SHARE 1

/* Tasks below this number find the item of the walker of that number. The others find `lengths`. */
enum { FIRST_LENGTH_TASK = HW_ROUND_WALKERS };

static double miss_seconds(const hw_presampler *self, bool was_read) {
    return was_read ? HW_SUBMIT_SECONDS + hw_decode_seconds(self->plan, 1) : HIT_SECONDS;
}

static double wait_seconds(double began) {
    return fmin(hw_now() - began, LONGEST_WAIT_SECONDS);
}

static void charge(hw_presampler *self, const hw_missed_item *miss, double seconds) {
    self->schedule.missed_seconds += seconds;
    if (!miss->has_room)
        return;
    hw_region *region = hw_region_of(miss->table, miss->row);
    if (region->was_queued && !atomic_load(&region->is_queued)) {
        region->was_queued = false;
        region->missed_seconds = 0;
    }
    region->missed_seconds += seconds;
    double sweep = self->schedule.page_seconds * (double)(region->end_page - region->first_page);
    if (region->missed_seconds < (region->was_queued ? OVERDUE_SHARE : DUE_SHARE) * sweep)
        return;
    if (region->was_queued) {
        self->schedule.overdue++;
        region->missed_seconds = 0;
    } else {
        hw_sweeper_queue(&self->sweeper, region);
    }
}

static uint64_t position_of(const hw_missed_item *miss, uint64_t length) {
    return miss->is_draw && length > 0
               ? hw_drawn_position(miss->table, miss->row, length, miss->which)
               : miss->which;
}

/* Finds the item's page, and the length of its row. A long row's record spares reading the page in
 * which it ends, unless the item lies there. */
static hw_lookup_status locate(hw_cache *cache, const hw_missed_item *miss, hw_item_range *range,
                               uint64_t *length) {
    const hw_section *section = miss->table->section;
    const hw_large_record *large = miss->long_row;
    hw_row_end end;
    if (large && position_of(miss, large->length) < large->length - large->in_last_page) {
        end = (hw_row_end){.page = large->last_page,
                           .earlier = large->length - large->in_last_page,
                           .count = large->in_last_page};
    } else {
        hw_lookup_status found = hw_locate_row(cache, section, miss->row, &end);
        if (found != HW_FOUND)
            return found;
    }
    *length = end.earlier + end.count;
    uint64_t position = position_of(miss, *length);
    if (position < *length)
        return hw_locate_item_range(cache, section, &end, position, range);
    hw_fail_no_such_row(cache->dataset, section, miss->row);
    return HW_LOOKUP_FAILED;
}

/* Sends the walker to the first item of `range`. */
static hw_status take_item(hw_presampler *self, uint64_t number, hw_item_range range,
                           uint64_t length, bool was_read) {
    const hw_missed_item *miss = &self->misses[number];
    const hw_section *section = miss->table->section;
    hw_round_walker *walker = &self->walkers[number];
    walker->node = hw_page_item(range.bytes, section->width, range.start);
    walker->waits = false;
    if (!hw_within_bound(section, walker->node))
        return hw_fail_item_past_bound(self->plan->dataset, section, range.page);
    miss->table->class_draws[hw_length_class(length)] += miss->is_draw;
    charge(self, miss, miss_seconds(self, was_read));
    if (self->copies.list)
        hw_row_copy_fill(&self->copies, number, section, miss->row, length,
                         position_of(miss, length), range);
    bool fills = was_read ? self->draws.room_size > 0 : miss->has_room && !miss->long_row;
    return fills ? hw_sweeper_fill_page(&self->sweeper, hw_region_of(miss->table, miss->row),
                                        range.bytes, range.page)
                 : HW_OK;
}

static hw_lookup_status find_item(hw_presampler *self, hw_cache *cache, uint64_t number,
                                  bool resumed) {
    hw_item_range range;
    uint64_t length;
    hw_lookup_status found = locate(cache, &self->misses[number], &range, &length);
    if (found != HW_FOUND)
        return found;
    return take_item(self, number, range, length, resumed) == HW_OK ? HW_FOUND : HW_LOOKUP_FAILED;
}

static hw_lookup_status find_lengths(hw_presampler *self, hw_cache *cache, uint64_t index,
                                     bool resumed) {
    hw_round_walker walker = self->walkers[self->bundle[index]];
    uint64_t *lengths = self->lengths[index];
    for (unsigned slot = 0; slot < self->plan->workload.views[walker.view].count; slot++) {
        const hw_draw_table *table = self->origins[walker.view][slot].table;
        if (!table || walker.node >= table->section->rows || lengths[slot] != UINT64_MAX)
            continue;
        const hw_row_copy *copy =
            self->copies.list
                ? hw_row_copy_for(&self->copies, self->bundle[index], table->section, walker.node)
                : NULL;
        uint64_t length = copy ? copy->length : 0;
        hw_lookup_status found =
            length > 0 ? HW_FOUND : hw_locate_value(cache, table->section, walker.node, &length);
        if (found != HW_FOUND)
            return found;
        lengths[slot] = length;
    }
    self->schedule.missed_seconds += miss_seconds(self, resumed);
    return HW_FOUND;
}

/* An hw_read_task. */
static hw_lookup_status serve(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                              bool resumed) {
    (void)entry;
    hw_presampler *self = user;
    hw_lookup_status found = task < FIRST_LENGTH_TASK
                                 ? find_item(self, cache, task, resumed)
                                 : find_lengths(self, cache, task - FIRST_LENGTH_TASK, resumed);
    self->waiting -= found == HW_FOUND;
    return found;
}

hw_status hw_misses_new_cache(hw_presampler *self, uint64_t frames) {
    self->frames = frames;
    HW_TRY(hw_overlapped_reader_new(self->plan->dataset, frames, &self->reader));
    hw_overlapped_reader_begin(self->reader, serve, self);
    return HW_OK;
}

/* False unless the walker's copy of the row has its item. One that is out of bounds is left to be
 * found again in its page, which the error can then name. */
static bool take_copied_item(hw_presampler *self, uint32_t number) {
    const hw_missed_item *miss = &self->misses[number];
    const hw_section *section = miss->table->section;
    const hw_row_copy *copy = hw_row_copy_for(&self->copies, number, section, miss->row);
    uint64_t *node = &self->walkers[number].node;
    if (!hw_row_copy_item(&self->copies, copy, position_of(miss, copy->length), node) ||
        !hw_within_bound(section, *node))
        return false;
    miss->table->class_draws[hw_length_class(copy->length)] += miss->is_draw;
    charge(self, miss, HIT_SECONDS / 2);
    return true;
}

hw_status hw_misses_start(hw_presampler *self, const uint32_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (self->copies.list && take_copied_item(self, numbers[i]))
            continue;
        self->walkers[numbers[i]].waits = true;
        self->waiting++;
        HW_TRY(hw_overlapped_reader_add(self->reader, numbers[i]));
    }
    return HW_OK;
}

hw_status hw_misses_wait(hw_presampler *self, const uint32_t *numbers, size_t count) {
    for (size_t i = 0; i < count && self->waiting > 0; i++) {
        if (!self->walkers[numbers[i]].waits)
            continue;
        double began = hw_now();
        while (self->walkers[numbers[i]].waits)
            HW_TRY(hw_overlapped_reader_wait(self->reader));
        charge(self, &self->misses[numbers[i]], wait_seconds(began));
    }
    return HW_OK;
}

hw_status hw_misses_read_lengths(hw_presampler *self, const uint32_t *numbers, size_t count) {
    self->bundle = numbers;
    self->waiting += count;
    memset(self->lengths, 0xff, count * sizeof *self->lengths);
    for (size_t i = 0; i < count; i++)
        HW_TRY(hw_overlapped_reader_add(self->reader, FIRST_LENGTH_TASK + i));
    if (self->waiting == 0)
        return HW_OK;
    double began = hw_now();
    HW_TRY(hw_overlapped_reader_finish(self->reader));
    self->schedule.missed_seconds += wait_seconds(began);
    return HW_OK;
}
