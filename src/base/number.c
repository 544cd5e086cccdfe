/* Reads and writes real numbers without regard to the locale. */
#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No double's rounding depends on more digits than this, beyond whether any of them is set. */
enum { DECISIVE_DIGITS = 768, EXACT_DIGITS = 15, EXACT_POWER = 22 };

/* An integer, as its significant digits, times a power of ten. */
typedef struct decimal {
    char digits[DECISIVE_DIGITS + 32];
    size_t count;
    int64_t power;
} decimal;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool take_sign(const char **at, const char *end) {
    if (*at == end || (**at != '-' && **at != '+'))
        return false;
    return *(*at)++ == '-';
}

static bool take_digits(const char **at, const char *end, decimal *number) {
    bool any = false;
    bool fraction = false;
    for (; *at < end && (is_digit(**at) || (**at == '.' && !fraction)); ++*at) {
        char c = **at;
        if (c == '.') {
            fraction = true;
            continue;
        }
        any = true;
        number->power -= fraction;
        if (number->count > DECISIVE_DIGITS) {
            number->power++;
            if (c != '0')
                number->digits[DECISIVE_DIGITS] = '1';
        } else if (c != '0' || number->count > 0) {
            number->digits[number->count++] = c;
        }
    }
    return any;
}

static bool take_exponent(const char **at, const char *end, decimal *number) {
    if (*at == end || (**at != 'e' && **at != 'E'))
        return true;
    ++*at;
    bool negative = take_sign(at, end);
    const char *first = *at;
    int64_t exponent = 0;
    for (; *at < end && is_digit(**at); ++*at)
        if (exponent < INT64_MAX / 100)
            exponent = exponent * 10 + (**at - '0');
    number->power += negative ? -exponent : exponent;
    return *at > first;
}

static double magnitude(decimal *number) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->count == 0)
        return 0;
    /* Both operands are exact, so the one operation rounds correctly (Clinger, 1990). */
    if (number->count <= EXACT_DIGITS && llabs(number->power) <= EXACT_POWER) {
        int64_t whole = 0;
        for (size_t i = 0; i < number->count; i++)
            whole = whole * 10 + (number->digits[i] - '0');
        return number->power < 0 ? (double)whole / powers[-number->power]
                                 : (double)whole * powers[number->power];
    }
    /* With no decimal point in it, strtod reads this the same way in every locale. */
    snprintf(number->digits + number->count, sizeof number->digits - number->count, "e%lld",
             (long long)number->power);
    return strtod(number->digits, NULL);
}

bool hw_parse_real(const char *text, size_t length, double *value) {
    const char *end = text + length;
    decimal number;
    number.count = 0;
    number.power = 0;
    bool negative = take_sign(&text, end);
    if (!take_digits(&text, end, &number) || !take_exponent(&text, end, &number) || text != end)
        return false;
    *value = negative ? -magnitude(&number) : magnitude(&number);
    return isfinite(*value);
}

static hw_real_text with_digits(double value, int digits) {
    char local[64];
    hw_real_text real = {{0}};
    snprintf(local, sizeof local, "%.*g", digits, value);
    size_t length = 0;
    for (const char *at = local; *at; at++) {
        if (!isfinite(value) || strchr("0123456789e+-", *at))
            real.text[length++] = *at;
        else if (length > 0 && real.text[length - 1] != '.')
            real.text[length++] = '.';
    }
    return real;
}

hw_real_text hw_real(double value, int digits) {
    enum { ALWAYS_ENOUGH = 17 };
    if (digits > 0)
        return with_digits(value, digits < ALWAYS_ENOUGH ? digits : ALWAYS_ENOUGH);
    for (digits = EXACT_DIGITS; digits < ALWAYS_ENOUGH; digits++) {
        hw_real_text real = with_digits(value, digits);
        double back;
        if (hw_parse_real(real.text, strlen(real.text), &back) && back == value)
            return real;
    }
    return with_digits(value, ALWAYS_ENOUGH);
}
