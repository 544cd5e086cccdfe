/* Builds the summaries that people read, and formats counts and sizes for them. A failure is
 * recorded in the context, and later additions do nothing. */
#ifndef HW_OUTPUT_TEXT_BUILDER_H
#define HW_OUTPUT_TEXT_BUILDER_H

#include "base/context.h"

/* An empty builder is {.context = context}. */
typedef struct hw_text_builder {
    hw_context *context;
    char *text;
    size_t length, capacity;
    bool failed;
} hw_text_builder;

/* Appends as printf does, up to 2,047 bytes a call. Control characters become '?', so that a name
 * from the input cannot send commands to a terminal. */
void hw_text_builder_add(hw_text_builder *builder, const char *format, ...) HW_PRINTF(2);

/* The same on a new line, which opens with `label` in a column of its own. */
void hw_text_builder_line(hw_text_builder *builder, const char *label, const char *format, ...)
    HW_PRINTF(3);

/* Frees the text, after making it the fact "summary" of `result` unless that is NULL. */
void hw_text_builder_finish(hw_text_builder *builder, hw_result *result);

/* A string returned by value, to use within one expression: hw_format_count(n).text. */
typedef struct hw_short_text {
    char text[80];
} hw_short_text;

/* A count with its thousands separated: "12,345". */
hw_short_text hw_format_count(uint64_t count);
/* A count and a noun, with an "s" unless the count is 1: "1 node", "2 nodes". */
hw_short_text hw_format_count_of(uint64_t count, const char *noun);
/* A size in binary units: "1.5 MiB". */
hw_short_text hw_format_size(uint64_t bytes);

#endif
