/* Builds one line of JSON. A failure is recorded in the context, and later additions do nothing. */
#ifndef HW_CRAWL_PROTOCOL_JSON_LINE_H
#define HW_CRAWL_PROTOCOL_JSON_LINE_H

#include "base/context.h"
#include "base/span.h"

/* An empty line is {.context = context}. Setting `length` to 0 empties it again. */
typedef struct hw_json_line {
    hw_context *context;
    char *text; /* with a NUL after it, once anything was added */
    size_t length, capacity;
    hw_status status; /* of the first addition that failed */
} hw_json_line;

/* Append text as it is. */
void hw_json_line_add_span(hw_json_line *line, hw_span text);
void hw_json_line_add(hw_json_line *line, const char *text);

/* Append a value. A string's bytes above 127 are copied unchecked. A real has the fewest digits
 * that read back the same; one that is not finite is written as null. */
void hw_json_line_add_string(hw_json_line *line, const char *text);
void hw_json_line_add_count(hw_json_line *line, uint64_t value);
void hw_json_line_add_real(hw_json_line *line, double value);

/* Appends a comma, unless the line is empty or ends with an opening bracket. */
void hw_json_line_add_comma(hw_json_line *line);

/* Appends any comma, and then a JSON key with its count. */
void hw_json_line_add_member(hw_json_line *line, const char *key, uint64_t count);

/* The text so far, valid until the next addition. */
static inline hw_span hw_json_line_span(const hw_json_line *line) {
    return (hw_span){line->text ? line->text : "", line->length};
}

/* Frees the text. */
void hw_json_line_free(hw_json_line *line);

#endif
