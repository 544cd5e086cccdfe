/* Fast paths for the commonest rows. Each works on the text already in memory, reads a row
 * exactly as hw_take_row would, and leaves any other row for that function. */
#ifndef HW_READ_STREAM_PLAIN_ROWS_H
#define HW_READ_STREAM_PLAIN_ROWS_H

#include "base/weight.h"
#include "read/stream/decimal_marks.h"
#include "read/stream/fields.h"
#include "read/stream/lines.h"

/* Takes the next row and returns true if it has no quote, padding or control character, and is
 * neither empty nor a comment. `*line` is then its text. Otherwise takes nothing. */
bool hw_take_plain_row(hw_lines *lines, const hw_dialect *dialect, hw_row *row, hw_span *line);

/* Rows that open with two plain integers. */
typedef struct hw_integer_rows {
    hw_dialect dialect;
    size_t width;    /* fields in a row */
    uint64_t min;    /* of both integers */
    uint64_t max[2]; /* of the first integer, and of the second */
} hw_integer_rows;

/* Takes up to `capacity` such rows, writes their integers to `pairs`, and returns how many. */
size_t hw_take_integer_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs,
                            size_t capacity);

/* Where to find and put the weights of such rows. */
typedef struct hw_row_weights {
    size_t column; /* from 2 up to the width */
    hw_weight *weights;
    hw_marks *marks; /* sees them */
} hw_row_weights;

/* As hw_take_integer_rows, for rows that have a plain weight too. */
size_t hw_take_weighted_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs,
                             size_t capacity, hw_row_weights *weights);

#endif
