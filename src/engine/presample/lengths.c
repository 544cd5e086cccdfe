/* The pass that learns the length of every row. Workers take windows of consecutive pages in turn.
 */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/presample/sweep.h"

typedef struct pass {
    hw_sweeper *sweeper;
    atomic_uint_least64_t next_page[HW_MAX_SECTIONS];

    pthread_mutex_t lock; /* guards all below, and the regions */
    hw_large_record *long_rows;
    size_t long_count, long_capacity;
} pass;

/* What one worker has found of a region, and not yet added to it. */
typedef struct region_part {
    hw_region *region;
    uint64_t first_page, end_page, items;
} region_part;

static void add_part(pass *self, const region_part *part) {
    hw_region *region = part->region;
    if (!region)
        return;
    pthread_mutex_lock(&self->lock);
    region->first_page =
        region->end_page ? hw_min(region->first_page, part->first_page) : part->first_page;
    region->end_page = hw_max(region->end_page, part->end_page);
    region->items += part->items;
    pthread_mutex_unlock(&self->lock);
}

static hw_status add_long_row(pass *self, const hw_large_record *row) {
    pthread_mutex_lock(&self->lock);
    hw_status status = hw_grow(self->sweeper->dataset->context, &self->long_rows,
                               &self->long_capacity, self->long_count + 1, sizeof *row);
    if (status == HW_OK)
        memcpy(&self->long_rows[self->long_count++], row, sizeof *row);
    pthread_mutex_unlock(&self->lock);
    return status;
}

/* A row's length is told by the page in which it ends. */
static hw_status read_page(pass *self, unsigned index, const uint8_t *bytes, uint64_t page,
                           region_part *part) {
    const hw_draw_table *table = &self->sweeper->draws->tables[index];
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    for (size_t i = 0; i < trailer.rows; i++) {
        uint64_t row = trailer.first_row + i;
        if (HW_UNLIKELY(hw_region_of(table, row) != part->region)) {
            add_part(self, part);
            *part = (region_part){hw_region_of(table, row), .first_page = page};
        }
        part->end_page = page + 1;
        if (i + trailer.continues == trailer.rows)
            break;
        unsigned here = hw_page_row_start(bytes, i + 1) - hw_page_row_start(bytes, i);
        uint64_t length = here + (i == 0 ? trailer.earlier : 0);
        hw_small_record *record = hw_small_record_of(table, row);
        hw_small_set_bits(record, hw_small_bits_of(hw_min(length, HW_SMALL_LENGTH_LIMIT),
                                                   hw_small_counts(hw_small_bits(record))));
        part->items += length;
        if (HW_UNLIKELY(length >= HW_SMALL_LENGTH_LIMIT))
            HW_TRY(add_long_row(self, &(hw_large_record){.row = row,
                                                         .table = index,
                                                         .in_last_page = here,
                                                         .last_page = page,
                                                         .length = length}));
    }
    return HW_OK;
}

static hw_status run_worker(void *opaque, unsigned worker) {
    pass *self = opaque;
    hw_sweeper *sweeper = self->sweeper;
    uint8_t *window = hw_sweeper_window(sweeper, worker);
    region_part part = {0};
    for (unsigned i = 0; i < sweeper->draws->table_count; i++) {
        const hw_section *section = sweeper->draws->tables[i].section;
        for (uint64_t first; (first = atomic_fetch_add(&self->next_page[i],
                                                       sweeper->window_pages)) < section->pages;) {
            size_t pages = hw_min(sweeper->window_pages, section->pages - first);
            HW_TRY(hw_shards_load(sweeper->shards[worker], section, first, pages, window));
            for (size_t page = 0; page < pages; page++)
                HW_TRY(read_page(self, i, window + page * HW_PAGE, first + page, &part));
            HW_TRY(hw_check(sweeper->dataset->context));
        }
    }
    add_part(self, &part);
    return HW_OK;
}

/* Rows that pages with sound checksums claim twice would otherwise overrun their room. */
static hw_status check_items(hw_dataset *dataset, const hw_draw_table *table) {
    uint64_t items = 0;
    for (uint64_t i = 0; i < table->region_count; i++)
        items += table->regions[i].items;
    return items == table->section->items
               ? HW_OK
               : hw_page_damaged(dataset, table->section, 0,
                                 "begins a section whose rows do not add up to its items");
}

hw_status hw_sweeper_read_lengths(hw_sweeper *self) {
    hw_context *context = self->dataset->context;
    pass shared = {.sweeper = self, .lock = PTHREAD_MUTEX_INITIALIZER};
    hw_status status = hw_parallel(context, self->workers, run_worker, &shared);
    for (unsigned i = 0; status == HW_OK && i < self->draws->table_count; i++)
        status = check_items(self->dataset, &self->draws->tables[i]);
    if (status == HW_OK)
        status = hw_draws_set_long_rows(self->draws, shared.long_rows, shared.long_count);
    hw_free(context, shared.long_rows);
    return status;
}
