/* The allocator and its budget. */
#include "support.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static void blocks_are_zeroed_and_aligned(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    const size_t sizes[] = {0, 1, 63, 4096, 64 * HW_KIB - 1, 64 * HW_KIB, 4 * HW_MIB + 1};
    for (size_t i = 0; i < 2 * HW_COUNT(sizes); i++) {
        size_t size = sizes[i / 2];
        char *block = hw_alloc(context, size, 1);
        assert_non_null(block);
        assert_int_equal((uintptr_t)block % (size >= 64 * HW_KIB ? 4096 : 64), 0);
        assert_true(size == 0 || (block[0] == 0 && memcmp(block, block + 1, size - 1) == 0));
        memset(block, 0xff, size);
        hw_free(context, block);
    }
}

static void what_is_left_can_be_had_in_pieces_and_no_more(void **state) {
    enum { PIECES = 16 };
    hw_context *context = ((sandbox *)*state)->context;
    assert_ok(context, hw_context_set_memory(context, 48 * HW_MIB));
    assert_ok(context, hw_context_set_threads(context, 2));
    size_t left = hw_memory_left(context);
    assert_in_range(left, 36 * HW_MIB, 44 * HW_MIB);
    void *pieces[PIECES];
    for (size_t i = 0; i < PIECES; i++) {
        pieces[i] = hw_alloc(context, left / PIECES, 1);
        assert_non_null(pieces[i]);
    }
    assert_null(hw_alloc(context, 4 * HW_MIB, 1));
    assert_fails(context, hw_check(context), HW_ERROR_MEMORY, "budget of 48M");
    for (size_t i = 0; i < PIECES; i++)
        hw_free(context, pieces[i]);
    assert_int_equal(hw_memory_left(context), left);
}

static void the_budget_that_a_refusal_names_is_enough(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    for (unsigned threads = 1; threads <= 1024; threads *= 4) {
        assert_ok(context, hw_context_set_threads(context, threads));
        assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
        assert_fails(context, hw_memory_require(context, 900 * HW_MIB, "the index"),
                     HW_ERROR_MEMORY, "the index does not fit");
        const char *advice = strstr(hw_context_error(context), "--memory ");
        assert_non_null(advice);
        uint64_t named = strtoull(advice + strlen("--memory "), NULL, 10);
        assert_ok(context, hw_context_set_memory(context, named * HW_MIB));
        assert_ok(context, hw_memory_require(context, 900 * HW_MIB, "the index"));
    }
}

static void overflowing_sizes_are_refused(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    assert_null(hw_alloc(context, SIZE_MAX / 2 + 2, 2));
    assert_null(hw_alloc(context, SIZE_MAX - 8, 1));
    assert_int_equal(hw_memory_charge(context, SIZE_MAX), HW_ERROR_MEMORY);
}

static void growth_keeps_content_and_failure_keeps_the_array(void **state) {
    enum { COUNT = 50000 };
    hw_context *context = ((sandbox *)*state)->context;
    uint32_t *array = NULL;
    size_t capacity = 0;
    for (uint32_t i = 0; i < COUNT; i++) {
        assert_ok(context, hw_grow(context, &array, &capacity, i + 1, sizeof *array));
        assert_int_equal(array[i], 0);
        array[i] = i;
    }
    assert_int_equal(hw_grow(context, &array, &capacity, SIZE_MAX / 16, sizeof *array),
                     HW_ERROR_MEMORY);
    assert_int_equal(capacity, 65536);
    for (uint32_t i = 0; i < COUNT; i++)
        assert_int_equal(array[i], i);
    hw_free(context, array);
}

static void a_scratch_block_serves_again_until_its_room_is_needed(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    const size_t left = hw_memory_left(context);
    for (int round = 0; round < 2; round++) {
        char *block = hw_scratch_alloc(context, 1, HW_MIB);
        assert_non_null(block);
        assert_true(hw_memory_left(context) < left - HW_MIB);
        block[HW_MIB - 1] = 1;
        hw_scratch_free(context, block);
        assert_int_equal(hw_memory_left(context), left);
        assert_null(context->spares[1]);
    }
    void *all = hw_alloc(context, left, 1);
    assert_true(all && !context->spares[0]);
    hw_free(context, all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(a_scratch_block_serves_again_until_its_room_is_needed),
        SANDBOX_TEST(blocks_are_zeroed_and_aligned),
        SANDBOX_TEST(what_is_left_can_be_had_in_pieces_and_no_more),
        SANDBOX_TEST(the_budget_that_a_refusal_names_is_enough),
        SANDBOX_TEST(overflowing_sizes_are_refused),
        SANDBOX_TEST(growth_keeps_content_and_failure_keeps_the_array),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
