/* Packs and unpacks groups of integers. A group holds the high bits that its values share (8
 * bytes), the number of low bits that vary (1 byte), and then each value's low bits. */
#include "base/bitpack.h"

/* A wider value could span nine bytes, so it is stored whole. */
#define WIDEST_PACKED 56

static inline hw_bit_spread spread_of(const uint64_t *values, size_t stride, size_t count) {
    uint64_t some = 0;
    uint64_t all = UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        some |= values[i * stride];
        all &= values[i * stride];
    }
    return (hw_bit_spread){some, ~all};
}

/* With the stride known, the compiler can use vectors. */
hw_bit_spread hw_bit_spread_of(const uint64_t *values, size_t stride, size_t count) {
    return stride == 1 ? spread_of(values, 1, count) : spread_of(values, stride, count);
}

static unsigned width_of(hw_bit_spread spread) {
    unsigned bits = hw_bit_spread_bits(spread);
    return bits > WIDEST_PACKED ? 64 : bits;
}

static uint64_t mask_of(unsigned width) {
    return width == 64 ? UINT64_MAX : (UINT64_C(1) << width) - 1;
}

static size_t size_of(unsigned width, size_t count) {
    return HW_PACK_HEADER + (count * width + 7) / 8;
}

size_t hw_packed_size(hw_bit_spread spread, size_t count) {
    return size_of(width_of(spread), count);
}

size_t hw_pack(const uint64_t *values, size_t stride, size_t count, hw_bit_spread spread,
               uint8_t *group) {
    unsigned width = width_of(spread);
    uint64_t mask = mask_of(width);
    hw_store64(group, spread.set & ~mask);
    group[8] = (uint8_t)width;
    hw_put_bits(group + HW_PACK_HEADER, values, stride, count, width, mask);
    return size_of(width, count);
}

size_t hw_unpack(const uint8_t *group, uint64_t *values, size_t stride, size_t count) {
    uint64_t shared = hw_load64(group);
    unsigned width = group[8];
    uint64_t mask = mask_of(width);
    const uint8_t *bits = group + HW_PACK_HEADER;
    for (size_t i = 0, at = 0; i < count; i++, at += width)
        values[i * stride] = shared | (hw_load64(bits + at / 8) >> at % 8 & mask);
    return size_of(width, count);
}
