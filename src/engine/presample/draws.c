/* The records that count each row's draws: making them, finding the large ones, and starting them
 * again. */
#include "engine/presample/draws.h"

#include "base/memory.h"
#include "store/page.h"

/* An epoch ends between two rounds, so it may pass its draws by one round's. */
#define MAX_ENLARGED_ROWS ((HW_EPOCH_DRAWS + HW_ROUND_WALKERS) / HW_SMALL_MAX_DRAWN)

/* A section's regions have about this many pages, or up to twice as many. */
enum { REGION_PAGES = 256 };

static unsigned region_shift(const hw_section *section) {
    unsigned shift = 0;
    while (hw_line_count(section) >> shift > section->pages / REGION_PAGES + 1)
        shift++;
    return shift;
}

static uint64_t region_count(const hw_section *section) {
    return ((hw_line_count(section) - 1) >> region_shift(section)) + 1;
}

uint64_t hw_draws_memory(const hw_plan *plan) {
    uint64_t bytes = 0, rows = 0, long_rows = 0;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        if (section->layout != HW_ROWS)
            continue;
        bytes += sizeof(hw_draw_table) + hw_line_count(section) * sizeof(hw_record_line) +
                 region_count(section) * sizeof(hw_region) + HW_PAGE;
        rows += section->rows;
        long_rows += hw_min(section->rows, section->items / HW_SMALL_LENGTH_LIMIT);
    }
    /* The index has up to four entries for each record. */
    return bytes + (long_rows + hw_min(rows, MAX_ENLARGED_ROWS)) *
                       (sizeof(hw_large_record) + 4 * sizeof(uint32_t));
}

/* Makes an empty array of large records, and its index. */
static hw_status allocate_large(hw_draws *draws, size_t long_rows) {
    uint64_t rows = 0;
    for (unsigned i = 0; i < draws->table_count; i++)
        rows += draws->tables[i].section->rows;
    size_t capacity = long_rows + hw_min(rows, MAX_ENLARGED_ROWS) + 1;
    draws->large_count = 0;
    draws->large = hw_alloc(draws->context, capacity, sizeof *draws->large);
    draws->index_mask = (UINT64_C(2) << hw_bits_for(capacity)) - 1;
    hw_free(draws->context, (void *)draws->large_index);
    draws->large_index =
        hw_alloc(draws->context, draws->index_mask + 1, sizeof *draws->large_index);
    return hw_check(draws->context);
}

static hw_status init_table(hw_context *context, hw_draw_table *table, const hw_section *section,
                            hw_record_line *lines) {
    table->section = section;
    table->lines = lines;
    table->entry_size = (section->width + 7) / 8;
    table->entries = (uint8_t *)lines; /* any address will do while no row has room */
    table->region_shift = region_shift(section);
    table->region_count = region_count(section);
    table->regions = hw_alloc(context, table->region_count, sizeof *table->regions);
    for (uint64_t i = 0; table->regions && i < table->region_count; i++) {
        table->regions[i].table = table;
        table->regions[i].capacities = table->capacities[0];
    }
    return hw_check(context);
}

hw_status hw_draws_init(hw_draws *draws, const hw_plan *plan, size_t lead) {
    hw_context *context = draws->context = plan->dataset->context;
    uint64_t lines = 0;
    unsigned count = 0;
    for (unsigned i = 0; i < plan->section_count; i++) {
        count += plan->sections[i]->layout == HW_ROWS;
        lines += plan->sections[i]->layout == HW_ROWS ? hw_line_count(plan->sections[i]) : 0;
    }
    draws->tables = hw_alloc(context, count + (count == 0), sizeof *draws->tables);
    draws->block = hw_alloc(context, lead / sizeof(hw_record_line) + lines, sizeof(hw_record_line));
    if (!draws->tables || !draws->block)
        return hw_failure(context);
    hw_record_line *next = (hw_record_line *)(draws->block + lead);
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        if (section->layout != HW_ROWS)
            continue;
        HW_TRY(init_table(context, &draws->tables[draws->table_count++], section, next));
        next += hw_line_count(section);
    }
    return allocate_large(draws, 0);
}

void hw_draws_release(hw_draws *draws) {
    if (!draws->context)
        return;
    for (unsigned i = 0; i < draws->table_count; i++)
        hw_free(draws->context, draws->tables[i].regions);
    hw_free(draws->context, draws->block);
    hw_free(draws->context, draws->tables);
    hw_free(draws->context, draws->large);
    hw_free(draws->context, (void *)draws->large_index);
}

/* ---- Large records ---- */

/* Where in the index the search for a row starts, before the mask. */
static uint64_t index_hash(uint64_t table, uint64_t row) {
    return (row * HW_MAX_SECTIONS + table) * HW_GOLDEN >> 32;
}

hw_large_record *hw_large_record_of(const hw_draws *draws, const hw_draw_table *table,
                                    uint64_t row) {
    uint64_t number = (uint64_t)(table - draws->tables);
    for (uint64_t at = index_hash(number, row);; at++) {
        uint32_t entry = atomic_load(&draws->large_index[at & draws->index_mask]);
        assert(entry != 0);
        if (draws->large[entry - 1].row == row && draws->large[entry - 1].table == number)
            return &draws->large[entry - 1];
    }
}

/* Puts the record that follows the last in the index. */
static hw_large_record *index_next_record(hw_draws *draws) {
    hw_large_record *record = &draws->large[draws->large_count++];
    uint64_t at = index_hash(record->table, record->row);
    while (atomic_load(&draws->large_index[at & draws->index_mask]) != 0)
        at++;
    atomic_store(&draws->large_index[at & draws->index_mask], (uint32_t)draws->large_count);
    return record;
}

