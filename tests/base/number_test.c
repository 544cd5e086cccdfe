/* Numbers as text, against the C library; and the random numbers, against their published values.
 */
#include "support.h"

#include "base/bytes.h"
#include "base/context.h"
#include "base/number.h"
#include "base/random.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void assert_parses_like_strtod(const char *text) {
    double value = 0;
    if (!hw_parse_real(text, strlen(text), &value) ||
        hw_real_bits(value) != hw_real_bits(strtod(text, NULL)))
        fail_msg("%s was read as %.17g", text, value);
}

static void reals_are_read_as_strtod_reads_them(void **state) {
    (void)state;
    const char *const texts[] = {"0",
                                 "-0",
                                 "+.5",
                                 "5.",
                                 "0.000",
                                 "9007199254740993",
                                 "1E+22",
                                 "1e23",
                                 "4.9e-324",
                                 "1e-999",
                                 "0e999999999999999999999"};
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        assert_parses_like_strtod(texts[i]);
    char text[2048];
    /* Halfway between two doubles, but for its last digit. */
    snprintf(text, sizeof text, "9007199254740993.%01500d", 1);
    assert_parses_like_strtod(text);
    hw_random random = hw_random_stream(1, 0);
    for (int i = 0; i < 20000; i++) {
        uint64_t whole = hw_random_bits(&random) >> (i % 64);
        snprintf(text, sizeof text, "%" PRIu64 ".%de%d", whole, i,
                 (int)hw_random_below(&random, 60) - 30);
        assert_parses_like_strtod(text);
    }
}

static void other_text_is_no_real(void **state) {
    (void)state;
    const char *const texts[] = {"",   "-",  ".",   "e5",  "1e",    "1e+",  "1,5",
                                 " 1", "1 ", "nan", "inf", "1e999", "0x10", "1.2.3"};
    double value;
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        assert_false(hw_parse_real(texts[i], strlen(texts[i]), &value));
}

static void written_reals_are_short_and_read_back(void **state) {
    (void)state;
    hw_real_text texts[] = {hw_real(0.1, 0), hw_real(1.0 / 3, 4), hw_real(-2e-7, 0)};
    assert_string_equal(texts[0].text, "0.1");
    assert_string_equal(texts[1].text, "0.3333");
    assert_string_equal(texts[2].text, "-2e-07");
    hw_random random = hw_random_stream(2, 0);
    for (int i = 0; i < 5000; i++) {
        double value = hw_bits_real(hw_random_bits(&random));
        hw_real_text real = hw_real(value, 0);
        assert_true(!isfinite(value) || strtod(real.text, NULL) == value);
    }
}

static void integers_are_written_as_printf_writes_them(void **state) {
    (void)state;
    hw_random random = hw_random_stream(3, 0);
    for (unsigned i = 0; i < 20000; i++) {
        uint64_t value = i == 0 ? UINT64_MAX : hw_random_bits(&random) >> (i % 64);
        char ours[HW_DECIMAL_ROOM + 1];
        char theirs[HW_DECIMAL_ROOM];
        *hw_put_decimal(ours, value) = '\0';
        snprintf(theirs, sizeof theirs, "%" PRIu64, value);
        assert_string_equal(ours, theirs);
    }
}

static void draws_are_splitmix64_and_unbiased(void **state) {
    (void)state;
    hw_random random = {0};
    assert_int_equal(hw_random_bits(&random), UINT64_C(0xe220a8397b1dcdaf));
    assert_int_equal(hw_random_bits(&random), UINT64_C(0x6e789e6aa1b965f4));
    /* With this bound, a plain multiplication makes multiples of three twice as likely. */
    enum { DRAWS = 60000 };
    double multiples = 0;
    for (int i = 0; i < DRAWS; i++)
        multiples += hw_random_below(&random, UINT64_C(3) << 62) % 3 == 0;
    assert_near(multiples / DRAWS, 1.0 / 3, 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reals_are_read_as_strtod_reads_them),
        cmocka_unit_test(other_text_is_no_real),
        cmocka_unit_test(written_reals_are_short_and_read_back),
        cmocka_unit_test(integers_are_written_as_printf_writes_them),
        cmocka_unit_test(draws_are_splitmix64_and_unbiased),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
