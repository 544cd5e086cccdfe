/* In-memory radix sort. It splits on the most significant digit (MSD) until a range fits the
 * cache and has few varying bits left, then sorts that range from its least significant digit
 * (LSD) up. */
#include "sort/radix.h"

#include "base/common.h"

#define INSERTION_SORT_KEYS 32
#define CACHED_KEYS ((size_t)1 << 18)
#define SPLIT_BITS 8
#define RANGE_BITS 15 /* a split aims at ranges of 2^15 sort keys */
#define PASS_BITS 12
#define PASSES 3

hw_digit hw_leading_digit(const hw_bit_spread *spread, unsigned words, unsigned bits) {
    unsigned word = words == 2 && hw_bit_spread_bits(spread[0]) == 0;
    unsigned varying = hw_bit_spread_bits(spread[word]);
    unsigned taken = (unsigned)hw_min(bits, varying);
    return (hw_digit){word, varying - taken, (UINT64_C(1) << taken) - 1};
}

static void insertion_sort_words(uint64_t *keys, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t at = i;
        for (; at > 0 && keys[at - 1] > key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

static void insertion_sort_pairs(uint64_t *keys, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t high = keys[2 * i];
        uint64_t low = keys[2 * i + 1];
        uint64_t *at = keys + 2 * i;
        for (; at > keys && (at[-2] > high || (at[-2] == high && at[-1] > low)); at -= 2)
            memcpy(at, at - 2, 2 * sizeof *at);
        at[0] = high;
        at[1] = low;
    }
}

/* Not inlined, which keeps its counters out of the recursion's frames. */
__attribute__((noinline)) static uint64_t *sort_lsd(uint64_t *keys, uint64_t *scratch, size_t count,
                                                    unsigned varying) {
    unsigned bits = (varying + PASSES - 1) / PASSES;
    size_t digits = (size_t)1 << bits;
    uint64_t mask = digits - 1;
    uint32_t starts[PASSES][1 << PASS_BITS];
    for (unsigned pass = 0; pass < PASSES; pass++)
        memset(starts[pass], 0, digits * sizeof starts[0][0]);
    for (size_t i = 0; i < count; i++) {
        uint64_t key = keys[i];
        for (unsigned pass = 0; pass < PASSES; pass++, key >>= bits)
            starts[pass][key & mask]++;
    }
    for (unsigned pass = 0; pass < PASSES; pass++) {
        uint32_t *start = starts[pass];
        uint32_t total = 0;
        for (size_t digit = 0; digit < digits; digit++) {
            total += start[digit];
            start[digit] = total - start[digit];
        }
        for (size_t i = 0; i < count; i++)
            scratch[start[keys[i] >> pass * bits & mask]++] = keys[i];
        uint64_t *sorted = scratch;
        scratch = keys;
        keys = sorted;
    }
    return keys;
}

/* Recurses once for each digit, so at most 32 deep. */
// NOLINTNEXTLINE(misc-no-recursion)
static uint64_t *sort_msd(uint64_t *keys, uint64_t *scratch, size_t count, unsigned words,
                          hw_digit digit) {
    size_t ends[1 << SPLIT_BITS];
    memset(ends, 0, (digit.mask + 1) * sizeof ends[0]);
    for (size_t i = 0; i < count; i++)
        ends[keys[i * words + digit.word] >> digit.shift & digit.mask]++;
    for (size_t range = 0, total = 0; range <= digit.mask; range++) {
        total += ends[range];
        ends[range] = total - ends[range];
    }
    for (size_t i = 0; i < count; i++) {
        const uint64_t *key = keys + i * words;
        uint64_t *to = scratch + words * ends[key[digit.word] >> digit.shift & digit.mask]++;
        __builtin_prefetch(to + 16, 1);
        to[0] = key[0];
        to[words - 1] = key[words - 1];
    }
    for (size_t range = 0, first = 0; range <= digit.mask; first = ends[range++]) {
        size_t size = ends[range] - first;
        uint64_t *destination = keys + first * words;
        const uint64_t *sorted = hw_radix_sort(scratch + first * words, destination, size, words);
        if (sorted != destination && size > 0)
            memcpy(destination, sorted, size * words * sizeof *destination);
    }
    return keys;
}

// NOLINTNEXTLINE(misc-no-recursion)
uint64_t *hw_radix_sort(uint64_t *keys, uint64_t *scratch, size_t count, unsigned words) {
    if (count <= INSERTION_SORT_KEYS) {
        (words == 1 ? insertion_sort_words : insertion_sort_pairs)(keys, count);
        return keys;
    }
    hw_bit_spread spread[2] = {hw_bit_spread_of(keys, words, count)};
    if (words == 2)
        spread[1] = hw_bit_spread_of(keys + 1, words, count);
    unsigned size_bits = hw_bits_for(count);
    unsigned varying = hw_bit_spread_bits(spread[0]);
    unsigned bits = (unsigned)hw_min(SPLIT_BITS, size_bits - 2);
    if (words == 1 && varying > 0) {
        if (count <= CACHED_KEYS && varying <= PASSES * hw_min(PASS_BITS, size_bits))
            return sort_lsd(keys, scratch, count, varying);
        /* No finer than the passes need, since each range pays for its own counters. */
        unsigned excess = varying - (unsigned)hw_min(varying, PASSES * PASS_BITS);
        if (size_bits > RANGE_BITS && size_bits >= excess + PASS_BITS)
            bits = (unsigned)hw_min(bits, hw_max(size_bits - RANGE_BITS, excess));
    }
    hw_digit digit = hw_leading_digit(spread, words, bits);
    if (digit.mask == 0)
        return keys;
    return sort_msd(keys, scratch, count, words, digit);
}
