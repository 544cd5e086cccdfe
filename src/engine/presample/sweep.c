/* Workers take windows of consecutive pages in turn. A row that spans windows is dealt with piece
 * by piece: each worker goes through the row's due draws and stores those that fall in its piece.
 * So no two workers write one entry, and the records change only after all have finished. */
#include "engine/presample/draws.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/locate.h"

enum { MAX_WORKERS = 16, MIN_WINDOW_PAGES = 16, MAX_WINDOW_PAGES = 512 };

/* The windows take at most this fraction of the job's memory. */
enum { WINDOWS_DIVISOR = 20 };

typedef struct window {
    hw_draw_table *table;
    const uint8_t *bytes;
    uint64_t first_page;
    size_t pages;
} window;

typedef hw_status (*window_visitor)(hw_sweeper *sweeper, const window *loaded);

struct hw_sweeper {
    hw_dataset *dataset;
    hw_draws *draws;
    unsigned workers;
    size_t window_pages;
    uint8_t *buffers;
    hw_shards *shards[MAX_WORKERS];
    pthread_mutex_t lock; /* over the list of long rows */

    /* The pass under way. */
    window_visitor visit;
    atomic_uint_least64_t next_page[HW_MAX_SECTIONS];
};

/* Twice the threads, so that some can work while others wait for the disk. */
static unsigned worker_count(const hw_plan *plan, size_t memory) {
    uint64_t wanted = hw_min(2 * (uint64_t)plan->dataset->context->threads, MAX_WORKERS);
    return (unsigned)hw_min(wanted, hw_min(memory / (8 * HW_MIB), plan->pages / 256) + 1);
}

static size_t window_pages(const hw_plan *plan, size_t memory) {
    size_t pages = memory / WINDOWS_DIVISOR / worker_count(plan, memory) / HW_PAGE;
    return hw_max(hw_min(hw_min(pages, plan->pages), MAX_WINDOW_PAGES), MIN_WINDOW_PAGES);
}

size_t hw_sweeper_memory(const hw_plan *plan, size_t memory) {
    return sizeof(hw_sweeper) +
           worker_count(plan, memory) * (HW_SHARDS_MEMORY + window_pages(plan, memory) * HW_PAGE);
}

hw_status hw_sweeper_new(const hw_plan *plan, size_t memory, hw_draws *draws, hw_sweeper **out) {
    hw_context *context = plan->dataset->context;
    hw_sweeper *self = *out = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->dataset = plan->dataset;
    self->draws = draws;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->workers = worker_count(plan, memory);
    self->window_pages = window_pages(plan, memory);
    self->buffers = hw_pages_alloc(context, self->workers * self->window_pages);
    for (unsigned i = 0; i < self->workers; i++)
        HW_TRY(hw_shards_new(plan->dataset, HW_SEQUENTIAL, &self->shards[i]));
    return hw_check(context);
}

void hw_sweeper_free(hw_sweeper *self) {
    if (!self)
        return;
    for (unsigned i = 0; i < self->workers; i++)
        hw_shards_free(self->shards[i]);
    hw_free(self->dataset->context, self->buffers);
    hw_free(self->dataset->context, self);
}

static hw_status run_worker(void *opaque, unsigned worker) {
    hw_sweeper *self = opaque;
    uint8_t *buffer = self->buffers + worker * self->window_pages * HW_PAGE;
    for (unsigned i = 0; i < self->draws->table_count; i++) {
        window next = {.table = &self->draws->tables[i], .bytes = buffer};
        const hw_section *section = next.table->section;
        while ((next.first_page = atomic_fetch_add(&self->next_page[i], self->window_pages)) <
               section->pages) {
            next.pages = hw_min(self->window_pages, section->pages - next.first_page);
            HW_TRY(
                hw_shards_load(self->shards[worker], section, next.first_page, next.pages, buffer));
            HW_TRY(self->visit(self, &next));
            HW_TRY(hw_check(self->dataset->context));
        }
    }
    return HW_OK;
}

static hw_status run_pass(hw_sweeper *self, window_visitor visit, bool every_table) {
    self->visit = visit;
    for (unsigned i = 0; i < self->draws->table_count; i++) {
        const hw_draw_table *table = &self->draws->tables[i];
        atomic_store(&self->next_page[i],
                     every_table || table->needs_sweeps ? 0 : table->section->pages);
    }
    return hw_parallel(self->dataset->context, self->workers, run_worker, self);
}

/* ---- Lengths ---- */

static hw_status note_length(hw_sweeper *self, hw_draw_table *table, uint64_t row,
                             uint64_t length) {
    if (length < HW_SMALL_LENGTH_LIMIT) {
        *hw_small_record_of(table, row) =
            (hw_small_record){.length = length & HW_SMALL_LENGTH_LIMIT};
        return HW_OK;
    }
    pthread_mutex_lock(&self->lock);
    hw_status status = hw_draws_add_long_row(self->draws, table, row, length);
    pthread_mutex_unlock(&self->lock);
    return status;
}

/* A row's length is told by the page in which it ends. */
static hw_status read_lengths(hw_sweeper *self, const window *loaded) {
    for (size_t page = 0; page < loaded->pages; page++) {
        const uint8_t *bytes = loaded->bytes + page * HW_PAGE;
        hw_page_trailer trailer = hw_page_trailer_of(bytes);
        for (size_t i = 0; i + trailer.continues < trailer.rows; i++)
            HW_TRY(note_length(self, loaded->table, trailer.first_row + i,
                               hw_page_row_start(bytes, i + 1) - hw_page_row_start(bytes, i) +
                                   (i == 0 ? trailer.earlier : 0)));
    }
    return HW_OK;
}

