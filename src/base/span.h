/* A span is a view of text: a pointer and a length, with no terminator. It owns no memory. */
#ifndef HW_BASE_SPAN_H
#define HW_BASE_SPAN_H

#include "base/ascii.h"

#include "base/bytes.h"
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct hw_span {
    const char *text;
    size_t length;
} hw_span;

/* The span of a NUL-terminated string. */
static inline hw_span hw_span_of(const char *text) {
    return (hw_span){text, strlen(text)};
}

/* From `start` up to, but not including, `end`. */
static inline hw_span hw_span_between(const char *start, const char *end) {
    return (hw_span){start, (size_t)(end - start)};
}

/* The span without its first `count` bytes, which it must have. */
static inline hw_span hw_span_after(hw_span span, size_t count) {
    return (hw_span){span.text + count, span.length - count};
}

/* Comparisons, all byte for byte. */
static inline bool hw_span_starts(hw_span span, const char *prefix) {
    return span.length >= strlen(prefix) && memcmp(span.text, prefix, strlen(prefix)) == 0;
}

static inline bool hw_span_is(hw_span span, const char *text) {
    return span.length == strlen(text) && hw_span_starts(span, text);
}

static inline bool hw_span_equal(hw_span a, hw_span b) {
    return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

static inline bool hw_span_contains(hw_span span, const char *text) {
    return memmem(span.text, span.length, text, strlen(text)) != NULL;
}

/* Whether the texts are equal but for the case of ASCII letters. */
static inline bool hw_span_equal_any_case(hw_span a, hw_span b) {
    return a.length == b.length && hw_ascii_equal_n(a.text, b.text, a.length);
}

/* The span without those of `characters` that open it. */
hw_span hw_span_skip(hw_span span, const char *characters);

/* How many bytes precede the first that is one of `characters`; all of them if none is. */
size_t hw_span_find(hw_span span, const char *characters);

/* How many digits open the span, and how many bytes precede its first digit. */
static inline size_t hw_leading_digits(hw_span span) {
    size_t count = 0;
    while (count < span.length && hw_ascii_is_digit(span.text[count]))
        count++;
    return count;
}

static inline size_t hw_before_digit(hw_span span) {
    size_t count = 0;
    while (count < span.length && !hw_ascii_is_digit(span.text[count]))
        count++;
    return count;
}

static inline bool hw_has_digit(hw_span text) {
    return hw_before_digit(text) < text.length;
}

/* Whether the text has a letter. Any character beyond ASCII counts as one. */
bool hw_has_letter(hw_span text);

/* hw_parse_plain_integer, and its inverse, which writes to HW_DECIMAL_ROOM bytes at `digits`. */
static inline bool hw_span_integer(hw_span span, uint64_t *value) {
    return hw_parse_plain_integer(span.text, span.length, value);
}

static inline hw_span hw_span_of_integer(char *digits, uint64_t value) {
    return hw_span_between(digits, hw_put_decimal(digits, value));
}

/* Without spaces and tabs at either end. */
static inline hw_span hw_span_trim(hw_span span) {
    while (span.length > 0 && hw_ascii_is_blank(span.text[0])) {
        span.text++;
        span.length--;
    }
    while (span.length > 0 && hw_ascii_is_blank(span.text[span.length - 1]))
        span.length--;
    return span;
}

/* Takes the first line off `*rest`, without its ending. */
static inline hw_span hw_span_take_line(hw_span *rest) {
    const char *end = memchr(rest->text, '\n', rest->length);
    hw_span line = {rest->text, end ? (size_t)(end - rest->text) : rest->length};
    *rest = hw_span_after(*rest, line.length + (end != NULL));
    line.length -= line.length > 0 && line.text[line.length - 1] == '\r';
    return line;
}

/* Whether `word` is among `words`, which are separated by spaces. */
bool hw_in_word_list(const char *words, hw_span word);

/* The length of the UTF-8 character that opens the text, or 0 where none does. */
size_t hw_utf8_length(hw_span span);

/* Whether the whole span is valid UTF-8. */
bool hw_is_utf8(hw_span span);

/* A short NUL-terminated string, returned by value. */
typedef struct hw_excerpt {
    char text[96];
} hw_excerpt;

/* The start of the text, fit for a message: control and stray bytes are escaped. */
hw_excerpt hw_excerpt_of(hw_span span);

#endif
