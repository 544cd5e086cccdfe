/* A recursive-descent check of JSON, and the decoding of its strings. */
#include "crawl/protocol/json_scan.h"

#include "base/ascii.h"

#include "base/utf8.h"
#include <stdarg.h>
#include <stdio.h>

typedef struct scanner {
    const char *at, *end;
    const char *error; /* what is wrong at `at`, once a function has returned false */
} scanner;

/* The members that the caller looks for in the outermost object. */
typedef struct wanted_members {
    const char *const *names;
    size_t count;
    hw_span *values;
} wanted_members;

bool hw_json_refuse(hw_json_problem *problem, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(problem->text, sizeof problem->text, format, arguments);
    va_end(arguments);
    return false;
}

static bool fail(scanner *scan, const char *error) {
    scan->error = error;
    return false;
}

/* The next byte, or NUL at the end. */
static char peek(const scanner *scan) {
    return (char)(scan->at < scan->end ? *scan->at : '\0');
}

static bool take(scanner *scan, char symbol) {
    bool found = peek(scan) == symbol;
    scan->at += found;
    return found;
}

static void skip_space(scanner *scan) {
    while (take(scan, ' ') || take(scan, '\t') || take(scan, '\r') || take(scan, '\n'))
        continue;
}

static bool take_word(scanner *scan, const char *word) {
    bool found = hw_span_starts(hw_span_between(scan->at, scan->end), word);
    scan->at += found ? strlen(word) : 0;
    return found;
}

static bool take_digits(scanner *scan) {
    const char *start = scan->at;
    while (hw_ascii_is_digit(peek(scan)))
        scan->at++;
    return scan->at > start || fail(scan, "a digit is missing");
}

static bool check_number(scanner *scan) {
    (void)take(scan, '-');
    if (!take(scan, '0') && !take_digits(scan))
        return false;
    if (take(scan, '.') && !take_digits(scan))
        return false;
    if (!take(scan, 'e') && !take(scan, 'E'))
        return true;
    (void)(take(scan, '+') || take(scan, '-'));
    return take_digits(scan);
}

/* After a backslash. */
static bool check_escape(scanner *scan) {
    if (!take(scan, 'u'))
        return (peek(scan) && strchr("\"\\/bfnrt", peek(scan)) && take(scan, peek(scan))) ||
               fail(scan, "an unknown escape");
    for (int i = 0; i < 4; i++, scan->at++)
        if (!hw_ascii_is_hex(peek(scan)))
            return fail(scan, "\\u needs four hexadecimal digits");
    return true;
}

static bool check_string(scanner *scan) {
    if (!take(scan, '"'))
        return fail(scan, "a name in double quotes is missing");
    while (!take(scan, '"')) {
        unsigned char byte = (unsigned char)peek(scan);
        if (byte < ' ')
            return fail(scan, scan->at < scan->end ? "a control character in a string"
                                                   : "a string is not closed");
        size_t width = byte < 0x80 ? 1 : hw_utf8_length(hw_span_between(scan->at, scan->end));
        if (width == 0)
            return fail(scan, "text that is not UTF-8");
        scan->at += width;
        if (byte == '\\' && !check_escape(scan))
            return false;
    }
    return true;
}

static bool note_member(scanner *scan, const wanted_members *wanted, hw_span name, hw_span value) {
    char decoded[128];
    size_t length = 0;
    if (name.length >= sizeof decoded || !hw_json_decode(name, decoded, &length))
        return true;
    for (size_t i = 0; i < wanted->count && !hw_span_is(value, "null"); i++) {
        if (strcmp(wanted->names[i], decoded) != 0)
            continue;
        if (wanted->values[i].text) {
            scan->at = name.text;
            return fail(scan, "a key is repeated");
        }
        wanted->values[i] = value;
    }
    return true;
}

static bool check_value(scanner *scan, unsigned depth, const wanted_members *wanted);

