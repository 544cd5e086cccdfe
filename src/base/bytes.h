/* Unaligned little-endian loads and stores, and fast conversion between integers and decimal
 * text. */
#ifndef HW_BASE_BYTES_H
#define HW_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "hopwalk needs a little-endian machine");

static inline uint64_t hw_load64(const void *at) {
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline uint16_t hw_load16(const void *at) {
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline void hw_store64(void *at, uint64_t value) {
    memcpy(at, &value, sizeof value);
}

static inline void hw_store16(void *at, uint16_t value) {
    memcpy(at, &value, sizeof value);
}

/* A double's IEEE 754 bits, as a cell stores them. hw_bits_real is the inverse. */
static inline uint64_t hw_real_bits(double value) {
    return hw_load64(&value);
}

static inline double hw_bits_real(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The bits that hold any value below `bound`; at least 1. */
static inline unsigned hw_bits_for(uint64_t bound) {
    return bound <= 2 ? 1 : 64 - (unsigned)__builtin_clzll(bound - 1);
}

/* The eight digits of `value` < 10^8, one in each byte, the most significant at the lowest. */
static inline uint64_t hw_eight_digits(uint64_t value) {
    uint64_t fours = value / 10000 | value % 10000 << 32;
    uint64_t high = (fours * 10486 >> 20) & UINT64_C(0x0000007f0000007f);
    uint64_t pairs = high | (fours - high * 100) << 16;
    uint64_t tens = (pairs * 103 >> 10) & UINT64_C(0x000f000f000f000f);
    return tens | (pairs - tens * 10) << 8;
}

/* The bytes that hw_put_decimal may overwrite, however short the number. */
#define HW_DECIMAL_ROOM 24

/* Writes `value` with no terminator, and returns the end. */
static inline char *hw_put_decimal(char *at, uint64_t value) {
    const uint64_t zeros = UINT64_C(0x3030303030303030);
    uint64_t groups[2];
    unsigned count = 0;
    for (; value >= 100000000; value /= 100000000)
        groups[count++] = value % 100000000;
    uint64_t digits = hw_eight_digits(value);
    unsigned padding = (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
    hw_store64(at, (digits | zeros) >> padding * 8);
    for (at += 8 - padding; count > 0; at += 8)
        hw_store64(at, hw_eight_digits(groups[--count]) | zeros);
    return at;
}

/* Whether the text is an integer that hw_put_decimal would write the same way, below 10^18. */
static inline bool hw_parse_plain_integer(const char *text, size_t length, uint64_t *value) {
    if (length == 0 || length > 18 || (text[0] == '0' && length > 1))
        return false;
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        *value = *value * 10 + (uint64_t)(text[i] - '0');
    }
    return true;
}

#endif
