/* Splits rows at separators, minding quotes. A quote opens a field only at its start, and only
 * if the matching one ends the field: `"Weird Al" Yankovic` between tabs is taken as it stands. */
#include "read/stream/fields.h"

#include "base/ascii.h"
#include "base/context.h"
#include "base/number.h"

#include <math.h>

static bool ends_row(const char *at, const char *end) {
    return at == end || *at == '\n' || *at == '\r';
}

__attribute__((noinline)) static bool at_separator_text(const hw_dialect *dialect, const char *at,
                                                        const char *end) {
    return hw_span_starts(hw_span_between(at, end), dialect->text);
}

static inline bool at_separator(const hw_dialect *dialect, const char *at, const char *end) {
    return dialect->separator == HW_SEPARATOR_TEXT
               ? *at == *dialect->text && at_separator_text(dialect, at, end)
               : *at == dialect->separator && *at != HW_SEPARATOR_BLANKS;
}

static inline const char *skip_padding(const hw_dialect *dialect, const char *at, const char *end) {
    while (at < end && hw_ascii_is_blank(*at) && !at_separator(dialect, at, end))
        at++;
    return at;
}

static inline bool ends_field(const hw_dialect *dialect, const char *at, const char *end) {
    const char *next = skip_padding(dialect, at, end);
    return ends_row(next, end) ||
           (dialect->separator == HW_SEPARATOR_BLANKS ? next > at
                                                      : at_separator(dialect, next, end));
}

/* The first quote after `open` that is not escaped, as "" or as \"; or NULL. */
static const char *closing_quote(const hw_dialect *dialect, const char *open, const char *end,
                                 bool *escaped) {
    bool slashes = false;
    for (const char *at = open + 1; (at = memchr(at, *open, (size_t)(end - at))); *escaped = true) {
        bool doubled = at + 1 < end && at[1] == *open;
        bool slashed = at[-1] == '\\' && (doubled ? ends_field(dialect, at + 2, end)
                                                  : slashes || !ends_field(dialect, at + 1, end));
        slashes |= slashed;
        if (!doubled && !slashed)
            return at;
        at += slashed ? 1 : 2;
    }
    return NULL;
}

static inline const char *bare_field_end(const hw_dialect *dialect, const char *at,
                                         const char *end) {
    const char separator = dialect->separator;
    if (separator == HW_SEPARATOR_TEXT) {
        while (!ends_row(at, end) && !at_separator(dialect, at, end))
            at++;
        return at;
    }
    char other = separator == HW_SEPARATOR_BLANKS ? '\t' : '\n';
    for (; at < end; at++) {
        if (*at == separator)
            break;
        if ((unsigned char)*at <= '\r' && (*at == other || ends_row(at, end)))
            break;
    }
    return at;
}

/* A list holds no second bracket, so that no text is searched twice. */
static const char *bracketed_field_end(const hw_dialect *dialect, const char *start,
                                       const char *end) {
    for (const char *at = start; !ends_row(at, end) && (*at == '[') == (at == start); at++)
        if (*at == ']' && ends_field(dialect, at + 1, end))
            return at + 1;
    return bare_field_end(dialect, start, end);
}

__attribute__((always_inline)) static inline hw_field_end
take_field(const hw_dialect *dialect, hw_span *rest, hw_field *field) {
    const char *end = rest->text + rest->length;
    const char *start = skip_padding(dialect, rest->text, end);
    const char *at = NULL;
    field->escaped = false;
    if (start < end && *start == dialect->quote && dialect->quote) {
        const char *close = closing_quote(dialect, start, end, &field->escaped);
        if (!close)
            return HW_FIELD_UNCLOSED;
        field->span = hw_span_between(start + 1, close);
        at = close + 1;
        if (!ends_row(at, end) && *at != dialect->separator && !ends_field(dialect, at, end))
            at = NULL;
        /* A closing quote past a separator, and not at the end of a field, opens a later one. */
        if (!at && bare_field_end(dialect, start, close) < close)
            return HW_FIELD_UNCLOSED;
    }
    if (!at) {
        at = dialect->brackets ? bracketed_field_end(dialect, start, end)
                               : bare_field_end(dialect, start, end);
        *field = (hw_field){hw_span_trim(hw_span_between(start, at)), false};
    }
    at = skip_padding(dialect, at, end);
    bool last = ends_row(at, end);
    if (!last && dialect->separator != HW_SEPARATOR_BLANKS)
        at += hw_separator_text(dialect).length;
    *rest = hw_span_between(at, end);
    return last ? HW_FIELD_LAST : HW_FIELD_MORE;
}

