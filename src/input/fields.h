/* Cuts rows into fields. Blanks around a field are dropped; those inside its quotes stay. */
#ifndef HW_INPUT_FIELDS_H
#define HW_INPUT_FIELDS_H

#include "input/span.h"

#define HW_SEPARATOR_BLANKS ' ' /* any run of spaces and tabs */
#define HW_SEPARATOR_NONE '\n'  /* a row is one field */

typedef struct hw_dialect {
    char separator;
    char quote; /* 0 for none */
    bool comments;
} hw_dialect;

typedef struct hw_field {
    hw_span span;
    bool escaped; /* holds an escaped quote; see hw_unescape */
} hw_field;

typedef enum hw_cut { HW_CUT_MORE, HW_CUT_LAST, HW_CUT_UNCLOSED } hw_cut;

/* Takes a field off `*rest`. The row stops, before its line ending, at the first that is outside
 * quotes, or else at the end of `*rest`. */
hw_cut hw_take_field(const hw_dialect *dialect, hw_span *rest, hw_field *field);

typedef struct hw_row {
    hw_field *fields; /* the first `capacity` are kept */
    size_t capacity;
    size_t width;  /* all the fields */
    size_t filled; /* up to the last that is not empty */
} hw_row;

/* Takes a row off `*rest` likewise. False, with `*rest` unchanged, if a quote is never closed. */
bool hw_take_row(const hw_dialect *dialect, hw_span *rest, hw_row *row);

/* An empty span past the row's end. */
static inline hw_span hw_row_at(const hw_row *row, size_t column) {
    return column < row->width && column < row->capacity ? row->fields[column].span
                                                         : hw_span_of("");
}

/* Rewrites the field's own text. */
void hw_unescape(const hw_dialect *dialect, hw_field *field);

/* The fence around text that was pasted from Markdown counts as one. */
static inline bool hw_is_comment(const hw_dialect *dialect, hw_span line) {
    line = hw_span_trim(line);
    return dialect->comments && line.length > 0 &&
           (*line.text == '#' || *line.text == '%' ||
            (*line.text == '`' && hw_span_starts(line, "```")));
}

/* Whether the text is written like a decimal number, with a point or a comma. */
bool hw_is_number(hw_span text);

/* Whether it is one of the ways in which programs write that a number is missing. */
bool hw_is_missing(hw_span text);

#endif
