/* The draws of a presampled job: which item each one is, and those that are held in memory.
 *
 * Draw number k from a row, by whichever walker, is the item hash(salt, section, row, k). The salt
 * stands for the seed, the group of walkers and the epoch, which is a stretch of 2^26 draws. Each
 * row counts its draws, so none is used twice, and each is independent of all before it.
 *
 * A row has room for `capacity` items, in consecutive entries. If that is its length, the room
 * holds the row itself. Otherwise it holds the row's next draws, draw k in entry k mod capacity, of
 * which `left` are unused. A sweep (sweep.h) replaces the used ones. */
#ifndef HW_ENGINE_PRESAMPLE_DRAWS_H
#define HW_ENGINE_PRESAMPLE_DRAWS_H

#include "base/bytes.h"
#include "base/random.h"
#include "engine/strategy.h"

/* Most rows fit a record of 32 bits. A row that is longer, or has been drawn from more often, has
 * the largest value in `drawn` and also a large record. */
enum {
    HW_SMALL_LENGTH_LIMIT = (1 << 11) - 1,
    HW_SMALL_MAX_LEFT = (1 << 9) - 1,
    HW_HAS_LARGE_RECORD = (1 << 12) - 1
};

typedef struct hw_small_record {
    unsigned length : 11; /* HW_SMALL_LENGTH_LIMIT for that or more */
    unsigned left : 9;    /* for a row that is held whole, 1 once it has been read */
    unsigned drawn : 12;
} hw_small_record;

