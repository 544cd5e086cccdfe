/* Sums up the values that a preview shows in each column, as evidence of what the column holds. */
#ifndef HW_READ_DETECT_COLUMN_VALUES_H
#define HW_READ_DETECT_COLUMN_VALUES_H

#include "read/detect/preview.h"

/* Each flag holds for all the column's values, apart from missing ones. */
typedef struct hw_column_values {
    size_t count, distinct;
    size_t streaks; /* of equal values; as many as `distinct` in a sorted column */
    uint64_t max;   /* of the plain integers */
    uint64_t min;   /* likewise */
    uint64_t step;  /* the greatest common divisor of their differences */
    uint64_t
        prefix; /* a hash of the text before the digits, if all are codes with the same; else 0 */
    bool calendar_numbers; /* years, or dates written as 20100313 */
    bool numbers;          /* written as numbers */
    bool fractions;        /* numbers, and some are not whole */
    bool thousands;        /* those all have two readings, as 1.250 has */
    bool times;            /* dates or times of day */
    bool epoch_times;      /* the size of recent times since 1970, in seconds or a finer unit */
    bool symbols;          /* no letter or digit, as in "->" */
    bool rising;           /* integers, each above the last */
    bool counts_rows;      /* integers, each one more than the last */
    bool ranks;            /* the same, but for starting again from 0 or 1 */
    size_t restarts;       /* how often */
    uint64_t hashes[HW_PREVIEW_ROWS]; /* of the distinct values */
} hw_column_values;

/* Sums up a column from `first_row` on, over the rows that are at least as wide as usual. */
void hw_column_values_of(hw_column_values *values, const hw_preview *preview, size_t first_row,
                         size_t column);

/* How many distinct values two columns have in common. */
size_t hw_shared_values(const hw_column_values *a, const hw_column_values *b);

/* Whether the text opens with a date (2010-03-13, 13/3/2010) or a time of day (07:37). */
bool hw_is_time(hw_span text);

#endif
