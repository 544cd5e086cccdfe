/* The scanner for Python literals and JSON. Most bytes lie in strings, which are searched 16
 * bytes at a time. */
#include "read/formats/scanner.h"

#include "base/bytes.h"

#define STRINGIFY(number) #number
#define TEXT_OF(number) STRINGIFY(number)

typedef char sixteen_bytes __attribute__((vector_size(16)));

void hw_scan_fail(hw_scanner *scanner, const char *error) {
    if (scanner->error)
        return;
    bool ended = scanner->at == scanner->end;
    scanner->error = ended ? "the record stops before its end; is the file cut short?" : error;
    scanner->error_text = hw_span_between(scanner->at, scanner->end);
    scanner->at = scanner->end;
}

int hw_scan_blanks(hw_scanner *scanner) {
    for (;;) {
        while (scanner->at < scanner->end && hw_ascii_is_blank(*scanner->at))
            scanner->at++;
        if (scanner->at < scanner->end)
            return (unsigned char)*scanner->at;
        if (!scanner->continuation || scanner->error)
            return HW_SCAN_END;
        hw_span line = {0};
        scanner->status = hw_lines_next(scanner->continuation, &line);
        if (scanner->status != HW_OK || !line.text) {
            scanner->continuation = NULL;
            line = hw_span_of("");
        }
        scanner->at = line.text;
        scanner->end = line.text + line.length;
    }
}

bool hw_scan_member(hw_scanner *scanner, char closer, bool first) {
    bool separated = first || hw_scan_take(scanner, ',');
    if (hw_scan_take(scanner, closer))
        return false;
    if (!separated || hw_scan_peek(scanner) == HW_SCAN_END)
        hw_scan_fail(scanner, "a comma or a closing bracket is missing");
    return !scanner->error;
}

/* The first `quote` or backslash from `at` on; at or past `end` if there is none. */
static const char *find_stop(const char *at, const char *end, char quote) {
    for (; at < end; at += sizeof(sixteen_bytes)) {
        sixteen_bytes bytes;
        memcpy(&bytes, at, sizeof bytes);
        sixteen_bytes hits = (sixteen_bytes)((bytes == quote) | (bytes == '\\'));
        uint64_t low = hw_load64(&hits), high = hw_load64((const char *)&hits + 8);
        if (low | high)
            return at + (low ? __builtin_ctzll(low) / 8 : 8 + __builtin_ctzll(high) / 8);
    }
    return at;
}

static bool is_quote(int symbol) {
    return symbol == '\'' || symbol == '"';
}

bool hw_scan_string(hw_scanner *scanner, hw_span *raw) {
    int first = hw_scan_peek(scanner);
    const char *start = scanner->at, *end = scanner->end;
    if ((first == 'u' || first == 'b') && end - start > 1 && is_quote(start[1]))
        start++;
    else if (!is_quote(first))
        return false;
    char quote = *start++;
    const char *at = find_stop(start, end, quote);
    while (at < end && *at == '\\')
        at = find_stop(at + 2, end, quote);
    if (at >= end) {
        hw_scan_fail(scanner, "a string is not closed; is the file cut short?");
        return false;
    }
    *raw = hw_span_between(start, at);
    scanner->at = at + 1;
    return true;
}

static hw_span word_ahead(hw_scanner *scanner) {
    hw_scan_peek(scanner);
    const char *at = scanner->at;
    while (at < scanner->end && (hw_ascii_is_digit(*at) || hw_ascii_is_letter(*at) || *at == '.' ||
                                 *at == '-' || *at == '+'))
        at++;
    return hw_span_between(scanner->at, at);
}

static bool is_null(hw_span word) {
    return hw_span_is(word, "None") || hw_span_is(word, "null") || hw_span_is(word, "NaN") ||
           hw_span_is(word, "nan");
}

static bool is_value(hw_span word) {
    static const char *const constants[] = {"True", "False", "true", "false", "inf", "Infinity"};
    if (word.length > 0 && (hw_ascii_is_digit(word.text[0]) || word.text[0] == '-'))
        return true;
    for (size_t i = 0; i < HW_COUNT(constants); i++) {
        if (hw_span_is(word, constants[i]))
            return true;
    }
    return is_null(word);
}

hw_span hw_scan_word(hw_scanner *scanner) {
    hw_span word = word_ahead(scanner);
    if (!is_value(word)) {
        hw_scan_fail(scanner, "a value is missing");
        return (hw_span){word.text, 0};
    }
    scanner->at += word.length;
    return word;
}

bool hw_scan_null(hw_scanner *scanner) {
    int first = hw_scan_peek(scanner);
    if ((first != 'N' && first != 'n') || !is_null(word_ahead(scanner)))
        return false;
    hw_scan_word(scanner);
    return true;
}

void hw_scan_colon(hw_scanner *scanner) {
    if (!hw_scan_take(scanner, ':'))
        hw_scan_fail(scanner, "a colon is missing");
}

static void skip_scalar(hw_scanner *scanner) {
    hw_span raw;
    if (!hw_scan_string(scanner, &raw))
        hw_scan_word(scanner);
}

static char closer_of(int opener) {
    return (char)(opener == '{' ? '}' : opener == '[' ? ']' : opener == '(' ? ')' : '\0');
}

void hw_scan_skip(hw_scanner *scanner) {
    char closers[HW_SCAN_MAX_DEPTH];
    unsigned depth = 0;
    do {
        char closer = closer_of(hw_scan_peek(scanner));
        if (!closer) {
            skip_scalar(scanner);
        } else if (depth == HW_SCAN_MAX_DEPTH) {
            hw_scan_fail(scanner, "values are nested over " TEXT_OF(HW_SCAN_MAX_DEPTH) " deep");
        } else {
            closers[depth++] = closer;
            scanner->at++;
        }
        bool first = closer != '\0';
        for (; depth > 0 && !hw_scan_member(scanner, closers[depth - 1], first); first = false)
            depth--;
        if (depth > 0 && closers[depth - 1] == '}') {
            skip_scalar(scanner);
            hw_scan_colon(scanner);
        }
    } while (depth > 0);
}

hw_status hw_scan_report(const hw_scanner *scanner, hw_dump *dump, bool one_record) {
    const char *before = scanner->error_text.length > 0 ? "at '" : "";
    const char *after = scanner->error_text.length > 0 ? "': " : "";
    hw_excerpt error_text = hw_excerpt_of(scanner->error_text);
    if (one_record || hw_lines_near_early_end(dump->lines))
        return hw_bad_row(dump, "%s%s%s%s", before, error_text.text, after, scanner->error);
    return hw_refuse(dump, dump->lines->number, "%s%s%s%s", before, error_text.text, after,
                     scanner->error);
}
