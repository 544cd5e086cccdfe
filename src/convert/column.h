/* Columns: sequences of 64-bit values of any length, bit-packed in groups on a spill stream. Every
 * group but the last has HW_GROUP values, so columns of one length can be read side by side. */
#ifndef HW_CONVERT_COLUMN_H
#define HW_CONVERT_COLUMN_H

#include "convert/id_set.h"
#include "convert/spill_stream.h"

#define HW_GROUP 1024

/* A missing real in a column. Given as bits, so that the NaN is the same on every machine. */
#define HW_NAN_BITS UINT64_C(0x7ff8000000000000)

typedef struct hw_column {
    hw_spill_stream stream;
    uint64_t count;
    uint64_t *pending;       /* the values after the last full group */
    const hw_id_set *bitmap; /* if not NULL, each value is read as its rank in this set */
} hw_column;

/* A column with no values, which will spill to `file`. */
static inline hw_column hw_column_empty(hw_spill_file *file) {
    return (hw_column){.stream.file = file};
}

/* Appends values[0], values[stride] and so on, `count` in all; a stride of 0 repeats one value. */
hw_status hw_column_add(hw_column *column, const uint64_t *values, size_t stride, size_t count);

/* Appends one value. */
hw_status hw_column_put(hw_column *column, uint64_t value);

/* Writes all the values out, so that the column holds no memory. No more may be added. */
hw_status hw_column_seal(hw_column *column);

/* Frees the column's memory and leaves it empty. Accepts a zeroed one. */
void hw_column_clear(hw_column *column);

/* Replaces each group, in order, by what `transform` (if not NULL) makes of it. The values are
 * ranked first, and the new column has no `bitmap`. */
typedef hw_status (*hw_group_transform)(void *self, uint64_t *values, size_t count);
hw_status hw_column_rewrite(hw_column *column, hw_group_transform transform, void *self);

typedef struct hw_column_cursor {
    const hw_column *column;
    hw_spill_reader reader;
    uint64_t left;    /* values not yet unpacked */
    size_t at, count; /* in `values`: the next to return, and how many there are */
    uint64_t values[HW_GROUP];
} hw_column_cursor;

/* Starts at the first value. The column must not change until the cursor is closed. */
void hw_column_cursor_open(hw_column_cursor *cursor, const hw_column *column, hw_read_mode mode);
/* Frees the cursor's buffer. */
void hw_column_cursor_close(hw_column_cursor *cursor);

/* Loads the next group into the cursor's `values` and `count`; an empty one at the end. */
hw_status hw_column_cursor_load(hw_column_cursor *cursor);

/* Unpacks the next group into `values`, which has room for HW_GROUP. The values are not ranked, so
 * that the caller can do that outside a lock. */
hw_status hw_column_cursor_unpack(hw_column_cursor *cursor, uint64_t *values, size_t *count);

/* Gives the next value; 0 past the end. */
static inline hw_status hw_column_cursor_next(hw_column_cursor *cursor, uint64_t *value) {
    hw_status status = cursor->at == cursor->count ? hw_column_cursor_load(cursor) : HW_OK;
    *value = cursor->at < cursor->count ? cursor->values[cursor->at++] : 0;
    return status;
}

/* Reads `width` columns side by side, calling `visit` with a group of each: groups[c][i] is a value
 * of column c. The others are as long as the first, or else empty, and then read as zeros. */
#define HW_MAX_VISITED_COLUMNS 4
typedef hw_status (*hw_group_visitor)(void *self, const uint64_t *const *groups, size_t count);
hw_status hw_columns_visit(const hw_column *columns, unsigned width, hw_group_visitor visit,
                           void *self);

#endif
