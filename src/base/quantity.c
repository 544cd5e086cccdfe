/* Reads counts and sizes as people write them, such as 2M and 512KiB. */
#include "hopwalk.h"

#include "base/ascii.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define DIGITS "0123456789"

/* 1 for K or k, 2 for M, and so on for the first `count` prefixes; 0 for any other character. */
static int prefix_power(char letter, int count) {
    while (count > 0 && hw_ascii_lower(letter) != "kmgt"[count - 1])
        count--;
    return count;
}

static bool parse_digits(const char *text, uint64_t *count) {
    for (*count = 0; *text; text++)
        if (__builtin_mul_overflow(*count, 10, count) ||
            __builtin_add_overflow(*count, *text - '0', count))
            return false;
    return true;
}

bool hw_parse_count(const char *text, uint64_t *count) {
    size_t length = strlen(text);
    char scaled[64];
    if (length > 0 && strspn(text, DIGITS) == length)
        return parse_digits(text, count);
    if (length == 0 || length + sizeof "e9" > sizeof scaled)
        return false;
    /* As an exponent, the suffix scales without rounding: 1.1M is exactly 1100000. */
    int power = prefix_power(text[length - 1], 3);
    if (power > 0) {
        snprintf(scaled, sizeof scaled, "%.*se%c", (int)length - 1, text, '0' + 3 * power);
        text = scaled;
    }
    double real;
    if (!hw_parse_real(text, strlen(text), &real) || real < 0 || real >= 0x1p64)
        return false;
    *count = (uint64_t)real;
    return real == floor(real);
}

bool hw_parse_size(const char *text, uint64_t *bytes) {
    const char *unit = text + strspn(text, DIGITS ".");
    double real;
    if (!hw_parse_real(text, (size_t)(unit - text), &real))
        return false;
    int power = prefix_power(*unit, 4);
    if (power > 0)
        unit += unit[1] == 'i' ? 2 : 1;
    unit += hw_ascii_lower(*unit) == 'b';
    real = ldexp(real, 10 * power);
    if (*unit || real < 1 || real >= 0x1p63)
        return false;
    *bytes = (uint64_t)real;
    return true;
}
