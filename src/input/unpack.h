/* Finds the texts in a file, under whatever containers hold them. */
#ifndef HW_INPUT_UNPACK_H
#define HW_INPUT_UNPACK_H

#include "input/stream.h"

#define HW_MAX_CONTAINERS 5

/* Where a text came from. */
typedef struct hw_origin {
    char name[768];
    char member[96];     /* empty outside an archive */
    char containers[64]; /* outermost first; empty for a plain file */
    const char *encoding;
    bool doubtful; /* that is the caller's legacy encoding, but the text looks like UTF-8 */
} hw_origin;

typedef struct hw_unpacker {
    hw_input_file *intake;
    hw_stream *top; /* after hw_unpack_next, the text in UTF-8; NULL when none is left */
    hw_origin origin;
    bool started;
    uint64_t texts, candidates;
    char listed[1024]; /* the first candidates' names */
} hw_unpacker;

/* Moves to the first text, or from one that has been read to its end to the next. */
hw_status hw_unpack_next(hw_unpacker *self);
void hw_unpack_close(hw_unpacker *self);

#endif
