/* Recognises texts whose lines open with a key that says what the line holds, and not with a node:
 *
 *     SRC:Ann          P   http://a.example/       p edge 3 2
 *     TGT:Bo           T   2008-08-01 00:00:16     e 1 2
 *     VOT:1            L   http://b.example/       e 2 3 */
#ifndef HW_READ_DETECT_TAGGED_LINES_H
#define HW_READ_DETECT_TAGGED_LINES_H

#include "base/span.h"

typedef struct hw_record_blocks {
    const char *layout; /* its name in a message; NULL if the text shows no such layout */
    bool certain;       /* else it could be an edge list */
    hw_span example;    /* one of its lines */
} hw_record_blocks;

/* `start` is a peek. */
hw_record_blocks hw_find_record_blocks(hw_span start);

#endif
