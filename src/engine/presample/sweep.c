/* Sweeps regions. One worker takes a region from the queue, and goes through its pages a window at
 * a time. For each row it notes which draws are lacking, stores them, and then raises the row's
 * count of those that are left. A row that spans windows is dealt with piece by piece. */
#include "engine/presample/sweep.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/locate.h"

#include <sched.h>

enum { MIN_WINDOW_PAGES = 16, MAX_WINDOW_PAGES = 256 };

/* The windows take at most this fraction of the job's memory. */
enum { WINDOWS_DIVISOR = 32 };

/* One more than the threads, so that some can work while one waits for the disk. */
static unsigned worker_count(const hw_plan *plan, size_t memory) {
    uint64_t wanted = hw_min((uint64_t)plan->dataset->context->threads + 1, HW_MAX_SWEEP_WORKERS);
    return (unsigned)hw_min(wanted, hw_min(memory / (8 * HW_MIB), plan->pages / 64) + 1);
}

static size_t window_pages(const hw_plan *plan, size_t memory) {
    size_t pages = memory / WINDOWS_DIVISOR / worker_count(plan, memory) / HW_PAGE;
    return hw_max(hw_min(hw_min(pages, plan->pages), MAX_WINDOW_PAGES), MIN_WINDOW_PAGES);
}

size_t hw_sweeper_memory(const hw_plan *plan, size_t memory) {
    return worker_count(plan, memory) * (HW_SHARDS_MEMORY + window_pages(plan, memory) * HW_PAGE);
}

hw_status hw_sweeper_init(hw_sweeper *self, const hw_plan *plan, size_t memory, hw_draws *draws) {
    hw_context *context = plan->dataset->context;
    *self = (hw_sweeper){.dataset = plan->dataset,
                         .draws = draws,
                         .workers = worker_count(plan, memory),
                         .window_pages = window_pages(plan, memory),
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .changed = PTHREAD_COND_INITIALIZER};
    /* A direct read into huge pages is over twice as fast. */
    HW_TRY(hw_draws_init(draws, plan, self->workers * self->window_pages * HW_PAGE));
    self->windows = draws->block;
    for (unsigned i = 0; i < self->workers; i++)
        HW_TRY(hw_shards_new(plan->dataset, HW_SEQUENTIAL, &self->shards[i]));
    return hw_check(context);
}

void hw_sweeper_release(hw_sweeper *self) {
    for (unsigned i = 0; i < self->workers; i++)
        hw_shards_free(self->shards[i]);
}

/* ---- One row ---- */

/* A row that is being filled, with its counts as they stood at its first piece. */
typedef struct filling {
    hw_row row;
    hw_row_counts counts;
    uint64_t items_seen;
} filling;

/* The `count` items of a row from position `first` on. The first `in_first_page` of them lie in the
 * page `bytes` from its item `start`, and the others fill the pages after it. */
typedef struct piece {
    const uint8_t *bytes;
    unsigned start, in_first_page;
    uint64_t first, count;
} piece;

HW_INLINE uint64_t item_of(const piece *held, const hw_section *section, uint64_t offset) {
    if (!HW_UNLIKELY(offset >= held->in_first_page))
        return hw_page_item(held->bytes, section->width, held->start + offset);
    offset -= held->in_first_page;
    return hw_page_item(held->bytes + (1 + offset / section->capacity) * HW_PAGE, section->width,
                        offset % section->capacity);
}

/* What `left` is in a full row. */
HW_INLINE uint64_t full_count(uint64_t capacity, uint64_t length) {
    return capacity == length ? length > 0 : capacity;
}

/* Stores what the row lacks and the piece has. Returns the largest item stored. */
HW_INLINE uint64_t fill_row(const hw_row *row, hw_row_counts counts, const piece *held) {
    const hw_section *section = row->table->section;
    const unsigned size = row->table->entry_size;
    uint64_t largest = 0;
    if (hw_row_is_whole(row)) {
        for (uint64_t i = 0; i < held->count; i++) {
            uint64_t item = item_of(held, section, i);
            hw_entry_store(row->entries + (held->first + i) * size, size, item);
            largest = hw_max(largest, item);
        }
        return largest;
    }
    uint64_t draw = counts.drawn + counts.left, entry = draw % row->capacity;
    for (; draw < counts.drawn + row->capacity; draw++) {
        uint64_t offset =
            hw_drawn_position(row->table, row->number, row->length, draw) - held->first;
        if (offset < held->count) {
            uint64_t item = item_of(held, section, offset);
            hw_entry_store(row->entries + entry * size, size, item);
            largest = hw_max(largest, item);
        }
        entry = entry + 1 == row->capacity ? 0 : entry + 1;
    }
    return largest;
}

