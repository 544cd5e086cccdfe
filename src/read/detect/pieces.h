/* A job that writes a table in pieces repeats its header in each, also in a piece that has no rows.
 * Alone, such a header cannot be told from a row. So a piece of one line is held back until it can
 * be compared with the first line of a longer piece. */
#ifndef HW_READ_DETECT_PIECES_H
#define HW_READ_DETECT_PIECES_H

#include "read/stream/lines.h"

typedef struct hw_piece_line {
    char text[1024];
    size_t length; /* 0 if there is none */
} hw_piece_line;

/* Starts zeroed. */
typedef struct hw_piece_reader {
    hw_piece_line first; /* of the last piece that had more lines */
    hw_piece_line held;
    hw_origin held_origin;
    uint64_t headers_alone; /* pieces that were passed over */
} hw_piece_reader;

/* Whether `start`, all of a text, is one line that could be a header. */
bool hw_may_be_header_alone(hw_span start);

/* Passes a piece to `reader`, unless it is a header alone; and before it, any piece that was held
 * back and has proved not to be one. `start` is what hw_lines_peek shows. */
hw_status hw_read_piece(hw_piece_reader *pieces, hw_lines *lines, const hw_origin *origin,
                        hw_span start, hw_text_reader reader, void *self);

/* Passes the piece that is held back, if any, to `reader`. */
hw_status hw_read_held_piece(hw_piece_reader *pieces, hw_text_reader reader, void *self);

#endif
