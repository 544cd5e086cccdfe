/* A pseudo-random permutation of [0, count), computed instead of stored. */
#ifndef HW_GENERATE_SHUFFLE_H
#define HW_GENERATE_SHUFFLE_H

#include "base/bytes.h"
#include "base/random.h"

enum { HW_SHUFFLE_ROUNDS = 3 };

typedef struct hw_shuffle {
    uint64_t count, mask;
    unsigned bits;
    uint64_t factors[HW_SHUFFLE_ROUNDS], offsets[HW_SHUFFLE_ROUNDS];
} hw_shuffle;

/* Draws a permutation from `seed`. `count` is from 1 to 2^63. */
static inline hw_shuffle hw_shuffle_new(uint64_t count, hw_random *seed) {
    hw_shuffle shuffle = {.count = count, .bits = hw_bits_for(count)};
    shuffle.mask = (UINT64_C(1) << shuffle.bits) - 1;
    for (unsigned round = 0; round < HW_SHUFFLE_ROUNDS; round++) {
        shuffle.factors[round] = hw_random_bits(seed) | 1;
        shuffle.offsets[round] = hw_random_bits(seed);
    }
    return shuffle;
}

/* Permutes [0, mask]: an odd factor, an offset and a shifted xor can each be undone. */
static inline uint64_t hw_shuffle_bits(const hw_shuffle *shuffle, uint64_t value) {
    for (unsigned round = 0; round < HW_SHUFFLE_ROUNDS; round++) {
        value = (value * shuffle->factors[round] + shuffle->offsets[round]) & shuffle->mask;
        value ^= value >> (shuffle->bits + 1) / 2;
    }
    return value;
}

/* The image of `value`, which is below `count`. Cycle walking: hw_shuffle_bits is applied until the
 * result is in range, which takes under two steps on average. */
static inline uint64_t hw_shuffled(const hw_shuffle *shuffle, uint64_t value) {
    do
        value = hw_shuffle_bits(shuffle, value);
    while (value >= shuffle->count);
    return value;
}

#endif
