/* A point or a comma in a number may mark decimals or thousands: 1.250 has two readings, while
 * 0.125 and 1.25 have one. These are the marks that one column of numbers has had so far. */
#ifndef HW_READ_STREAM_DECIMAL_MARKS_H
#define HW_READ_STREAM_DECIMAL_MARKS_H

#include "base/span.h"

typedef struct hw_mark_use {
    uint64_t line;     /* of the first number that has two readings, or 0 */
    char doubtful[15]; /* that number */
    bool is_decimal;   /* something shows that the mark is the decimal one */
} hw_mark_use;

/* Starts zeroed. */
typedef struct hw_marks {
    hw_mark_use point, comma;
    bool has_whole;      /* a number without a mark */
    bool has_semicolons; /* between the fields, as where the comma is the decimal mark */
} hw_marks;

/* Whether the number has two readings. */
bool hw_may_mark_thousands(hw_span number);

/* Whether the text is a number in which `mark` may stand between thousands, as in 1,234.5. */
bool hw_has_thousands(hw_span text, char mark);

/* Notes the marks of a number on a line. */
void hw_marks_see(hw_marks *marks, hw_span number, uint64_t line);

/* The mark whose reading as the decimal one is in doubt; NULL if neither's is. */
const hw_mark_use *hw_doubtful_mark(const hw_marks *marks);

/* Copies a number whose decimal mark is `decimal` to `room`, which is as long, with a point and
 * without marks of thousands. Gives an empty span if the other mark is not between groups of three
 * digits. */
hw_span hw_with_decimal_point(hw_span number, char decimal, char *room);

#endif
