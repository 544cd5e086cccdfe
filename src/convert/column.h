/* Columns: sequences of 64-bit values of any length, packed in blocks on a tape. Columns of one
 * length have the same blocks, so they can be read side by side. */
#ifndef HW_CONVERT_COLUMN_H
#define HW_CONVERT_COLUMN_H

#include "convert/id_set.h"
#include "convert/tape.h"

#define HW_BLOCK 1024

typedef struct hw_column {
    hw_tape tape;
    uint64_t count;
    uint64_t *staged;         /* the values after the last full block */
    const hw_id_set *members; /* if not NULL, each value is read as its rank in this */
} hw_column;

static inline hw_column hw_column_on(hw_deck *deck) {
    return (hw_column){.tape.deck = deck};
}

hw_status hw_column_add(hw_column *column, const uint64_t *values, size_t stride, size_t count);
hw_status hw_column_put(hw_column *column, uint64_t value);

/* Leaves the column empty. Accepts a zeroed one. */
void hw_column_clear(hw_column *column);

/* Passes every block through `change`, in order. */
typedef hw_status (*hw_block_change)(void *self, uint64_t *values, size_t count);
hw_status hw_column_rewrite(hw_column *column, hw_block_change change, void *self);

typedef struct hw_cursor {
    const hw_column *column;
    hw_tape_reader reader;
    uint64_t left;
    size_t at, count;
    uint64_t values[HW_BLOCK];
} hw_cursor;

void hw_cursor_open(hw_cursor *cursor, const hw_column *column, hw_reading reading);
void hw_cursor_close(hw_cursor *cursor);

/* Loads the next block into `values` and `count`; an empty one at the end. */
hw_status hw_cursor_load(hw_cursor *cursor);

/* The next block as stored, not ranked, for callers that leave the ranking to another thread. */
hw_status hw_cursor_unpack(hw_cursor *cursor, uint64_t *values, size_t *count);

/* The next value; 0 past the end. */
static inline hw_status hw_cursor_next(hw_cursor *cursor, uint64_t *value) {
    hw_status status = cursor->at == cursor->count ? hw_cursor_load(cursor) : HW_OK;
    *value = cursor->at < cursor->count ? cursor->values[cursor->at++] : 0;
    return status;
}

/* Shows `visit` up to four columns side by side, a block at a time, for as long as the first lasts.
 * A column that is shorter must be empty, and reads as zeros. */
#define HW_MAX_ABREAST 4
typedef hw_status (*hw_block_visitor)(void *self, const uint64_t *const *blocks, size_t count);
hw_status hw_columns_visit(const hw_column *columns, unsigned width, hw_block_visitor visit,
                           void *self);

#endif
