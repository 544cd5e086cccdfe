/* The records that count each row's draws: making them, finding the large ones, and starting them
 * again. */
#include "engine/presample/draws.h"

#include "base/memory.h"
#include "store/page.h"

/* An epoch ends between two rounds, so it may pass its draws by one round's. */
#define MAX_ENLARGED_ROWS ((HW_EPOCH_DRAWS + HW_ROUND_WALKERS) / HW_HAS_LARGE_RECORD)

static uint64_t line_count(const hw_section *section) {
    return section->rows / HW_LINE_ROWS + 1;
}

static uint64_t enlarged_row_limit(uint64_t rows) {
    return hw_min(rows, MAX_ENLARGED_ROWS);
}

uint64_t hw_draws_memory(const hw_plan *plan) {
    uint64_t bytes = 0, rows = 0, long_rows = 0;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        if (section->layout != HW_ROWS)
            continue;
        bytes += sizeof(hw_draw_table) + line_count(section) * sizeof(hw_record_line) + HW_PAGE;
        rows += section->rows;
        long_rows += hw_min(section->rows, section->items / HW_SMALL_LENGTH_LIMIT);
    }
    /* The index has up to four entries for each record. */
    return bytes + (long_rows + enlarged_row_limit(rows)) *
                       (sizeof(hw_large_record) + 4 * sizeof(uint32_t));
}

hw_status hw_draws_init(hw_draws *draws, const hw_plan *plan) {
    hw_context *context = draws->context = plan->dataset->context;
    unsigned count = 0;
    for (unsigned i = 0; i < plan->section_count; i++)
        count += plan->sections[i]->layout == HW_ROWS;
    draws->tables = hw_alloc(context, count + (count == 0), sizeof *draws->tables);
    for (unsigned i = 0; draws->tables && i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        if (section->layout != HW_ROWS)
            continue;
        hw_draw_table *table = &draws->tables[draws->table_count++];
        table->section = section;
        table->entry_size = (section->width + 7) / 8;
        table->lines = hw_alloc(context, line_count(section), sizeof *table->lines);
    }
    return hw_check(context);
}

void hw_draws_release(hw_draws *draws) {
    if (!draws->context)
        return;
    for (unsigned i = 0; i < draws->table_count; i++)
        hw_free(draws->context, draws->tables[i].lines);
    hw_free(draws->context, draws->tables);
    hw_free(draws->context, draws->large);
    hw_free(draws->context, draws->large_index);
    hw_free(draws->context, draws->room);
}

hw_status hw_draws_add_long_row(hw_draws *draws, hw_draw_table *table, uint64_t row,
                                uint64_t length) {
    HW_TRY(hw_grow(draws->context, &draws->large, &draws->large_capacity, draws->long_rows + 1,
                   sizeof *draws->large));
    draws->large[draws->long_rows++] =
        (hw_large_record){.table = table, .row = row, .length = length};
    table->class_items[hw_length_class(length)] += length;
    *hw_small_record_of(table, row) =
        (hw_small_record){.length = HW_SMALL_LENGTH_LIMIT, .drawn = HW_HAS_LARGE_RECORD};
    return HW_OK;
}

hw_status hw_draws_finish_lengths(hw_draws *draws) {
    uint64_t rows = 0;
    for (hw_draw_table *table = draws->tables; table < draws->tables + draws->table_count;
         table++) {
        rows += table->section->rows;
        for (uint64_t line = 0; line < line_count(table->section); line++)
            for (unsigned i = 0; i < HW_LINE_ROWS; i++)
                table->rows_of_length[table->lines[line].rows[i].length]++;
        for (uint64_t length = 1; length < HW_SMALL_LENGTH_LIMIT; length++)
            table->class_items[hw_length_class(length)] += table->rows_of_length[length] * length;
    }
    size_t capacity = draws->long_rows + enlarged_row_limit(rows) + 1;
    hw_large_record *large = hw_alloc(draws->context, capacity, sizeof *large);
    if (!large)
        return hw_failure(draws->context);
    if (draws->long_rows > 0)
        memcpy(large, draws->large, draws->long_rows * sizeof *large);
    hw_free(draws->context, draws->large);
    draws->large = large;
    draws->large_capacity = capacity;
    draws->index_mask = (UINT64_C(2) << hw_bits_for(capacity)) - 1;
    draws->large_index =
        hw_alloc(draws->context, draws->index_mask + 1, sizeof *draws->large_index);
    return hw_check(draws->context);
}

