/* A job that writes a table in parts repeats its header in each, also in a part that has no rows.
 * Alone, such a header cannot be told from a row. So a part of one line is held back until it can
 * be compared with the first line of a longer part. */
#ifndef HW_READ_DETECT_PARTS_H
#define HW_READ_DETECT_PARTS_H

#include "read/stream/lines.h"

typedef struct hw_part_line {
    char text[1024];
    size_t length; /* 0 if there is none */
} hw_part_line;

/* Starts zeroed. */
typedef struct hw_part_reader {
    hw_part_line first; /* of the last part that had more lines */
    hw_part_line held;
    hw_origin held_origin;
    uint64_t headers_alone; /* parts that were passed over */
} hw_part_reader;

/* Whether `start`, all of a text, is one line that could be a header. */
bool hw_may_be_header_alone(hw_span start);

/* Passes a part to `reader`, unless it is a header alone; and before it, any part that was held
 * back and has proved not to be one. `start` is what hw_lines_peek shows. */
hw_status hw_read_part(hw_part_reader *parts, hw_lines *lines, const hw_origin *origin,
                       hw_span start, hw_text_reader reader, void *self);

/* Passes the part that is held back, if any, to `reader`. */
hw_status hw_read_held_part(hw_part_reader *parts, hw_text_reader reader, void *self);

#endif
