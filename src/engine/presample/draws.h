/* The draws of a presampled job: which item each one is, and those that are held in memory.
 *
 * Draw number k from a row, by whichever walker, is the item hash(salt, section, row, k). The salt
 * stands for the seed, the group of walkers and the epoch, which is a stretch of 2^26 draws. Each
 * row counts its draws, so none is used twice, and each is independent of all before it.
 *
 * A row has room for `capacity` items, in consecutive entries. If that is its length, the room
 * holds the row itself. Otherwise it holds the row's next draws, draw k in entry k mod capacity, of
 * which `left` are unused.
 *
 * One thread steps the walkers and takes draws, while others replace the used ones (sweep.h). The
 * unused entries are the first thread's and the others are the sweep's. Each hands entries over by
 * changing the row's counts in one atomic operation. Lengths and capacities change only while no
 * sweep is under way. */
#ifndef HW_ENGINE_PRESAMPLE_DRAWS_H
#define HW_ENGINE_PRESAMPLE_DRAWS_H

#include "base/bytes.h"
#include "base/random.h"
#include "engine/strategy.h"

/* Most rows fit a small record, which has `length`, `left` and `drawn` from the lowest bit up. A
 * row that is longer, or has been drawn from more often, has the largest value in `drawn` and also
 * a large record. */
typedef _Atomic uint32_t hw_small_record;

enum {
    HW_SMALL_LEFT_SHIFT = 11,
    HW_SMALL_DRAWN_SHIFT = 20,
    HW_SMALL_LENGTH_LIMIT = (1 << 11) - 1, /* stands for that or more: a long row */
    HW_SMALL_MAX_LEFT = (1 << 9) - 1,
    HW_HAS_LARGE_RECORD = (1 << 12) - 1,
    HW_SMALL_MAX_DRAWN = HW_HAS_LARGE_RECORD - 1
};

typedef struct hw_large_record {
    _Atomic uint64_t counts; /* `drawn`, above HW_LONG_LENGTH_BITS of `left` */
    uint64_t row;
    uint32_t table;

    /* For a long row only. */
    uint32_t in_last_page; /* of its items */
    uint64_t last_page, length, first_entry, capacity;
} hw_large_record;

/* One cache line of small records. A row's capacity follows from its length, so its first entry is
 * the line's plus the capacities of the rows before it. */
enum { HW_LINE_ROWS = 14 };

typedef struct hw_record_line {
    uint64_t first_entry;
    hw_small_record rows[HW_LINE_ROWS];
} hw_record_line;

/* Lengths are put in classes, two for each power of two, to learn how often such rows are drawn. */
enum { HW_LENGTH_CLASSES = 2 * HW_LONG_LENGTH_BITS };

HW_INLINE unsigned hw_length_class(uint64_t length) {
    unsigned power = 63 - (unsigned)__builtin_clzll(length | 2);
    return 2 * power + (unsigned)(length >> (power - 1) & 1);
}

/* A region is the rows of some consecutive lines, which lie in a few hundred pages. It is swept as
 * one, and its level says how busy it was when the room was shared (room.c). */
enum { HW_LEVELS = 5 };

typedef struct hw_region {
    struct hw_draw_table *table;
    const uint16_t *capacities; /* those of its level */
    uint64_t first_page, end_page, items;
    unsigned level;

    /* For the stepping thread alone. */
    bool was_queued;
    uint64_t draws;        /* the older ones count for less */
    double missed_seconds; /* on items that a sweep would have supplied */

    atomic_bool is_queued;  /* for a sweep, or being swept */
    atomic_bool is_filling; /* a lock, held by the one thread that may fill its rows */
    struct hw_region *next_queued;
} hw_region;

/* The records and the room of one section of rows. */
typedef struct hw_draw_table {
    const hw_section *section;
    hw_record_line *lines;
    hw_region *regions;
    uint64_t region_count;
    unsigned region_shift; /* from a line's number to its region's */
    unsigned entry_size;   /* in bytes */
    uint8_t *entries;
    uint64_t salt;
    uint64_t class_draws[HW_LENGTH_CLASSES];                   /* since the group began */
    uint16_t capacities[HW_LEVELS][HW_SMALL_LENGTH_LIMIT + 1]; /* by length; 0 at the limit */
} hw_draw_table;

/* These two decide the walks, so they can never change. */
#define HW_EPOCH_DRAWS (UINT64_C(1) << 26)
enum { HW_ROUND_WALKERS = 4096 };