hw_field_end hw_take_field(const hw_dialect *dialect, hw_span *rest, hw_field *field) {
    return take_field(dialect, rest, field);
}

bool hw_take_item(const hw_dialect *between, hw_span *rest, hw_span *item) {
    hw_field field = {{rest->text, 0}, false};
    while (field.span.length == 0 && rest->length > 0)
        if (hw_take_field(between, rest, &field) != HW_FIELD_MORE)
            *rest = hw_span_after(*rest, rest->length > 0);
    *item = field.span;
    return item->length > 0;
}

bool hw_take_row(const hw_dialect *dialect, hw_span *rest, hw_row *row) {
    hw_span left = *rest;
    size_t width = 0;
    size_t filled = 0;
    hw_field_end ending = HW_FIELD_MORE;
    while (ending == HW_FIELD_MORE) {
        hw_field field;
        ending = take_field(dialect, &left, &field);
        if (ending == HW_FIELD_UNCLOSED)
            break;
        if (width < row->capacity)
            row->fields[width] = field;
        width++;
        filled = field.span.length > 0 ? width : filled;
    }
    row->width = width;
    row->filled = filled;
    if (ending == HW_FIELD_LAST)
        *rest = left;
    return ending == HW_FIELD_LAST;
}

void hw_unescape(const hw_dialect *dialect, hw_field *field) {
    if (!field->escaped)
        return;
    char *text = (char *)field->span.text;
    size_t length = 0;
    for (size_t i = 0; i < field->span.length; i++) {
        size_t quotes = 0;
        while (quotes < 2 && i + quotes + 1 < field->span.length &&
               text[i + quotes + 1] == dialect->quote)
            quotes++;
        i += (text[i] == dialect->quote && quotes > 0) || (text[i] == '\\' && quotes == 1);
        text[length++] = text[i];
    }
    *field = (hw_field){{text, length}, false};
}

static size_t take_digits(hw_span *text) {
    size_t count = hw_leading_digits(*text);
    *text = hw_span_after(*text, count);
    return count;
}

static bool take_either(hw_span *text, char one, char other) {
    bool found = text->length > 0 && (*text->text == one || *text->text == other);
    *text = hw_span_after(*text, found);
    return found;
}

bool hw_is_number(hw_span text) {
    take_either(&text, '-', '+');
    size_t digits = take_digits(&text);
    if (take_either(&text, '.', ',') && (digits = take_digits(&text)) == 0)
        return false;
    if (digits > 0 && take_either(&text, 'e', 'E')) {
        take_either(&text, '-', '+');
        digits = take_digits(&text);
    }
    return digits > 0 && text.length == 0;
}

bool hw_is_whole_number(hw_span text) {
    hw_span rest = text;
    double value;
    return (take_digits(&rest) > 0 && rest.length == 0) ||
           (hw_is_number(text) && hw_parse_real(text.text, text.length, &value) &&
            value == floor(value));
}

bool hw_is_missing(hw_span text) {
    static const char *const spellings[] = {"",     "NA",   "N/A", "#N/A", "NaN",
                                            "null", "None", "\\N", "<NA>", "?"};
    for (size_t i = 0; i < HW_COUNT(spellings); i++)
        if (hw_span_equal_any_case(text, hw_span_of(spellings[i])))
            return true;
    return false;
}
