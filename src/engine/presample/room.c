/* How much room each row gets.
 *
 * A row's rate is its share of all draws. Most rows have had too few draws to tell their own, so it
 * is estimated from all the rows of their section and class of length. Within the next T draws, a
 * row is then drawn from about a Poisson number of times, with the mean T * rate. It gets each
 * entry that has a fair chance of being used, and T is the largest for which the entries fit. */
#include "engine/presample/draws.h"

#include <math.h>

/* An entry is given if it has this chance of being used; the normal deviate with that upper tail.
 */
#define USE_CHANCE 0.02
#define USE_DEVIATE 2.054

/* The sections that are kept whole regardless take at most this fraction of the room. */
enum { SMALL_SECTIONS_DIVISOR = 8 };

enum { BISECTION_STEPS = 16 };

typedef struct sharing {
    hw_draws *draws;
    unsigned whole_tables; /* the first ones, which are the smallest */
    double item_rates[HW_MAX_SECTIONS][HW_LENGTH_CLASSES]; /* a row's rate for each of its items */
} sharing;

static uint64_t whole_size(const hw_section *section) {
    return section->items * ((section->width + 7) / 8);
}

uint64_t hw_room_for_all(const hw_plan *plan) {
    uint64_t bytes = 0;
    for (unsigned i = 0; i < plan->section_count; i++)
        bytes += plan->sections[i]->layout == HW_ROWS ? whole_size(plan->sections[i]) : 0;
    return bytes;
}

/* One imagined draw at the section's mean rate keeps a class with few items from getting none. */
static void estimate_rates(sharing *self, unsigned index) {
    const hw_draw_table *table = &self->draws->tables[index];
    double drawn = 0;
    for (unsigned kind = 0; kind < HW_LENGTH_CLASSES; kind++)
        drawn += (double)table->class_draws[kind];
    for (unsigned kind = 0; kind < HW_LENGTH_CLASSES && drawn > 0; kind++)
        self->item_rates[index][kind] =
            ((double)table->class_draws[kind] + 1) /
            ((double)table->class_items[kind] + (double)table->section->items / drawn) /
            (double)self->draws->group_draws;
}

/* The entries that have the chance USE_CHANCE of being used by a Poisson number of draws. */
static double entries_for(double mean) {
    if (mean > 16)
        return floor(mean + USE_DEVIATE * sqrt(mean) + 0.5);
    unsigned entries = 0;
    double exactly = exp(-mean), more = 1 - exactly;
    while (more >= USE_CHANCE) {
        exactly *= mean / ++entries;
        more -= exactly;
    }
    return entries;
}

/* `own_rate` is one that the row has shown by itself, or 0. */
static uint64_t capacity_for(const sharing *self, const hw_draw_table *table, uint64_t length,
                             double own_rate, double horizon) {
    size_t index = (size_t)(table - self->draws->tables);
    if (index < self->whole_tables)
        return length;
    double rate = self->item_rates[index][hw_length_class(length)] * (double)length;
    double entries = entries_for(fmax(rate, own_rate) * horizon);
    bool too_many = length < HW_SMALL_LENGTH_LIMIT && entries > HW_SMALL_MAX_LEFT;
    return too_many || entries >= (double)length ? length : (uint64_t)entries;
}

/* Sets the capacities for the next `horizon` draws, and returns the bytes that they take. */
static uint64_t set_capacities(const sharing *self, double horizon) {
    hw_draws *draws = self->draws;
    uint64_t bytes = 0;
    for (hw_draw_table *table = draws->tables; table < draws->tables + draws->table_count;
         table++) {
        for (uint64_t length = 1; length < HW_SMALL_LENGTH_LIMIT; length++) {
            uint64_t rows = table->rows_of_length[length];
            uint64_t capacity = rows ? capacity_for(self, table, length, 0, horizon) : 0;
            table->capacities[length] = (uint16_t)capacity;
            bytes += rows * capacity * table->entry_size;
        }
    }
    for (hw_large_record *row = draws->large; row < draws->large + draws->long_rows; row++) {
        /* A few draws may be luck, so only those beyond their noise count. */
        double sure_draws = (double)row->drawn - 3 * sqrt((double)row->drawn);
        row->capacity = capacity_for(self, row->table, row->length,
                                     sure_draws / ((double)draws->epoch_draws + 1), horizon);
        bytes += row->capacity * row->table->entry_size;
    }
    return bytes;
}

/* Lays the table's rows out from `entries` on, and returns where they end. */
static uint8_t *place_rows(hw_draws *draws, hw_draw_table *table, uint8_t *entries) {
    uint64_t entry = 0;
    table->entries = entries;
    for (uint64_t line = 0; line * HW_LINE_ROWS < table->section->rows; line++) {
        table->lines[line].first_entry = entry;
        for (unsigned i = 0; i < HW_LINE_ROWS; i++) {
            table->lines[line].rows[i].left = 0;
            entry += table->capacities[table->lines[line].rows[i].length];
        }
    }
    for (size_t i = 0; i < draws->large_count; i++) {
        hw_large_record *row = &draws->large[i];
        if (row->table != table)
            continue;
        bool is_long = i < draws->long_rows;
        row->left = 0;
        row->first_entry = is_long ? entry : hw_first_entry(table, row->row);
        row->capacity = is_long ? row->capacity : table->capacities[row->length];
        entry += is_long ? row->capacity : 0;
    }
    table->needs_sweeps = entry > 0;
    return entries + entry * table->entry_size;
}

static unsigned count_whole_tables(const hw_draws *draws, bool keep_small) {
    uint64_t bytes = 0;
    unsigned small = 0;
    for (unsigned i = 0; i < draws->table_count; i++) {
        bytes += whole_size(draws->tables[i].section);
        small += bytes <= draws->room_size / SMALL_SECTIONS_DIVISOR;
    }
    return !keep_small ? 0 : bytes <= draws->room_size ? draws->table_count : small;
}

void hw_room_share(hw_draws *draws, double most_draws, bool keep_small) {
    sharing self = {.draws = draws, .whole_tables = count_whole_tables(draws, keep_small)};
    for (unsigned i = 0; i < draws->table_count; i++)
        estimate_rates(&self, i);
    if (set_capacities(&self, most_draws) > draws->room_size) {
        /* The horizon `fits` always does, since at 0 only the whole tables take room. */
        double fits = 0, too_far = most_draws;
        for (unsigned step = 0; step < BISECTION_STEPS; step++) {
            double middle = sqrt(fmax(fits, 1) * too_far);
            *(set_capacities(&self, middle) <= draws->room_size ? &fits : &too_far) = middle;
        }
        set_capacities(&self, fits);
    }
    uint8_t *entries = draws->room;
    for (unsigned i = 0; i < draws->table_count; i++)
        entries = place_rows(draws, &draws->tables[i], entries);
    assert(entries <= draws->room + draws->room_size);
}