/* Start one zeroed. */
typedef struct hw_draws {
    hw_context *context;
    uint8_t *block; /* the caller's lead, and then every table's lines */
    hw_draw_table *tables;
    unsigned table_count;
    bool has_lengths;       /* until then, every record gives a length of 0 */
    hw_large_record *large; /* those of the long rows first */
    size_t long_rows, large_count;
    _Atomic uint32_t *large_index; /* a hash table of 1 + a position in `large` */
    uint64_t index_mask;
    uint8_t *room; /* for the entries of all the tables; the schedule's to allocate and free */
    size_t room_size;
    uint64_t group, epoch;
    _Alignas(64) uint64_t group_draws, epoch_draws;
} hw_draws;

/* The most bytes that the plan's draws take, apart from their room. */
uint64_t hw_draws_memory(const hw_plan *plan);

/* Makes a table for each of the plan's sections of rows, in the plan's order. The records are
 * allocated behind `lead` bytes for the caller, at least 64 KiB and whole pages, so that those lie
 * on huge pages too. Release `draws` even after a failure. */
hw_status hw_draws_init(hw_draws *draws, const hw_plan *plan, size_t lead);
void hw_draws_release(hw_draws *draws);

/* Takes copies of the records of the long rows, once the small ones all have their lengths. */
hw_status hw_draws_set_long_rows(hw_draws *draws, const hw_large_record *rows, size_t count);

/* Starts counting every row's draws from 0 under a new salt, and forgets the draws that are held.
 */
void hw_draws_start_epoch(hw_draws *draws, uint64_t group, uint64_t epoch);

/* The large record of a row that has one. */
hw_large_record *hw_large_record_of(const hw_draws *draws, const hw_draw_table *table,
                                    uint64_t row);

typedef struct hw_table_row {
    const hw_draw_table *table;
    uint64_t row;
} hw_table_row;

/* Starts to bring the records of these rows into the cache. Overwrites `rows`. */
void hw_draws_prefetch(const hw_draws *draws, hw_table_row *rows, size_t count);

/* Gives a large record to a row whose count has just filled its small one. */
void hw_draws_enlarge(hw_draws *draws, const hw_draw_table *table, uint64_t row);

HW_INLINE uint64_t hw_line_count(const hw_section *section) {
    return section->rows / HW_LINE_ROWS + 1;
}

HW_INLINE hw_small_record *hw_small_record_of(const hw_draw_table *table, uint64_t row) {
    return &table->lines[row / HW_LINE_ROWS].rows[row % HW_LINE_ROWS];
}

HW_INLINE uint32_t hw_small_bits(const hw_small_record *record) {
    return atomic_load_explicit(record, memory_order_relaxed);
}

/* Requires that no other thread is using the record. */
HW_INLINE void hw_small_set_bits(hw_small_record *record, uint32_t bits) {
    atomic_store_explicit(record, bits, memory_order_relaxed);
}

HW_INLINE uint32_t hw_small_length(const hw_small_record *record) {
    return hw_small_bits(record) & HW_SMALL_LENGTH_LIMIT;
}

HW_INLINE hw_region *hw_region_of(const hw_draw_table *table, uint64_t row) {
    return &table->regions[row / HW_LINE_ROWS >> table->region_shift];
}

/* The first row of the table's region of that number, or else the number of its rows. */
HW_INLINE uint64_t hw_region_first_row(const hw_draw_table *table, uint64_t region) {
    return hw_min((region << table->region_shift) * HW_LINE_ROWS, table->section->rows);
}

/* Where a row's entries begin, unless it is long. */
HW_INLINE uint64_t hw_first_entry(const hw_draw_table *table, const uint16_t *capacities,
                                  uint64_t row) {
    const hw_record_line *line = &table->lines[row / HW_LINE_ROWS];
    uint64_t entry = line->first_entry, before = row % HW_LINE_ROWS;
    /* Always the whole line, since a loop of varying length would be mispredicted. */
#pragma GCC unroll 13
    for (unsigned i = 0; i < HW_LINE_ROWS - 1; i++)
        entry += capacities[hw_small_length(&line->rows[i])] & -(uint64_t)(i < before);
    return entry;
}

HW_INLINE uint64_t hw_draws_row_length(const hw_draws *draws, const hw_draw_table *table,
                                       uint64_t row) {
    uint64_t length = hw_small_length(hw_small_record_of(table, row));
    return HW_UNLIKELY(length == HW_SMALL_LENGTH_LIMIT)
               ? hw_large_record_of(draws, table, row)->length
               : length;
}

