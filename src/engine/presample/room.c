/* How much room each row gets.
 *
 * A row's rate is its share of all draws. Most rows have had too few draws to tell their own, so it
 * is estimated from all the rows of their section and class of length, and scaled by how busy their
 * region is. Within the next T draws, a row is then drawn from about a Poisson number of times,
 * with the mean T * rate. It gets each entry that has a fair chance of being used, and T is the
 * largest for which the entries fit.
 *
 * T differs between sections, since each is swept as often as it needs. The pages that are read in
 * all are fewest if T goes with the root of a section's pages for each of its draws. */
#include "engine/presample/room.h"

#include "base/memory.h"
#include "store/page.h"

#include <math.h>

/* An entry is given if it has this chance of being used; the normal deviate with that upper tail.
 */
#define USE_CHANCE 0.02
#define USE_DEVIATE 2.054

/* The sections that are kept whole regardless take at most this fraction of the room. */
enum { SMALL_SECTIONS_DIVISOR = 8 };

enum { BISECTION_STEPS = 16 };

/* The factor on the rates of each level's rows. They lie far apart, so that chance seldom moves a
 * region from the usual level. */
static const double level_factors[HW_LEVELS] = {0.25, 1, 4, 16, 64};

typedef struct table_rates {
    uint64_t rows_of_length[HW_LEVELS][HW_SMALL_LENGTH_LIMIT + 1];
    double item_rates[HW_LENGTH_CLASSES]; /* a row's rate for each of its items, at a factor of 1 */
    double horizon_scale;
} table_rates;

