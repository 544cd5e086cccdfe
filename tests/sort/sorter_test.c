/* The external sorter against qsort, in memory and spilling, on keys of every awkward shape. */
#include "base/memory.h"
#include "base/random.h"
#include "sort/sorter.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

typedef enum shape { UNIFORM, HUB, REPEATS, EQUAL, SCALES, DESCENDING, SHAPES } shape;

typedef struct expectation {
    const hw_pair *pairs;
    size_t count, seen;
    bool wrong;
} expectation;

static int compare_pairs(const void *left, const void *right) {
    const hw_pair *a = left;
    const hw_pair *b = right;
    if (a->major != b->major)
        return a->major < b->major ? -1 : 1;
    return (a->minor > b->minor) - (a->minor < b->minor);
}

static uint64_t draw(hw_random *random, shape kind, uint64_t bound, size_t index, bool major) {
    uint64_t bits = hw_random_bits(random);
    if (kind == EQUAL || (kind == HUB && major && bits % 16 != 0))
        bits = 12345;
    else if (kind == REPEATS)
        bits = hw_mix(bits % 5);
    else if (kind == SCALES)
        bits >>= hw_random_below(random, 64);
    else if (kind == DESCENDING)
        bits = UINT64_MAX - index;
    return bound == 0 ? bits : bits % bound;
}

static hw_status expect(void *self, const hw_pair *pairs, size_t count) {
    expectation *expected = self;
    expected->wrong = expected->wrong || expected->seen + count > expected->count ||
                      memcmp(pairs, expected->pairs + expected->seen, count * sizeof *pairs) != 0;
    expected->seen += count;
    return HW_OK;
}

static void check_sort(hw_context *context, const hw_sorter_options *options, shape kind,
                       size_t count, bool drain) {
    hw_random random = hw_random_stream(kind, count);
    hw_pair *pairs = calloc(count + 1, sizeof *pairs);
    assert_non_null(pairs);
    for (size_t i = 0; i < count; i++) {
        pairs[i].major = draw(&random, kind, options->major_bound, i, true);
        pairs[i].minor = draw(&random, kind, options->minor_bound, i, false);
    }
    /* With only its own share left, a sorter that overran it would fail. */
    size_t withheld = hw_memory_left(context) - options->memory;
    assert_ok(context, hw_memory_charge(context, withheld));
    hw_sorter *sorter = NULL;
    assert_ok(context, hw_sorter_new(context, options, &sorter));
    for (size_t done = 0, turn = 0; done < count; done += 3000, turn++)
        assert_ok(context, hw_sorter_add_on(sorter, (unsigned)(turn % hw_sorter_workers(sorter)),
                                            pairs + done, hw_min(3000, count - done)));

    qsort(pairs, count, sizeof *pairs, compare_pairs);
    expectation expected = {.pairs = pairs};
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || options->keep_equal ||
            compare_pairs(&pairs[i], &pairs[expected.count - 1]) != 0)
            pairs[expected.count++] = pairs[i];
    }
    if (drain)
        assert_ok(context, hw_sorter_drain(sorter, expect, &expected));
    for (size_t got = 1; !drain && got > 0;) {
        const hw_pair *sorted = NULL;
        assert_ok(context, hw_sorter_next(sorter, &sorted, &got));
        expect(&expected, sorted, got);
    }
    assert_false(expected.wrong);
    assert_int_equal(expected.seen, expected.count);
    hw_sorter_free(sorter);
    hw_memory_refund(context, withheld);
    free(pairs);
}

static const uint64_t bounds[][2] = {
    {100000, 100000}, {0, 0}, {UINT64_C(1) << 32, UINT64_C(1) << 32}, {3, 0}, {1, 1}};

static void sorts_small_inputs(void **state) {
    sandbox *sandbox = *state;
    const size_t counts[] = {0, 1, 2, 33, 1025, 5000};
    for (size_t b = 0; b < HW_COUNT(bounds); b++) {
        for (size_t c = 0; c < HW_COUNT(counts); c++) {
            hw_sorter_options options = {
                bounds[b][0],       bounds[b][1],          8 * HW_MIB,
                sandbox->directory, c % 2 ? counts[c] : 0, .keep_equal = c == 4};
            for (shape kind = 0; kind < SHAPES; kind++)
                check_sort(sandbox->context, &options, kind, counts[c], (b + c) % 2);
        }
    }
}

static void sorts_in_the_least_memory(void **state) {
    sandbox *sandbox = *state;
    const uint64_t guesses[] = {0, 10, 150000, UINT64_C(1) << 40};
    for (size_t b = 0; b < 4; b++) {
        for (shape kind = 0; kind < SHAPES; kind++) {
            hw_sorter_options options = {bounds[b][0],
                                         bounds[b][1],
                                         HW_SORTER_MIN_MEMORY,
                                         sandbox->directory,
                                         guesses[(b + kind) % 4],
                                         .keep_equal = (b + kind) % 3 == 0};
            check_sort(sandbox->context, &options, kind, 150000, kind % 2);
        }
    }
}

static void sorts_on_several_workers(void **state) {
    sandbox *sandbox = *state;
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 3));
    for (size_t b = 0; b < 2; b++) {
        hw_sorter_options options = {bounds[b][0], bounds[b][1], 18 * HW_MIB, sandbox->directory,
                                     .expected = 600000};
        check_sort(sandbox->context, &options, HUB, 600000, b == 0);
        check_sort(sandbox->context, &options, UNIFORM, 600000, b == 1);
    }
}

static hw_status refuse(void *self, const hw_pair *pairs, size_t count) {
    (void)count;
    return pairs[0].major < 1000 ? HW_OK : hw_fail(self, HW_ERROR_IO, "no more room");
}

static void a_failing_consumer_stops_every_worker(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    assert_ok(context, hw_context_set_threads(context, 4));
    hw_sorter_options options = {10000, 2, 64 * HW_MIB, NULL, .expected = 1 << 22};
    hw_sorter *sorter = NULL;
    assert_ok(context, hw_sorter_new(context, &options, &sorter));
    assert_true(hw_sorter_workers(sorter) > 1);
    for (uint64_t i = 0; i < 10000; i++)
        assert_ok(context, hw_sorter_add(sorter, &(hw_pair){i, 0}, 1));
    assert_fails(context, hw_sorter_drain(sorter, refuse, context), HW_ERROR_IO, "no more room");
    hw_sorter_free(sorter);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(sorts_small_inputs),
        SANDBOX_TEST(sorts_in_the_least_memory),
        SANDBOX_TEST(sorts_on_several_workers),
        SANDBOX_TEST(a_failing_consumer_stops_every_worker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
