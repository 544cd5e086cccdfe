/* Random numbers as a pure function of (seed, stream, draw): SplitMix64 (Steele, Lea and Flood,
 * 2014), with each stream starting at a hashed point of its cycle. */
#ifndef HW_BASE_RANDOM_H
#define HW_BASE_RANDOM_H

#include <stdint.h>

/* 2^64 divided by the golden ratio: SplitMix64's increment. */
#define HW_GOLDEN UINT64_C(0x9e3779b97f4a7c15)

__extension__ typedef unsigned __int128 hw_uint128;

typedef struct hw_random {
    uint64_t counter;
} hw_random;

/* A bijection in which every bit of the result depends on every bit of `x`. */
static inline uint64_t hw_mix(uint64_t x) {
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

/* The start of the seed's stream number `stream`. */
static inline hw_random hw_random_stream(uint64_t seed, uint64_t stream) {
    return (hw_random){hw_mix(hw_mix(seed + HW_GOLDEN) + stream * HW_GOLDEN)};
}

/* The same stream, `draws` further on. Each function below takes exactly one draw. */
static inline hw_random hw_random_skip(hw_random random, uint64_t draws) {
    return (hw_random){random.counter + draws * HW_GOLDEN};
}

/* 64 uniform bits. */
static inline uint64_t hw_random_bits(hw_random *random) {
    random->counter += HW_GOLDEN;
    return hw_mix(random->counter);
}

/* Makes random bits uniform on [0, bound), bound > 0, without modulo bias (Lemire, 2019). */
static inline uint64_t hw_bits_below(uint64_t bits, uint64_t bound) {
    hw_uint128 product = (hw_uint128)bits * bound;
    if (__builtin_expect((uint64_t)product < bound, 0)) {
        for (uint64_t retry = 1; (uint64_t)product < -bound % bound; retry++)
            product = (hw_uint128)hw_mix(bits + retry * HW_GOLDEN) * bound;
    }
    return (uint64_t)(product >> 64);
}

/* Uniform on [0, bound), for bound > 0. */
static inline uint64_t hw_random_below(hw_random *random, uint64_t bound) {
    return hw_bits_below(hw_random_bits(random), bound);
}

/* Uniform on [0, 1). */
static inline double hw_random_unit(hw_random *random) {
    return (double)(int64_t)(hw_random_bits(random) >> 11) * 0x1p-53;
}

#endif