typedef struct sharing {
    hw_draws *draws;
    unsigned whole_tables; /* the first ones, which are the smallest */
    table_rates *rates;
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

size_t hw_room_sharing_memory(unsigned tables) {
    return tables * sizeof(table_rates) + 2 * (size_t)HW_PAGE;
}

/* ---- Levels ---- */

/* The recent draws from a table, for each of its items. */
static double draws_per_item(const hw_draw_table *table) {
    uint64_t drawn = 0;
    for (uint64_t i = 0; i < table->region_count; i++)
        drawn += table->regions[i].draws;
    return (double)drawn / (double)hw_max(table->section->items, 1);
}

static unsigned level_for(const hw_region *region, double usual_per_item) {
    /* The imagined draws keep a region at the usual level until it has shown otherwise. */
    double factor = ((double)region->draws + 4) / (usual_per_item * (double)region->items + 4);
    unsigned level = factor >= level_factors[0] / 2;
    while (level + 1 < HW_LEVELS && factor >= 2 * level_factors[level] && level > 0)
        level++;
    return level;
}

double hw_room_review(hw_draws *draws) {
    uint64_t all = 0, underserved = 0;
    for (unsigned i = 0; i < draws->table_count; i++) {
        const hw_draw_table *table = &draws->tables[i];
        double usual = draws_per_item(table);
        for (hw_region *region = table->regions; region < table->regions + table->region_count;
             region++) {
            all += region->draws;
            underserved += level_for(region, usual) > region->level ? region->draws : 0;
            region->draws -= region->draws / 2;
        }
    }
    return (double)underserved / (double)hw_max(all, 1);
}

/* Sets the level of each of the table's regions, and counts the rows at each. */
static void set_levels(hw_draw_table *table, table_rates *rates) {
    double usual = draws_per_item(table);
    for (hw_region *region = table->regions; region < table->regions + table->region_count;
         region++) {
        region->level = level_for(region, usual);
        region->capacities = table->capacities[region->level];
    }
    for (uint64_t line = 0; line < hw_line_count(table->section); line++) {
        uint64_t *rows = rates->rows_of_length[table->regions[line >> table->region_shift].level];
        for (unsigned i = 0; i < HW_LINE_ROWS; i++)
            rows[hw_small_length(&table->lines[line].rows[i])]++;
    }
}

/* ---- Capacities ---- */

static double factor_of(const hw_draws *draws, const hw_large_record *row) {
    return level_factors[hw_region_of(&draws->tables[row->table], row->row)->level];
}

/* One imagined draw at the section's mean rate keeps a class with few items from getting none. */
static void estimate_rates(sharing *self, unsigned index) {
    const hw_draws *draws = self->draws;
    const hw_draw_table *table = &draws->tables[index];
    table_rates *rates = &self->rates[index];
    double items[HW_LENGTH_CLASSES] = {0}, all_items = 0, drawn = 0; /* items times their factors */
    for (unsigned level = 0; level < HW_LEVELS; level++)
        for (uint64_t length = 1; length < HW_SMALL_LENGTH_LIMIT; length++)
            items[hw_length_class(length)] +=
                level_factors[level] * (double)(rates->rows_of_length[level][length] * length);
    for (const hw_large_record *row = draws->large; row < draws->large + draws->long_rows; row++)
        if (row->table == index)
            items[hw_length_class(row->length)] += factor_of(draws, row) * (double)row->length;
    for (unsigned kind = 0; kind < HW_LENGTH_CLASSES; kind++) {
        all_items += items[kind];
        drawn += (double)table->class_draws[kind];
    }
    for (unsigned kind = 0; kind < HW_LENGTH_CLASSES && drawn > 0; kind++)
        rates->item_rates[kind] = ((double)table->class_draws[kind] + 1) /
                                  (items[kind] + all_items / drawn) / (double)draws->group_draws;
    uint64_t pages = 0;
    for (unsigned i = 0; i < draws->table_count; i++)
        pages += draws->tables[i].section->pages;
    rates->horizon_scale = sqrt((double)table->section->pages / (double)hw_max(pages, 1) *
                                ((double)draws->group_draws + 1) / (drawn + 1));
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
static uint64_t capacity_for(const sharing *self, unsigned table, uint64_t length, double factor,
                             double own_rate, double horizon) {
    if (table < self->whole_tables)
        return length;
    double rate = self->rates[table].item_rates[hw_length_class(length)] * factor * (double)length;
    double entries = entries_for(fmax(rate, own_rate) * horizon * self->rates[table].horizon_scale);
    bool too_many = length < HW_SMALL_LENGTH_LIMIT && entries > HW_SMALL_MAX_LEFT;
    return too_many || entries >= (double)length ? length : (uint64_t)entries;
}

/* Sets the capacities for the next `horizon` draws, and returns the bytes that they take. */
static uint64_t set_capacities(const sharing *self, double horizon) {
    hw_draws *draws = self->draws;
    uint64_t bytes = 0;
    for (unsigned i = 0; i < draws->table_count; i++) {
        for (unsigned level = 0; level < HW_LEVELS; level++) {
            for (uint64_t length = 1; length < HW_SMALL_LENGTH_LIMIT; length++) {
                uint64_t rows = self->rates[i].rows_of_length[level][length];
                uint64_t capacity =
                    rows ? capacity_for(self, i, length, level_factors[level], 0, horizon) : 0;
                draws->tables[i].capacities[level][length] = (uint16_t)capacity;
                bytes += rows * capacity * draws->tables[i].entry_size;
            }
        }
    }
    for (hw_large_record *row = draws->large; row < draws->large + draws->long_rows; row++) {
        /* A few draws may be luck, so only those beyond their noise count. */
        double drawn = (double)hw_large_counts(row).drawn, sure_draws = drawn - 3 * sqrt(drawn);
        row->capacity = capacity_for(self, row->table, row->length, factor_of(draws, row),
                                     sure_draws / ((double)draws->epoch_draws + 1), horizon);
        bytes += row->capacity * draws->tables[row->table].entry_size;
    }
    return bytes;
}

/* Lays the table's rows out from `entries` on, empty, and returns where they end. */
static uint8_t *place_rows(hw_draws *draws, unsigned index, uint8_t *entries) {
    hw_draw_table *table = &draws->tables[index];
    uint64_t entry = 0;
    table->entries = entries;
    for (uint64_t line = 0; line < hw_line_count(table->section); line++) {
        const uint16_t *capacities = table->regions[line >> table->region_shift].capacities;
        table->lines[line].first_entry = entry;
        for (unsigned i = 0; i < HW_LINE_ROWS; i++) {
            hw_small_record *record = &table->lines[line].rows[i];
            uint32_t bits = hw_small_bits(record);
            hw_small_set_bits(record, bits & ~((uint32_t)HW_SMALL_MAX_LEFT << HW_SMALL_LEFT_SHIFT));
            entry += capacities[bits & HW_SMALL_LENGTH_LIMIT];
        }
    }
    for (hw_large_record *row = draws->large; row < draws->large + draws->large_count; row++) {
        if (row->table != index)
            continue;
        atomic_store(&row->counts,
                     hw_large_bits_of((hw_row_counts){hw_large_counts(row).drawn, 0}));
        row->first_entry = entry;
        entry += row->capacity;
    }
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

hw_status hw_room_share(hw_draws *draws, double most_draws, bool keep_small) {
    sharing self = {draws, count_whole_tables(draws, keep_small),
                    hw_alloc(draws->context, hw_max(draws->table_count, 1), sizeof *self.rates)};
    if (!self.rates)
        return hw_failure(draws->context);
    for (unsigned i = 0; i < draws->table_count; i++) {
        set_levels(&draws->tables[i], &self.rates[i]);
        estimate_rates(&self, i);
    }
    if (set_capacities(&self, most_draws) > draws->room_size) {
        /* The horizon `fits` always does, since at 0 only the whole tables take room. */
        double fits = 0, too_far = most_draws;
        for (unsigned step = 0; step < BISECTION_STEPS; step++) {
            double middle = sqrt(fmax(fits, 1) * too_far);
            *(set_capacities(&self, middle) <= draws->room_size ? &fits : &too_far) = middle;
        }
        set_capacities(&self, fits);
    }
    hw_free(draws->context, self.rates);
    uint8_t *entries = draws->room;
    for (unsigned i = 0; i < draws->table_count; i++)
        entries = place_rows(draws, i, entries);
    assert(entries <= draws->room + draws->room_size);
    return HW_OK;
}
