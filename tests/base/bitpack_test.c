/* Packed groups of every width have the expected size, and unpack to the same values. */
#include "base/bitpack.h"
#include "base/random.h"
#include "support/support.h"

static void packs_only_the_bits_that_vary(void **state) {
    (void)state;
    enum { COUNT = 200 };
    hw_random random = hw_random_stream(1, 0);
    for (unsigned width = 0; width <= 64; width++) {
        uint64_t values[2 * COUNT] = {0};
        uint64_t back[COUNT];
        uint8_t group[HW_PACK_HEADER + sizeof back + HW_PACK_SLACK] = {0};
        for (size_t i = 0; i < COUNT; i++)
            values[2 * i] = HW_GOLDEN ^ (width ? hw_random_bits(&random) >> (64 - width) : 0);
        size_t size = hw_pack(values, 2, COUNT, hw_bit_spread_of(values, 2, COUNT), group);
        assert_int_equal(size, HW_PACK_HEADER + COUNT / 8 * (width > 56 ? 64 : width));
        assert_int_equal(hw_unpack(group, back, 1, COUNT), size);
        for (size_t i = 0; i < COUNT; i++)
            assert_int_equal(back[i], values[2 * i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(packs_only_the_bits_that_vary)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