/* Hands over the entries that were filled for the counts `before`, less those that walkers have
 * drawn past in the meantime. */
HW_INLINE void hand_over(const hw_draws *draws, hw_row *row, hw_row_counts before) {
    hw_row_counts now, counts;
    do {
        now = counts = hw_row_load_counts(draws, row);
        counts.left = hw_row_is_whole(row)
                          ? 1
                          : row->capacity - hw_min(now.drawn - before.drawn, row->capacity);
    } while (HW_UNLIKELY(!hw_row_replace_counts(row, now, counts)));
}

/* ---- One region ---- */

typedef struct region_sweep {
    hw_sweeper *sweeper;
    const hw_region *region;
    uint64_t first_row, end_row;
    const uint8_t *window;
    uint64_t first_page; /* of the window */
    size_t pages;
    filling unfinished; /* a row that goes on in the next window, if it has seen any items */
} region_sweep;

/* The items that the row which continues past `page` has in the window's later pages. */
static uint64_t items_in_later_pages(const region_sweep *self, size_t page) {
    uint64_t items = 0;
    while (++page < self->pages) {
        const uint8_t *bytes = self->window + page * HW_PAGE;
        hw_page_trailer trailer = hw_page_trailer_of(bytes);
        items += hw_page_row_start(bytes, 1);
        if (trailer.rows > 1 || !trailer.continues)
            break;
    }
    return items;
}

/* Fills a row from its piece that begins as row `index` of the window's page. */
HW_INLINE hw_status fill_piece(region_sweep *self, filling *next, size_t page, size_t index) {
    hw_dataset *dataset = self->sweeper->dataset;
    const hw_section *section = next->row.table->section;
    const uint8_t *bytes = self->window + page * HW_PAGE;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    piece held = {bytes, hw_page_row_start(bytes, index), .first = next->items_seen};
    held.count = held.in_first_page = hw_page_row_start(bytes, index + 1) - held.start;
    if (HW_UNLIKELY(trailer.continues && index + 1 == trailer.rows))
        held.count += items_in_later_pages(self, page);
    next->items_seen += held.count;
    if (HW_UNLIKELY(next->items_seen > next->row.length))
        return hw_fail_no_such_row(dataset, section, next->row.number);
    if (HW_UNLIKELY(!hw_within_bound(section, fill_row(&next->row, next->counts, &held))))
        return hw_fail_item_past_bound(dataset, section, self->first_page + page);
    if (HW_UNLIKELY(next->items_seen < next->row.length))
        self->unfinished = *next;
    else
        hand_over(self->sweeper->draws, &next->row, next->counts);
    return HW_OK;
}

/* Fills the rows that begin in the window's page. */
static hw_status fill_page(region_sweep *self, size_t page) {
    const hw_draws *draws = self->sweeper->draws;
    hw_draw_table *table = self->region->table;
    const uint16_t *capacities = self->region->capacities;
    hw_page_trailer trailer = hw_page_trailer_of(self->window + page * HW_PAGE);
    uint64_t row = hw_max(trailer.first_row + (trailer.earlier > 0), self->first_row);
    uint64_t end = hw_min(trailer.first_row + trailer.rows, self->end_row);
    uint64_t entry = row < end ? hw_first_entry(table, capacities, row) : 0;
    for (; row < end; row++) {
        uint32_t bits = hw_small_bits(hw_small_record_of(table, row));
        uint64_t length = bits & HW_SMALL_LENGTH_LIMIT, first_entry = entry;
        entry += capacities[length];
        if (hw_small_counts(bits).left == full_count(capacities[length], length) &&
            hw_small_counts(bits).drawn != HW_HAS_LARGE_RECORD)
            continue;
        filling next = {.row = hw_row_at(draws, table, capacities, row, first_entry)};
        next.counts = hw_row_load_counts(draws, &next.row);
        if (next.counts.left < full_count(next.row.capacity, next.row.length))
            HW_TRY(fill_piece(self, &next, page, row - trailer.first_row));
    }
    return HW_OK;
}

