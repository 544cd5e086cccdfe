/* Decides how each character of users' text is written in a table or in JSON. */
#include "output/escape.h"

#include "base/number.h"
#include "base/utf8.h"

#include <stdio.h>
#include <string.h>

/* Whether a CSV reader would take the cell to run on to the next quote, or a spreadsheet would run
 * it as a formula. Either may first drop the spaces before `first`. */
static bool opens_quote_or_formula(const char *first) {
    double number;
    return *first == '"' ||
           (strchr("=+-@", *first) && !hw_parse_real(first, strlen(first), &number));
}

/* Whether only spaces stand before `at` in the cell. */
static bool is_first(const char *cell, const char *at) {
    if (*at == ' ')
        return false;
    while (at > cell && at[-1] == ' ')
        at--;
    return at == cell;
}

hw_escaped hw_escape(hw_style style, const char *cell, const char *at) {
    static const char named[] = "\t\n\r\\\"";
    static const char letters[] = "tnr\\\"";
    bool json = style == HW_STYLE_JSON;
    size_t width = hw_utf8_width(at); /* 0 for a byte that is not UTF-8 */
    unsigned last = (unsigned char)at[width == 2];
    /* Control characters could break a row or drive a terminal. */
    bool control = width == 2 ? (unsigned char)*at == 0xc2 && last < 0xa0
                              : width == 1 && (last < 0x20 || last == 0x7f);
    bool misread = style == HW_STYLE_TSV && is_first(cell, at) && opens_quote_or_formula(at);
    const char *name = strchr(named, *at);
    hw_escaped escaped = {.taken = width ? width : 1};
    if (name && (json || *at != '"')) {
        escaped.text[0] = '\\';
        escaped.text[1] = letters[name - named];
    } else if (width == 0 && json) {
        memcpy(escaped.text, HW_UTF8_REPLACEMENT, sizeof HW_UTF8_REPLACEMENT);
    } else if (width == 0 || control || misread) {
        (void)snprintf(escaped.text, sizeof escaped.text,
                       json || width == 2 ? "\\u%04x" : "\\x%02x", last);
    } else {
        memcpy(escaped.text, at, width);
    }
    return escaped;
}