/* A row and its room. */
typedef struct hw_row {
    hw_draw_table *table;
    hw_small_record *record;
    hw_large_record *large; /* NULL until it is found to have one */
    uint64_t number, length, capacity;
    uint8_t *entries;
} hw_row;

/* `first_entry` is that from hw_first_entry. */
HW_INLINE hw_row hw_row_at(const hw_draws *draws, hw_draw_table *table, const uint16_t *capacities,
                           uint64_t number, uint64_t first_entry) {
    hw_row row = {table, hw_small_record_of(table, number), .number = number};
    row.length = hw_small_length(row.record);
    row.capacity = capacities[row.length];
    if (HW_UNLIKELY(row.length == HW_SMALL_LENGTH_LIMIT)) {
        row.large = hw_large_record_of(draws, table, number);
        row.length = row.large->length;
        row.capacity = row.large->capacity;
        first_entry = row.large->first_entry;
    }
    row.entries = table->entries + first_entry * table->entry_size;
    return row;
}

HW_INLINE bool hw_row_is_whole(const hw_row *row) {
    return row->capacity == row->length;
}

typedef struct hw_row_counts {
    uint64_t drawn;
    uint64_t left; /* for a row that is held whole, 1 once it has been read */
} hw_row_counts;

HW_INLINE uint32_t hw_small_bits_of(uint64_t length, hw_row_counts counts) {
    return (uint32_t)(length | counts.left << HW_SMALL_LEFT_SHIFT |
                      counts.drawn << HW_SMALL_DRAWN_SHIFT);
}

HW_INLINE hw_row_counts hw_small_counts(uint32_t bits) {
    return (hw_row_counts){bits >> HW_SMALL_DRAWN_SHIFT,
                           bits >> HW_SMALL_LEFT_SHIFT & HW_SMALL_MAX_LEFT};
}

HW_INLINE uint64_t hw_large_bits_of(hw_row_counts counts) {
    return counts.drawn << HW_LONG_LENGTH_BITS | counts.left;
}

HW_INLINE hw_row_counts hw_large_counts(const hw_large_record *record) {
    uint64_t bits = atomic_load(&record->counts);
    return (hw_row_counts){bits >> HW_LONG_LENGTH_BITS,
                           bits & ((UINT64_C(1) << HW_LONG_LENGTH_BITS) - 1)};
}

HW_INLINE hw_row_counts hw_row_load_counts(const hw_draws *draws, hw_row *row) {
    hw_row_counts counts = hw_small_counts(atomic_load(row->record));
    if (!HW_UNLIKELY(counts.drawn == HW_HAS_LARGE_RECORD))
        return counts;
    if (!row->large)
        row->large = hw_large_record_of(draws, row->table, row->number);
    return hw_large_counts(row->large);
}

/* False, with no change, if another thread has changed the counts since `old` was loaded. */
HW_INLINE bool hw_row_replace_counts(const hw_row *row, hw_row_counts old, hw_row_counts counts) {
    if (HW_UNLIKELY(row->large))
        return atomic_compare_exchange_strong(
            &row->large->counts, &(uint64_t){hw_large_bits_of(old)}, hw_large_bits_of(counts));
    return atomic_compare_exchange_strong(row->record,
                                          &(uint32_t){hw_small_bits_of(row->length, old)},
                                          hw_small_bits_of(row->length, counts));
}

/* The position of a draw within its row, whose `length` is at least 1. */
HW_INLINE uint64_t hw_drawn_position(const hw_draw_table *table, uint64_t row, uint64_t length,
                                     uint64_t draw) {
    hw_random random = {hw_mix(table->salt + row * HW_GOLDEN)};
    random = hw_random_skip(random, draw);
    return hw_random_below(&random, length);
}

/* These two touch an entry's own bytes and no others, since the next may be another thread's. */
HW_INLINE uint64_t hw_entry_load(const uint8_t *entry, unsigned size) {
    if (size == 3)
        return hw_load16(entry) | (uint64_t)entry[2] << 16;
    if (size == 4)
        return hw_load16(entry) | (uint64_t)hw_load16(entry + 2) << 16;
    uint64_t item = 0;
    while (size > 0)
        item = item << 8 | entry[--size];
    return item;
}

HW_INLINE void hw_entry_store(uint8_t *entry, unsigned size, uint64_t item) {
    if (size == 3)
        memcpy(entry, &item, 3);
    else if (size == 4)
        memcpy(entry, &item, 4);
    else
        memcpy(entry, &item, size);
}

#endif
