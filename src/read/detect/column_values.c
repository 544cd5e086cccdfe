/* Classifies the values of a preview's column, and counts those that repeat. */
#include "read/detect/column_values.h"

#include "base/context.h"
#include "base/random.h"
#include "read/stream/decimal_marks.h"

/* In `pattern`, 0 stands for a digit, 9 for one or two, A for a letter, and - for - / or a point.
 * No digit or colon may follow, nor a point after a date, which tells a time from an address. */
static bool opens_like(hw_span text, const char *pattern) {
    size_t at = 0;
    for (; *pattern; pattern++, at++) {
        if (at == text.length)
            return false;
        char c = text.text[at];
        bool fits = c == *pattern || (*pattern == '-' && (c == '/' || c == '.'));
        if (*pattern == '0' || *pattern == '9' || *pattern == 'A')
            fits = *pattern == 'A' ? hw_ascii_is_letter(c) : hw_ascii_is_digit(c);
        if (!fits)
            return false;
        at += *pattern == '9' && at + 1 < text.length && hw_ascii_is_digit(text.text[at + 1]);
    }
    return at == text.length || (!hw_ascii_is_digit(text.text[at]) && text.text[at] != ':' &&
                                 (text.text[at] != '.' || memchr(text.text, ':', at)));
}

bool hw_is_time(hw_span text) {
    static const char *const patterns[] = {
        "0000-9-9",   "9-9-0000",   "9/9/00",     "9:00:00",     "00:00",      "9-AAA-00",
        "9-AAA-0000", "9 AAA 0000", "AAA 9 0000", "AAA 9, 0000", "AAA, 9 AAA", "AAA AAA 9 9:00:00"};
    for (size_t i = 0; i < HW_COUNT(patterns); i++)
        if (opens_like(text, patterns[i]))
            return true;
    return false;
}

/* From 1995 to 2039, in seconds, milliseconds, microseconds or nanoseconds. */
static bool is_epoch_time(hw_span text) {
    size_t digits = hw_leading_digits(text);
    if (digits < 9 || digits > 19 || !hw_is_number(text))
        return false;
    return digits % 3 == 0 ? *text.text >= '8'
                           : digits % 3 == 1 && *text.text > '0' && memcmp(text.text, "22", 2) < 0;
}

static bool is_calendar_number(uint64_t value) {
    if (value > 9999 && value % 100 - 1 < 31 && value / 100 % 100 - 1 < 12)
        value /= 10000;
    return value >= 1900 && value < 2100;
}

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static uint64_t hash_of(hw_span text) {
    uint64_t hash = text.length;
    for (size_t i = 0; i < text.length; i++)
        hash = hw_mix(hash) + (unsigned char)text.text[i];
    return hash;
}

static uint64_t prefix_of(hw_span text) {
    size_t length = hw_before_digit(text);
    return length < text.length ? hash_of((hw_span){text.text, length}) : 0;
}

static bool has_hash(const hw_column_values *values, uint64_t hash) {
    for (size_t i = 0; i < values->distinct; i++)
        if (values->hashes[i] == hash)
            return true;
    return false;
}

void hw_column_values_of(hw_column_values *values, const hw_preview *preview, size_t first_row,
                         size_t column) {
    *values = (hw_column_values){.min = UINT64_MAX,
                                 .calendar_numbers = true,
                                 .numbers = true,
                                 .thousands = true,
                                 .times = true,
                                 .epoch_times = true,
                                 .symbols = true,
                                 .rising = true,
                                 .ranks = true};
    uint64_t last_hash = 0;
    uint64_t last = 0;
    for (size_t row = first_row; row < preview->count; row++) {
        hw_span text = hw_preview_at(preview, row, column);
        if (hw_is_missing(text) || preview->rows[row].row.filled < preview->width)
            continue;
        bool first = values->count++ == 0;
        uint64_t value = 0;
        bool integer = hw_span_integer(text, &value);
        values->max = hw_max(values->max, integer ? value : 0);
        values->min = hw_min(values->min, integer ? value : UINT64_MAX);
        values->step =
            first || !integer
                ? 0
                : common_divisor(values->step, hw_max(value, last) - hw_min(value, last));
        values->prefix = first || prefix_of(text) == values->prefix ? prefix_of(text) : 0;
        values->calendar_numbers &= integer && is_calendar_number(value);
        values->numbers &= hw_is_number(text);
        values->fractions |= !hw_is_whole_number(text);
        values->thousands &= integer || hw_may_mark_thousands(text);
        values->times &= hw_is_time(text);
        values->epoch_times &= is_epoch_time(text);
        values->symbols &= !hw_has_letter(text) && !hw_has_digit(text);
        values->rising &= integer && (first || value > last);
        bool restart = !first && value != last + 1;
        values->restarts += restart;
        values->counts_rows = (first || values->counts_rows) && integer && !restart;
        values->ranks &= integer && (!(first || restart) || value <= 1);
        uint64_t hash = hash_of(text);
        values->streaks += first || hash != last_hash;
        if (!has_hash(values, hash))
            values->hashes[values->distinct++] = hash;
        last = value;
        last_hash = hash;
    }
    values->fractions &= values->numbers;
    if (values->count == 0)
        *values = (hw_column_values){0};
}

size_t hw_shared_values(const hw_column_values *a, const hw_column_values *b) {
    size_t shared = 0;
    for (size_t i = 0; i < a->distinct; i++)
        shared += has_hash(b, a->hashes[i]);
    return shared;
}