/* Where in the index the search for a row starts, before the mask. */
static uint64_t index_hash(const hw_draws *draws, const hw_draw_table *table, uint64_t row) {
    return (row * HW_MAX_SECTIONS + (uint64_t)(table - draws->tables)) * HW_GOLDEN >> 32;
}

/* The row's entry in the index, or the empty one where it belongs. */
static uint32_t *index_entry(const hw_draws *draws, const hw_draw_table *table, uint64_t row) {
    for (uint64_t at = index_hash(draws, table, row);; at++) {
        uint32_t *entry = &draws->large_index[at & draws->index_mask];
        if (*entry == 0 ||
            (draws->large[*entry - 1].row == row && draws->large[*entry - 1].table == table))
            return entry;
    }
}

hw_large_record *hw_large_record_of(const hw_draws *draws, const hw_draw_table *table,
                                    uint64_t row) {
    uint32_t entry = *index_entry(draws, table, row);
    assert(entry != 0);
    return &draws->large[entry - 1];
}

void hw_draws_prefetch(const hw_draws *draws, hw_table_row *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(hw_small_record_of(rows[i].table, rows[i].row), 0, 2);
    size_t large = 0;
    for (size_t i = 0; i < count; i++) {
        hw_table_row row = rows[large] = rows[i];
        large += hw_small_record_of(row.table, row.row)->drawn == HW_HAS_LARGE_RECORD;
    }
    for (size_t i = 0; i < large; i++) {
        uint64_t at = index_hash(draws, rows[i].table, rows[i].row) & draws->index_mask;
        __builtin_prefetch(&draws->large[draws->large_index[at] - 1], 0, 2);
    }
}

void hw_draws_enlarge(hw_draws *draws, hw_draw_table *table, uint64_t row) {
    assert(draws->large_count < draws->large_capacity);
    draws->large[draws->large_count++] = hw_small_as_large(table, row);
    *index_entry(draws, table, row) = (uint32_t)draws->large_count;
}

static void restart_small_records(hw_draw_table *table) {
    for (uint64_t line = 0; line < line_count(table->section); line++) {
        for (unsigned i = 0; i < HW_LINE_ROWS; i++) {
            hw_small_record *record = &table->lines[line].rows[i];
            unsigned length = record->length;
            *record = (hw_small_record){
                .length = record->length,
                .left = record->left > 0 && table->capacities[length] == length,
                .drawn = length == HW_SMALL_LENGTH_LIMIT ? HW_HAS_LARGE_RECORD : 0};
        }
    }
}

void hw_draws_start_epoch(hw_draws *draws, uint64_t group, uint64_t epoch) {
    uint64_t salt = hw_random_stream(hw_mix(~draws->context->seed) + epoch, group).counter;
    for (unsigned i = 0; i < draws->table_count; i++) {
        hw_draw_table *table = &draws->tables[i];
        table->salt =
            hw_mix(salt ^ hw_checksum(table->section->name, strlen(table->section->name)));
        if (draws->epoch_draws > 0)
            restart_small_records(table);
        if (epoch == 0)
            memset(table->class_draws, 0, sizeof table->class_draws);
    }
    memset(draws->large_index, 0, (draws->index_mask + 1) * sizeof *draws->large_index);
    for (draws->large_count = 0; draws->large_count < draws->long_rows;) {
        hw_large_record *record = &draws->large[draws->large_count++];
        record->left = record->capacity == record->length ? record->left : 0;
        record->drawn = 0;
        *index_entry(draws, record->table, record->row) = (uint32_t)draws->large_count;
    }
    draws->group = group;
    draws->epoch = epoch;
    draws->group_draws = epoch == 0 ? 0 : draws->group_draws;
    draws->epoch_draws = 0;
}
