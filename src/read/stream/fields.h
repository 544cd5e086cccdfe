/* Splits rows into fields. Blanks around a field are dropped; those inside its quotes stay. */
#ifndef HW_READ_STREAM_FIELDS_H
#define HW_READ_STREAM_FIELDS_H

#include "base/span.h"

#define HW_SEPARATOR_BLANKS ' ' /* any number of spaces and tabs */
#define HW_SEPARATOR_NONE '\n'  /* a row is one field */
#define HW_SEPARATOR_TEXT '\r'  /* several bytes, which the dialect's `text` holds */
#define HW_MAX_SEPARATOR 31

/* How a table is punctuated. */
typedef struct hw_dialect {
    char separator;
    char quote;    /* 0 for none */
    bool comments; /* lines that open with # or % are comments */
    char text[HW_MAX_SEPARATOR + 1];
    bool brackets; /* a field such as [1, 2] needs no quotes to hold separators */
} hw_dialect;

/* The bytes of the separator. */
static inline hw_span hw_separator_text(const hw_dialect *dialect) {
    return dialect->separator == HW_SEPARATOR_TEXT ? hw_span_of(dialect->text)
                                                   : (hw_span){&dialect->separator, 1};
}

typedef struct hw_field {
    hw_span span;
    bool escaped; /* holds an escaped quote; see hw_unescape */
} hw_field;

/* What ended a field: a separator, the end of the row, or the end of the text inside quotes. */
typedef enum hw_field_end { HW_FIELD_MORE, HW_FIELD_LAST, HW_FIELD_UNCLOSED } hw_field_end;

/* Takes a field and its separator off `*rest`. A row ends at the first line ending outside
 * quotes, which is not taken, or at the end of `*rest`. If unclosed, `*rest` is unchanged. */
hw_field_end hw_take_field(const hw_dialect *dialect, hw_span *rest, hw_field *field);

/* Takes the next item that is not empty off a list in a cell, and returns whether there was one.
 * `between` has no quote. A line break ends an item too. */
bool hw_take_item(const hw_dialect *between, hw_span *rest, hw_span *item);

typedef struct hw_row {
    hw_field *fields; /* the first `capacity` are kept */
    size_t capacity;
    size_t width;  /* the number of fields */
    size_t filled; /* the same, without empty fields at the end */
} hw_row;

/* Takes the fields of a row off `*rest`, into a row whose `fields` and `capacity` are set.
 * Returns false, with `*rest` unchanged, if a quote is never closed. */
bool hw_take_row(const hw_dialect *dialect, hw_span *rest, hw_row *row);

/* The text of a field, counted from 0; an empty span past the row's end. */
static inline hw_span hw_row_at(const hw_row *row, size_t column) {
    return column < row->width && column < row->capacity ? row->fields[column].span
                                                         : hw_span_of("");
}

/* Whether a field, which must still lie in its line as it was taken, has quotes around it. */
static inline bool hw_was_quoted(const hw_dialect *dialect, hw_span field) {
    return field.length > 0 && field.text[field.length] == dialect->quote;
}

/* Turns "" and \" into a quote, in place: the text of an `escaped` field must be writable. */
void hw_unescape(const hw_dialect *dialect, hw_field *field);

/* Whether the line is marked as a comment. So is the ``` around text that was pasted from Markdown.
 * marked_lines.h tells which of these lines are rows all the same. */
static inline bool hw_is_comment(const hw_dialect *dialect, hw_span line) {
    line = hw_span_trim(line);
    return dialect->comments && line.length > 0 &&
           (*line.text == '#' || *line.text == '%' ||
            (*line.text == '`' && hw_span_starts(line, "```")));
}

/* Whether the text is written like a decimal number, with a point or a comma. */
bool hw_is_number(hw_span text);

/* Whether the text is a number without a fraction: 7, 7.0 or 7.000e+00. */
bool hw_is_whole_number(hw_span text);

/* Whether the text is empty or marks a missing number: NA, NaN, null and so on. */
bool hw_is_missing(hw_span text);

#endif
