/* Bit packing. In a packed group, the high bits that all the values share are stored
 * once. In every function, consecutive values lie `stride` words apart. */
#ifndef HW_BASE_BITPACK_H
#define HW_BASE_BITPACK_H

#include "base/bytes.h"

/* Packing may write, and unpacking read, this far past a group. */
#define HW_PACK_SLACK 8
#define HW_PACK_HEADER 9

/* Writes `value & mask` for each value as `width` bits, lowest bit first, and may overwrite
 * HW_PACK_SLACK bytes more. `width` is at most 56, or exactly 64; a masked value must fit it. */
static inline void hw_put_bits(uint8_t *at, const uint64_t *values, size_t stride, size_t count,
                               unsigned width, uint64_t mask) {
    uint64_t pending = 0;
    unsigned filled = 0;
    for (size_t i = 0; i < count && width == 64; i++)
        hw_store64(at + 8 * i, values[i * stride]);
    for (size_t i = 0; i < count && width < 64; i++) {
        pending |= (values[i * stride] & mask) << filled;
        hw_store64(at, pending);
        filled += width;
        at += filled / 8;
        pending >>= filled & ~7U;
        filled %= 8;
    }
}

/* Which bits vary among some values: those set in at least one, and those clear in at least one.
 * All zero for no values. */
typedef struct hw_bit_spread {
    uint64_t set, clear;
} hw_bit_spread;

/* The spread of `count` values. */
hw_bit_spread hw_bit_spread_of(const uint64_t *values, size_t stride, size_t count);

/* How many low bits hold all the differences between the values. */
static inline unsigned hw_bit_spread_bits(hw_bit_spread spread) {
    uint64_t varying = spread.set & spread.clear;
    return varying == 0 ? 0 : 64 - (unsigned)__builtin_clzll(varying);
}

/* The bytes that hw_pack takes for `count` values with this spread, without the slack. */
size_t hw_packed_size(hw_bit_spread spread, size_t count);

/* Packs values whose spread is `spread` into `group`, and returns the group's size. */
size_t hw_pack(const uint64_t *values, size_t stride, size_t count, hw_bit_spread spread,
               uint8_t *group);
/* Unpacks a group that was packed with the same `count`, and returns its size. */
size_t hw_unpack(const uint8_t *group, uint64_t *values, size_t stride, size_t count);

#endif