static hw_status fill_window(region_sweep *self) {
    hw_page_trailer trailer = hw_page_trailer_of(self->window);
    filling next = self->unfinished;
    self->unfinished.items_seen = 0;
    if (next.items_seen > 0 && next.items_seen == trailer.earlier &&
        next.row.number == trailer.first_row)
        HW_TRY(fill_piece(self, &next, 0, 0));
    for (size_t page = 0; page < self->pages; page++)
        HW_TRY(fill_page(self, page));
    return HW_OK;
}

static region_sweep region_sweep_of(hw_sweeper *sweeper, const hw_region *region,
                                    const uint8_t *window, uint64_t first_page) {
    uint64_t number = (uint64_t)(region - region->table->regions);
    return (region_sweep){sweeper,
                          region,
                          hw_region_first_row(region->table, number),
                          hw_region_first_row(region->table, number + 1),
                          window,
                          first_page,
                          .pages = 1};
}

hw_status hw_sweeper_fill_page(hw_sweeper *self, hw_region *region, const uint8_t *bytes,
                               uint64_t page) {
    if (atomic_exchange(&region->is_filling, true))
        return HW_OK;
    region_sweep sweep = region_sweep_of(self, region, bytes, page);
    hw_status status = fill_page(&sweep, 0);
    atomic_store_explicit(&region->is_filling, false, memory_order_release);
    return status;
}

static hw_status sweep_region(hw_sweeper *sweeper, unsigned worker, hw_region *region) {
    uint8_t *window = hw_sweeper_window(sweeper, worker);
    region_sweep self = region_sweep_of(sweeper, region, window, region->first_page);
    for (; self.first_page < region->end_page; self.first_page += self.pages) {
        self.pages = hw_min(sweeper->window_pages, region->end_page - self.first_page);
        HW_TRY(hw_check(sweeper->dataset->context));
        HW_TRY(hw_shards_load(sweeper->shards[worker], region->table->section, self.first_page,
                              self.pages, window));
        HW_TRY(fill_window(&self));
    }
    return HW_OK;
}

/* ---- The queue ---- */

void hw_sweeper_queue(hw_sweeper *self, hw_region *region) {
    region->was_queued = true;
    if (atomic_exchange(&region->is_queued, true))
        return;
    pthread_mutex_lock(&self->lock);
    region->next_queued = NULL;
    *(self->first_queued ? &self->last_queued->next_queued : &self->first_queued) = region;
    self->last_queued = region;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_signal(&self->changed);
}

/* NULL once the queue is empty; or, for a worker that `waits`, once the sweeper is stopped. */
static hw_region *next_region(hw_sweeper *self, bool waits) {
    pthread_mutex_lock(&self->lock);
    while (waits && !self->first_queued && !self->is_stopped)
        pthread_cond_wait(&self->changed, &self->lock);
    hw_region *region = waits && self->is_stopped ? NULL : self->first_queued;
    if (region)
        self->first_queued = region->next_queued;
    pthread_mutex_unlock(&self->lock);
    return region;
}

static hw_status sweep_queued(hw_sweeper *self, unsigned worker, uint64_t count, bool waits) {
    for (hw_region *region; count > 0 && (region = next_region(self, waits)); count--) {
        /* Whoever else has it is filling a single page. */
        while (atomic_exchange(&region->is_filling, true))
            sched_yield();
        hw_status status = sweep_region(self, worker, region);
        atomic_store(&region->is_filling, false);
        atomic_store(&region->is_queued, false);
        HW_TRY(status);
    }
    return HW_OK;
}

hw_status hw_sweeper_help(hw_sweeper *self, uint64_t count) {
    return sweep_queued(self, 0, count, false);
}

static hw_status catch_up(void *self, unsigned worker) {
    return sweep_queued(self, worker, UINT64_MAX, false);
}

hw_status hw_sweeper_catch_up(hw_sweeper *self) {
    return hw_parallel(self->dataset->context, self->workers, catch_up, self);
}

typedef struct other_work {
    hw_sweeper *sweeper;
    hw_status (*work)(void *user);
    void *user;
} other_work;

static hw_status work_or_sweep(void *opaque, unsigned worker) {
    const other_work *other = opaque;
    hw_sweeper *self = other->sweeper;
    if (worker > 0)
        return sweep_queued(self, worker, UINT64_MAX, true);
    hw_status status = other->work(other->user);
    pthread_mutex_lock(&self->lock);
    self->is_stopped = true;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->changed);
    return status;
}

hw_status hw_sweeper_run_beside(hw_sweeper *self, hw_status (*work)(void *user), void *user) {
    self->is_stopped = false;
    return hw_parallel(self->dataset->context, self->workers, work_or_sweep,
                       &(other_work){self, work, user});
}