hw_status hw_sweeper_read_lengths(hw_sweeper *self) {
    HW_TRY(run_pass(self, read_lengths, true));
    HW_TRY(hw_draws_finish_lengths(self->draws));
    /* Rows that pages with sound checksums claim twice would otherwise overrun their room. */
    for (unsigned i = 0; i < self->draws->table_count; i++) {
        const hw_draw_table *table = &self->draws->tables[i];
        uint64_t items = 0;
        for (unsigned kind = 0; kind < HW_LENGTH_CLASSES; kind++)
            items += table->class_items[kind];
        if (items != table->section->items)
            return hw_page_damaged(self->dataset, table->section, 0,
                                   "begins a section whose rows do not add up to its items");
    }
    return HW_OK;
}

/* ---- Draws ---- */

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

/* Writes the entry's own bytes and no others, since the next entry may hold an unused draw. */
HW_INLINE void store_entry(uint8_t *at, unsigned size, uint64_t item) {
    if (size == 3)
        memcpy(at, &item, 3);
    else if (size == 4)
        memcpy(at, &item, 4);
    else
        memcpy(at, &item, size);
}

/* Stores what the row lacks and the piece has. Returns the largest item stored. */
HW_INLINE uint64_t fill_row(const hw_large_record *row, const piece *held) {
    const hw_section *section = row->table->section;
    const unsigned size = row->table->entry_size;
    uint64_t largest = 0;
    if (row->capacity == row->length) {
        for (uint64_t i = 0; row->left == 0 && i < held->count; i++) {
            uint64_t item = item_of(held, section, i);
            store_entry(hw_entry_bytes(row, held->first + i), size, item);
            largest = hw_max(largest, item);
        }
        return largest;
    }
    uint64_t entry = (row->drawn + row->left) % row->capacity;
    for (uint64_t ahead = row->left; ahead < row->capacity; ahead++) {
        uint64_t offset = hw_drawn_position(row, row->drawn + ahead) - held->first;
        if (offset < held->count) {
            uint64_t item = item_of(held, section, offset);
            store_entry(hw_entry_bytes(row, entry), size, item);
            largest = hw_max(largest, item);
        }
        entry = entry + 1 == row->capacity ? 0 : entry + 1;
    }
    return largest;
}

/* The items that the row which continues past `page` has in the window's later pages. */
static uint64_t items_in_later_pages(const window *loaded, size_t page) {
    uint64_t items = 0;
    while (++page < loaded->pages) {
        const uint8_t *bytes = loaded->bytes + page * HW_PAGE;
        hw_page_trailer trailer = hw_page_trailer_of(bytes);
        items += hw_page_row_start(bytes, 1);
        if (trailer.rows > 1 || !trailer.continues)
            break;
    }
    return items;
}

static hw_status fill_page(hw_sweeper *self, const window *loaded, size_t page) {
    hw_draw_table *table = loaded->table;
    const uint8_t *bytes = loaded->bytes + page * HW_PAGE;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    uint64_t largest = 0;
    /* A row that began in an earlier page of the window was dealt with there. */
    for (size_t i = page > 0 && trailer.earlier > 0; i < trailer.rows; i++) {
        hw_small_record small = *hw_small_record_of(table, trailer.first_row + i);
        if (small.left == table->capacities[small.length] && small.drawn != HW_HAS_LARGE_RECORD)
            continue;
        hw_large_record row = hw_draws_row(self->draws, table, trailer.first_row + i);
        piece held = {bytes, hw_page_row_start(bytes, i), .first = i == 0 ? trailer.earlier : 0};
        held.count = held.in_first_page = hw_page_row_start(bytes, i + 1) - held.start;
        if (trailer.continues && i + 1 == trailer.rows)
            held.count += items_in_later_pages(loaded, page);
        if (HW_UNLIKELY(held.first + held.count > row.length))
            return hw_fail_no_such_row(self->dataset, table->section, row.row);
        if (row.capacity > 0)
            largest = hw_max(largest, fill_row(&row, &held));
    }
    return hw_within_bound(table->section, largest)
               ? HW_OK
               : hw_fail_item_past_bound(self->dataset, table->section, loaded->first_page + page);
}

static hw_status fill_window(hw_sweeper *self, const window *loaded) {
    for (size_t page = 0; page < loaded->pages; page++)
        HW_TRY(fill_page(self, loaded, page));
    return HW_OK;
}

/* Records that every row of the table has its room full. */
static void mark_full(hw_draws *draws, hw_draw_table *table) {
    unsigned full[HW_SMALL_LENGTH_LIMIT + 1];
    table->needs_sweeps = false;
    for (unsigned length = 0; length <= HW_SMALL_LENGTH_LIMIT; length++) {
        uint16_t capacity = table->capacities[length];
        full[length] = capacity == length ? length > 0 : capacity;
        table->needs_sweeps |= capacity > 0 && capacity < length;
    }
    for (uint64_t line = 0; line * HW_LINE_ROWS < table->section->rows; line++) {
        hw_small_record *rows = table->lines[line].rows;
        for (unsigned i = 0; i < HW_LINE_ROWS; i++)
            rows[i].left = full[rows[i].length] & HW_SMALL_MAX_LEFT;
    }
    for (hw_large_record *row = draws->large; row < draws->large + draws->large_count; row++) {
        if (row->table == table) {
            row->left = row->capacity == row->length ? 1 : row->capacity;
            table->needs_sweeps |= row->capacity > 0 && row->capacity < row->length;
        }
    }
}

hw_status hw_sweeper_refill(hw_sweeper *self) {
    HW_TRY(run_pass(self, fill_window, false));
    for (unsigned i = 0; i < self->draws->table_count; i++)
        if (self->draws->tables[i].needs_sweeps)
            mark_full(self->draws, &self->draws->tables[i]);
    return HW_OK;
}