static hw_large_record *add_record(hw_draws *draws, const hw_large_record *record) {
    memcpy(&draws->large[draws->large_count], record, sizeof *record);
    return index_next_record(draws);
}

/* Moves a row's counts to its large record, while a sweep may be changing them. */
static void move_counts(hw_small_record *small, hw_large_record *large) {
    uint32_t bits = atomic_load(small);
    do
        atomic_store(&large->counts, hw_large_bits_of(hw_small_counts(bits)));
    while (!atomic_compare_exchange_strong(
        small, &bits,
        hw_small_bits_of(bits & HW_SMALL_LENGTH_LIMIT, (hw_row_counts){HW_HAS_LARGE_RECORD, 0})));
}

void hw_draws_enlarge(hw_draws *draws, const hw_draw_table *table, uint64_t row) {
    assert(draws->large_count - draws->long_rows < MAX_ENLARGED_ROWS);
    hw_large_record record = {.row = row, .table = (uint32_t)(table - draws->tables)};
    move_counts(hw_small_record_of(table, row), add_record(draws, &record));
}

hw_status hw_draws_set_long_rows(hw_draws *draws, const hw_large_record *rows, size_t count) {
    hw_large_record *enlarged = draws->large;
    size_t enlarged_count = draws->large_count;
    hw_status status = allocate_large(draws, count);
    for (size_t i = 0; status == HW_OK && i < count; i++)
        move_counts(hw_small_record_of(&draws->tables[rows[i].table], rows[i].row),
                    add_record(draws, &rows[i]));
    for (size_t i = 0; status == HW_OK && i < enlarged_count; i++) {
        const hw_draw_table *table = &draws->tables[enlarged[i].table];
        if (hw_small_length(hw_small_record_of(table, enlarged[i].row)) < HW_SMALL_LENGTH_LIMIT)
            add_record(draws, &enlarged[i]);
        else
            atomic_store(&hw_large_record_of(draws, table, enlarged[i].row)->counts,
                         atomic_load(&enlarged[i].counts));
    }
    hw_free(draws->context, enlarged);
    draws->long_rows = count;
    draws->has_lengths = true;
    return status;
}

void hw_draws_prefetch(const hw_draws *draws, hw_table_row *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch((const void *)hw_small_record_of(rows[i].table, rows[i].row), 1, 2);
    size_t large = 0;
    for (size_t i = 0; i < count; i++) {
        hw_table_row row = rows[large] = rows[i];
        large += hw_small_counts(hw_small_bits(hw_small_record_of(row.table, row.row))).drawn ==
                 HW_HAS_LARGE_RECORD;
    }
    for (size_t i = 0; i < large; i++) {
        uint64_t at = index_hash((uint64_t)(rows[i].table - draws->tables), rows[i].row);
        uint32_t entry = atomic_load(&draws->large_index[at & draws->index_mask]);
        __builtin_prefetch(&draws->large[entry - 1], 1, 2);
    }
}

/* ---- Epochs ---- */

/* A row that is held whole stays so. */
static void restart_small_records(hw_draw_table *table) {
    for (uint64_t line = 0; line < hw_line_count(table->section); line++) {
        const uint16_t *capacities = table->regions[line >> table->region_shift].capacities;
        for (unsigned i = 0; i < HW_LINE_ROWS; i++) {
            hw_small_record *record = &table->lines[line].rows[i];
            uint32_t bits = hw_small_bits(record), length = bits & HW_SMALL_LENGTH_LIMIT;
            hw_row_counts counts = {length == HW_SMALL_LENGTH_LIMIT ? HW_HAS_LARGE_RECORD : 0,
                                    capacities[length] == length ? hw_small_counts(bits).left : 0};
            hw_small_set_bits(record, hw_small_bits_of(length, counts));
        }
    }
}

static void restart_large_records(hw_draws *draws) {
    for (size_t i = draws->long_rows; i < draws->large_count; i++) {
        const hw_draw_table *table = &draws->tables[draws->large[i].table];
        hw_small_record *small = hw_small_record_of(table, draws->large[i].row);
        hw_row_counts counts = {0, hw_large_counts(&draws->large[i]).left};
        hw_small_set_bits(small, hw_small_bits_of(hw_small_length(small), counts));
    }
    memset((void *)draws->large_index, 0, (draws->index_mask + 1) * sizeof *draws->large_index);
    for (draws->large_count = 0; draws->large_count < draws->long_rows;) {
        hw_large_record *record = index_next_record(draws);
        uint64_t left = record->capacity == record->length ? hw_large_counts(record).left : 0;
        atomic_store(&record->counts, hw_large_bits_of((hw_row_counts){0, left}));
    }
}

void hw_draws_start_epoch(hw_draws *draws, uint64_t group, uint64_t epoch) {
    uint64_t salt = hw_random_stream(hw_mix(~draws->context->seed) + epoch, group).counter;
    if (draws->epoch_draws > 0)
        restart_large_records(draws);
    for (unsigned i = 0; i < draws->table_count; i++) {
        hw_draw_table *table = &draws->tables[i];
        table->salt =
            hw_mix(salt ^ hw_checksum(table->section->name, strlen(table->section->name)));
        if (draws->epoch_draws > 0)
            restart_small_records(table);
        if (epoch > 0)
            continue;
        memset(table->class_draws, 0, sizeof table->class_draws);
        for (uint64_t region = 0; region < table->region_count; region++)
            table->regions[region].draws = 0;
    }
    draws->group = group;
    draws->epoch = epoch;
    draws->group_draws = epoch == 0 ? 0 : draws->group_draws;
    draws->epoch_draws = 0;
}
