/* Reads the numbers of an hw_array, which here may have 1, 2, 4 or 8 bytes and need not be aligned.
 */
#ifndef HW_READ_STREAM_ARRAY_NUMBERS_H
#define HW_READ_STREAM_ARRAY_NUMBERS_H

#include "base/weight.h"
#include "hopwalk.h"

/* Integers from here up are ids as text; see hw_parse_plain_integer. */
#define HW_PLAIN_INTEGER_BOUND UINT64_C(1000000000000000000)

static inline bool hw_is_number_type(hw_type type) {
    return type == HW_TYPE_COUNT || type == HW_TYPE_INTEGER || type == HW_TYPE_REAL;
}

/* Bit `index` of a bitmap that starts at the lowest bit of its first byte. */
static inline bool hw_bit_at(const void *bitmap, uint64_t index) {
    return ((const uint8_t *)bitmap)[index / 8] >> index % 8 & 1;
}

/* The bits of a value; one of HW_TYPE_INTEGER is extended with its sign. */
static inline uint64_t hw_array_bits(const hw_array *array, uint64_t row) {
    const char *at = (const char *)array->values + (ptrdiff_t)row * array->stride;
    if (array->item_size == 8)
        return hw_load64(at);
    uint32_t bits = (uint8_t)*at;
    if (array->item_size == 4)
        memcpy(&bits, at, 4);
    else if (array->item_size == 2)
        bits = hw_load16(at);
    uint64_t sign = (uint64_t)(array->type == HW_TYPE_INTEGER) << (8 * array->item_size - 1);
    return (bits ^ sign) - sign;
}

/* A value as the nearest double. */
static inline double hw_array_real(const hw_array *array, uint64_t row) {
    uint64_t bits = hw_array_bits(array, row);
    if (array->type != HW_TYPE_REAL)
        return array->type == HW_TYPE_COUNT ? (double)bits : (double)(int64_t)bits;
    if (array->item_size == 8)
        return hw_bits_real(bits);
    if (array->item_size == 4) {
        float value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(fraction + 1024, exponent - 25);
    if (exponent == 31)
        size = fraction ? NAN : INFINITY;
    return bits >> 15 ? -size : size;
}

/* From here up, a float of the array may have been rounded from another integer. */
static inline double hw_array_exact_bound(const hw_array *array) {
    return array->item_size == 8 ? 0x1p53 : array->item_size == 4 ? 0x1p24 : 0x1p11;
}

/* Whether the value is surely a whole number from 0 and below HW_PLAIN_INTEGER_BOUND. */
static inline bool hw_array_plain_integer(const hw_array *array, uint64_t row, uint64_t *value) {
    if (array->type != HW_TYPE_REAL)
        return (*value = hw_array_bits(array, row)) < HW_PLAIN_INTEGER_BOUND;
    double real = hw_array_real(array, row);
    if (!(real >= 0 && real < hw_array_exact_bound(array)))
        return false;
    *value = (uint64_t)(int64_t)real;
    return (double)(int64_t)*value == real;
}

/* Whether the value is a weight. */
static inline bool hw_array_weight(const hw_array *array, uint64_t row, hw_weight *weight) {
    double real = hw_array_real(array, row);
    if (hw_is_weight(real))
        *weight = hw_weight_of(real);
    return hw_is_weight(real);
}

/* The most that hw_put_array_number writes. */
#define HW_NUMBER_ROOM (HW_WEIGHT_ROOM + HW_DECIMAL_ROOM)

/* Writes the value, and returns its end. NaN is written as nothing, and a whole number has no
 * point, so that the id 7.0 is 7. */
char *hw_put_array_number(char *at, const hw_array *array, uint64_t row);

#endif
