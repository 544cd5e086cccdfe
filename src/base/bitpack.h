/* Blocks of integers for temporary files: the high bits that a block shares are stored once. */
#ifndef HW_BASE_BITPACK_H
#define HW_BASE_BITPACK_H

#include "base/bytes.h"

/* Packing may write, and unpacking read, this far past a block. */
#define HW_PACK_SLACK 8
#define HW_PACK_HEADER 9

/* The bits that are set in some of the values, and those clear in some. Zeroed, it is empty. */
typedef struct hw_spread {
    uint64_t set, clear;
} hw_spread;

/* In each function the values lie `stride` words apart. */
hw_spread hw_spread_of(const uint64_t *values, size_t stride, size_t count);

/* How many low bits hold all the differences between the values. */
static inline unsigned hw_spread_bits(hw_spread spread) {
    uint64_t varying = spread.set & spread.clear;
    return varying == 0 ? 0 : 64 - (unsigned)__builtin_clzll(varying);
}

size_t hw_packed_size(hw_spread spread, size_t count);

/* Each returns the size of the block. */
size_t hw_pack(const uint64_t *values, size_t stride, size_t count, hw_spread spread,
               uint8_t *block);
size_t hw_unpack(const uint8_t *block, uint64_t *values, size_t stride, size_t count);

#endif
