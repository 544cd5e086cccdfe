/* A sum of doubles that is never rounded, and so has the same bits in any order of addition. It is
 * an integer in units of 2^-1074, the least double, wide enough for 2^64 terms of any size. */
#ifndef HW_STATS_WIDE_SUM_H
#define HW_STATS_WIDE_SUM_H

#include "base/bytes.h"
#include "base/random.h"

#include <assert.h>
#include <math.h>

#define HW_WIDE_SUM_WORDS 34

/* All zeros is 0. */
typedef struct hw_wide_sum {
    uint64_t words[HW_WIDE_SUM_WORDS]; /* the lowest first */
} hw_wide_sum;

/* Adds a term whose sign bit is clear. Infinity or NaN makes the sum's value infinite. */
static inline void hw_wide_sum_add(hw_wide_sum *sum, double term) {
    assert(!signbit(term));
    const uint64_t leading_one = UINT64_C(1) << 52;
    uint64_t bits = hw_real_bits(term), exponent = bits / leading_one;
    /* The term is `significand` << `shift` units. A subnormal one has no leading 1. */
    uint64_t significand = bits % leading_one + (exponent > 0 ? leading_one : 0);
    uint64_t shift = exponent > 0 ? exponent - 1 : 0;
    hw_uint128 carry = (hw_uint128)significand << shift % 64;
    for (size_t word = shift / 64; carry != 0 && word < HW_WIDE_SUM_WORDS; word++, carry >>= 64) {
        carry += sum->words[word];
        sum->words[word] = (uint64_t)carry;
    }
}

/* Returns the sum, rounded to within a few units in a double's last place. */
static inline double hw_wide_sum_value(const hw_wide_sum *sum) {
    double value = 0;
    for (int word = 0; word < HW_WIDE_SUM_WORDS; word++) {
        if (sum->words[word] != 0)
            value += ldexp((double)sum->words[word], 64 * word - 1074);
    }
    return value;
}

#endif
