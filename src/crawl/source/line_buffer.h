/* Gathers lines from a descriptor without reading ahead of need, as a dialogue requires. The caller
 * decides when to wait and how long a line may grow. */
#ifndef HW_CRAWL_SOURCE_LINE_BUFFER_H
#define HW_CRAWL_SOURCE_LINE_BUFFER_H

#include "base/context.h"
#include "base/span.h"

/* Starts with the first three fields set, and the rest zero. */
typedef struct hw_line_buffer {
    hw_context *context;
    int file;
    const char *name; /* for messages */
    bool ended;       /* a read found the end of the file */
    uint64_t number;  /* of the line last taken, from 1 */
    uint64_t offset;  /* in the file, of what follows that line */
    char *text;
    size_t capacity, at, searched, end; /* `at` to `end` is not yet taken */
} hw_line_buffer;

/* Takes the next whole line that is not blank, without its line break; false if none has been read.
 * It lasts until the next fill. */
bool hw_line_buffer_take(hw_line_buffer *buffer, hw_span *line);

/* What has been read and not taken. */
hw_span hw_line_buffer_rest(const hw_line_buffer *buffer);

/* Waits up to a tenth of a second for the descriptor, and reads once if it is ready. */
hw_status hw_line_buffer_fill(hw_line_buffer *buffer);

/* Frees the text. The descriptor stays open. */
void hw_line_buffer_free(hw_line_buffer *buffer);

/* Whether the text is only white space. */
bool hw_is_blank_text(hw_span text);

#endif
