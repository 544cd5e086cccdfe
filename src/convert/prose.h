/* Text for a person to read, built up piece by piece. A failure is recorded in the context, and
 * later additions do nothing. */
#ifndef HW_CONVERT_PROSE_H
#define HW_CONVERT_PROSE_H

#include "base/context.h"

/* Start one as {.context = context}. */
typedef struct hw_prose {
    hw_context *context;
    char *text;
    size_t length, capacity;
    bool failed;
} hw_prose;

/* Control characters become '?', so that a name from the input cannot steer a terminal. */
void hw_prose_add(hw_prose *prose, const char *format, ...) HW_PRINTF(2);

/* The same on a new line, which opens with `label` in a column of its own. */
void hw_prose_line(hw_prose *prose, const char *label, const char *format, ...) HW_PRINTF(3);

/* Frees the text, after making it the fact "summary" of `result` unless that is NULL. */
void hw_prose_finish(hw_prose *prose, hw_result *result);

typedef struct hw_phrase {
    char text[80];
} hw_phrase;

/* "12,345" */
hw_phrase hw_grouped(uint64_t count);
/* "1 node", "2 nodes" */
hw_phrase hw_counted(uint64_t count, const char *noun);
/* "1.5 MiB" */
hw_phrase hw_sized(uint64_t bytes);

#endif