/* After the opening bracket of an array or an object. */
static bool check_items(scanner *scan, char closer, unsigned depth, const wanted_members *wanted) {
    if (depth == 0)
        return fail(scan, "brackets are nested too deeply");
    skip_space(scan);
    if (take(scan, closer))
        return true;
    do {
        skip_space(scan);
        hw_span name = {scan->at, 0};
        if (closer == '}') {
            if (!check_string(scan))
                return false;
            name = hw_span_between(name.text, scan->at);
            skip_space(scan);
            if (!take(scan, ':'))
                return fail(scan, "a colon is missing");
            skip_space(scan);
        }
        const char *start = scan->at;
        if (!check_value(scan, depth - 1, NULL) ||
            (wanted && !note_member(scan, wanted, name, hw_span_between(start, scan->at))))
            return false;
        skip_space(scan);
    } while (take(scan, ','));
    return take(scan, closer) || fail(scan, "a comma or a closing bracket is missing");
}

static bool check_value(scanner *scan, unsigned depth, const wanted_members *wanted) {
    if (peek(scan) == '"')
        return check_string(scan);
    if (take(scan, '{'))
        return check_items(scan, '}', depth, wanted);
    if (take(scan, '['))
        return check_items(scan, ']', depth, NULL);
    if (peek(scan) == '-' || hw_ascii_is_digit(peek(scan)))
        return check_number(scan);
    return take_word(scan, "true") || take_word(scan, "false") || take_word(scan, "null") ||
           fail(scan, "a JSON value is missing");
}

bool hw_json_find_members(hw_span text, unsigned depth, const char *const *names, size_t count,
                          hw_span *values, hw_json_problem *problem) {
    scanner scan = {text.text, text.text + text.length, NULL};
    wanted_members wanted = {names, count, values};
    for (size_t i = 0; i < count; i++)
        values[i] = (hw_span){NULL, 0};
    (void)take_word(&scan, "\xef\xbb\xbf");
    skip_space(&scan);
    if (peek(&scan) != '{')
        return hw_json_refuse(problem, "it is not a JSON object: '%s'", hw_excerpt_of(text).text);
    if (check_value(&scan, depth, &wanted)) {
        skip_space(&scan);
        if (scan.at == scan.end)
            return true;
        scan.error = "text follows the object";
    }
    if (scan.at == scan.end)
        return hw_json_refuse(problem, "the line ends before its JSON object does: '%s'",
                              hw_excerpt_of(text).text);
    return hw_json_refuse(problem, "%s at byte %zu: '%s'", scan.error,
                          (size_t)(scan.at - text.text) + 1,
                          hw_excerpt_of(hw_span_between(scan.at, scan.end)).text);
}

bool hw_json_take(hw_span *inside, hw_span *value) {
    scanner scan = {inside->text, inside->text + inside->length, NULL};
    skip_space(&scan);
    (void)(take(&scan, ',') || take(&scan, ':'));
    skip_space(&scan);
    const char *start = scan.at;
    if (!check_value(&scan, UINT16_MAX, NULL))
        return false;
    *value = hw_span_between(start, scan.at);
    *inside = hw_span_between(scan.at, scan.end);
    return true;
}

static unsigned four_hex_digits(const char *at) {
    unsigned value = 0;
    for (int i = 0; i < 4; i++)
        value = value * 16 + (unsigned)(at[i] <= '9' ? at[i] - '0' : (at[i] | 0x20) - 'a' + 10);
    return value;
}

/* Takes the \u escape at `*at`, or both of a surrogate pair. 0 for half of a pair. */
static unsigned take_code_point(const char **at) {
    unsigned high = four_hex_digits(*at + 2);
    *at += 6;
    if (high < 0xd800 || high > 0xdfff)
        return high;
    if (high >= 0xdc00 || (*at)[0] != '\\' || (*at)[1] != 'u')
        return 0;
    unsigned low = four_hex_digits(*at + 2);
    if (low < 0xdc00 || low > 0xdfff)
        return 0;
    *at += 6;
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

bool hw_json_decode(hw_span value, char *text, size_t *length) {
    static const char escapes[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    hw_span rest = value.text[0] == '"' ? hw_json_inside(value) : value;
    char *out = text;
    bool whole = true;
    for (const char *at = rest.text; at < rest.text + rest.length;) {
        if (*at != '\\') {
            *out++ = *at++;
        } else if (at[1] != 'u') {
            *out++ = meanings[strchr(escapes, at[1]) - escapes];
            at += 2;
        } else {
            unsigned point = take_code_point(&at);
            whole &= point != 0;
            out = point ? hw_utf8_put(out, point) : stpcpy(out, HW_UTF8_REPLACEMENT);
        }
    }
    *out = '\0';
    *length = (size_t)(out - text);
    return whole;
}
