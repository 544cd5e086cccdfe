/* The fast path: rows that open with two plain integers, and hold nothing that needs thought. */
#ifndef HW_INPUT_INTEGER_ROWS_H
#define HW_INPUT_INTEGER_ROWS_H

#include "input/fields.h"
#include "input/lines.h"

typedef struct hw_integer_rows {
    hw_dialect dialect;
    size_t width;     /* fields in a row */
    uint64_t least;   /* for either integer */
    uint64_t most[2]; /* for each */
} hw_integer_rows;

/* Takes up to `capacity` such rows from the text in memory, writes their integers to `pairs`, and
 * returns how many it took. It stops at any other row, which is left for hw_take_row. */
size_t hw_take_integer_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs,
                            size_t capacity);

#endif