typedef struct hw_large_record {
    struct hw_draw_table *table;
    uint64_t row, length, left, drawn;
    uint64_t first_entry, capacity;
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

/* The records and the room of one section of rows. */
typedef struct hw_draw_table {
    const hw_section *section;
    hw_record_line *lines;
    uint64_t salt;
    uint8_t *entries;
    unsigned entry_size; /* in bytes */
    bool needs_sweeps;   /* false while every row that has room is held whole */
    uint16_t capacities[HW_SMALL_LENGTH_LIMIT + 1]; /* by length; 0 at the limit */
    uint64_t rows_of_length[HW_SMALL_LENGTH_LIMIT + 1];
    uint64_t class_items[HW_LENGTH_CLASSES];
    uint64_t class_draws[HW_LENGTH_CLASSES]; /* since the group began */
} hw_draw_table;

/* These two decide the walks, so they can never change. */
#define HW_EPOCH_DRAWS (UINT64_C(1) << 26)
enum { HW_ROUND_WALKERS = 4096 };

/* Start one zeroed. */
typedef struct hw_draws {
    hw_context *context;
    hw_draw_table *tables;
    unsigned table_count;
    hw_large_record *large; /* those of the long rows first */
    size_t long_rows, large_count, large_capacity;
    uint32_t *large_index; /* a hash table of 1 + a position in `large` */
    uint64_t index_mask;
    uint8_t *room; /* for the entries of all the tables */
    size_t room_size;
    uint64_t group, epoch;
    uint64_t group_draws, epoch_draws;
} hw_draws;

/* The most bytes that the plan's draws take, apart from their room. */
uint64_t hw_draws_memory(const hw_plan *plan);

/* Makes a table for each of the plan's sections of rows, in the plan's order, with every row empty.
 * Release `draws` even after a failure. */
hw_status hw_draws_init(hw_draws *draws, const hw_plan *plan);
void hw_draws_release(hw_draws *draws);

/* Notes a row that is too long for a small record. One thread at a time. */
hw_status hw_draws_add_long_row(hw_draws *draws, hw_draw_table *table, uint64_t row,
                                uint64_t length);

/* To be called once every row has its length. */
hw_status hw_draws_finish_lengths(hw_draws *draws);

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
void hw_draws_enlarge(hw_draws *draws, hw_draw_table *table, uint64_t row);

HW_INLINE hw_small_record *hw_small_record_of(const hw_draw_table *table, uint64_t row) {
    return &table->lines[row / HW_LINE_ROWS].rows[row % HW_LINE_ROWS];
}

/* The first entry of a row that is not long. */
HW_INLINE uint64_t hw_first_entry(const hw_draw_table *table, uint64_t row) {
    const hw_record_line *line = &table->lines[row / HW_LINE_ROWS];
    uint64_t entry = line->first_entry, before = row % HW_LINE_ROWS;
    /* Always the whole line, since a loop of varying length would be mispredicted. */
#pragma GCC unroll 13
    for (unsigned i = 0; i < HW_LINE_ROWS - 1; i++)
        entry += table->capacities[line->rows[i].length] & -(uint64_t)(i < before);
    return entry;
}

HW_INLINE uint64_t hw_draws_row_length(const hw_draws *draws, const hw_draw_table *table,
                                       uint64_t row) {
    uint64_t length = hw_small_record_of(table, row)->length;
    return HW_UNLIKELY(length == HW_SMALL_LENGTH_LIMIT)
               ? hw_large_record_of(draws, table, row)->length
               : length;
}

/* A row's small record, as a large one. */
HW_INLINE hw_large_record hw_small_as_large(hw_draw_table *table, uint64_t row) {
    hw_small_record small = *hw_small_record_of(table, row);
    return (hw_large_record){table,
                             row,
                             small.length,
                             small.left,
                             small.drawn,
                             hw_first_entry(table, row),
                             table->capacities[small.length]};
}

/* A copy of all that is known of a row, whichever kind of record it has. */
HW_INLINE hw_large_record hw_draws_row(const hw_draws *draws, hw_draw_table *table, uint64_t row) {
    if (HW_UNLIKELY(hw_small_record_of(table, row)->drawn == HW_HAS_LARGE_RECORD))
        return *hw_large_record_of(draws, table, row);
    return hw_small_as_large(table, row);
}

/* The position within its row of draw `number`. Requires a row that is not empty. */
HW_INLINE uint64_t hw_drawn_position(const hw_large_record *row, uint64_t number) {
    hw_random random = {hw_mix(row->table->salt + row->row * HW_GOLDEN)};
    random = hw_random_skip(random, number);
    return hw_random_below(&random, row->length);
}

/* The bytes of one of a row's entries. */
HW_INLINE uint8_t *hw_entry_bytes(const hw_large_record *row, uint64_t entry) {
    return row->table->entries + (row->first_entry + entry) * row->table->entry_size;
}

/* Counts the next draw of the row, which hw_draws_row has just described. */
HW_INLINE void hw_draws_count(hw_draws *draws, const hw_large_record *row) {
    hw_small_record *small = hw_small_record_of(row->table, row->row);
    unsigned used = row->left > 0 && row->capacity < row->length;
    row->table->class_draws[hw_length_class(row->length)]++;
    draws->group_draws++;
    draws->epoch_draws++;
    if (HW_UNLIKELY(small->drawn == HW_HAS_LARGE_RECORD)) {
        hw_large_record *large = hw_large_record_of(draws, row->table, row->row);
        large->left -= used;
        large->drawn++;
        return;
    }
    small->left = (small->left - used) & HW_SMALL_MAX_LEFT;
    if (HW_UNLIKELY(++small->drawn == HW_HAS_LARGE_RECORD))
        hw_draws_enlarge(draws, row->table, row->row);
}

/* The room that holds every row of the plan whole. */
uint64_t hw_room_for_all(const hw_plan *plan);

/* Shares the room among the rows, by how often each has been drawn from so far (room.c). Sets every
 * row's capacity and entries, to last for as many draws as the room allows and no more than
 * `most_draws`. Every row is left empty, so a sweep must follow. With `keep_small`, small sections
 * are held whole however seldom they are drawn from. */
void hw_room_share(hw_draws *draws, double most_draws, bool keep_small);

/* A sweeper (sweep.c) makes passes over the pages of a presampled job's rows, on several threads:
 * one to learn the rows' lengths, and sweeps to store their next draws. */
typedef struct hw_sweeper hw_sweeper;

/* The bytes that a sweeper allocates, for a job that has `memory` in all. */
size_t hw_sweeper_memory(const hw_plan *plan, size_t memory);

/* Free `*out` even after a failure. */
hw_status hw_sweeper_new(const hw_plan *plan, size_t memory, hw_draws *draws, hw_sweeper **out);

/* Accepts NULL. */
void hw_sweeper_free(hw_sweeper *self);

/* Gives every row's record its length. */
hw_status hw_sweeper_read_lengths(hw_sweeper *self);

/* Fills the room of every row. */
hw_status hw_sweeper_refill(hw_sweeper *self);

#endif
