/* Packed blocks of every width, and temporary space coming back. */
#include "base/bitpack.h"
#include "base/random.h"
#include "base/spill.h"
#include "support/support.h"

#include <fcntl.h>
#include <sys/stat.h>

static void packs_only_the_bits_that_vary(void **state) {
    (void)state;
    enum { COUNT = 200 };
    hw_random random = hw_random_stream(1, 0);
    for (unsigned width = 0; width <= 64; width++) {
        uint64_t values[2 * COUNT] = {0};
        uint64_t back[COUNT];
        uint8_t block[HW_PACK_HEADER + sizeof back + HW_PACK_SLACK] = {0};
        for (size_t i = 0; i < COUNT; i++)
            values[2 * i] = HW_GOLDEN ^ (width ? hw_random_bits(&random) >> (64 - width) : 0);
        size_t size = hw_pack(values, 2, COUNT, hw_spread_of(values, 2, COUNT), block);
        assert_int_equal(size, HW_PACK_HEADER + COUNT / 8 * (width > 56 ? 64 : width));
        assert_int_equal(hw_unpack(block, back, 1, COUNT), size);
        for (size_t i = 0; i < COUNT; i++)
            assert_int_equal(back[i], values[2 * i]);
    }
}

static uint64_t bytes_held(const hw_spill *spill) {
    struct stat facts;
    assert_int_equal(fstat(spill->file, &facts), 0);
    return (uint64_t)facts.st_blocks * 512;
}

static void gives_space_back_when_it_is_scarce(void **state) {
    scene *scene = *state;
    static uint8_t data[HW_MIB];
    memset(data, 7, sizeof data);
    hw_spill spill;
    hw_spill_init(&spill, scene->context, scene->directory);
    assert_ok(scene->context, hw_spill_write(&spill, data, sizeof data, 0));
    if (fallocate(spill.file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, sizeof data, 1) != 0) {
        hw_spill_close(&spill);
        skip();
    }
    spill.written = UINT64_MAX; /* as if it dwarfed the disk */
    hw_spill_release(&spill, sizeof data - 2, 1);
    assert_true(bytes_held(&spill) < sizeof data / 4);
    assert_ok(scene->context, hw_spill_read(&spill, data, sizeof data, 0));
    assert_true(data[0] == 7 && data[sizeof data / 2] == 0 && data[sizeof data - 1] == 7);
    assert_fails(scene->context, hw_spill_read(&spill, data, 2, sizeof data - 1), HW_ERROR_IO,
                 "shorter");
    hw_spill_close(&spill);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(packs_only_the_bits_that_vary),
        SCENE_TEST(gives_space_back_when_it_is_scarce),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
