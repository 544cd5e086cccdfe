/* Counts and sizes as people write them. */
#include "support.h"

static void counts_are_exact_or_refused(void **state) {
    (void)state;
    static const struct {
        const char *text;
        uint64_t value;
    } counts[] = {
        {"0", 0},       {"007", 7},         {"2e6", 2000000}, {"1.1M", 1100000},
        {"2.5k", 2500}, {"3g", 3000000000}, {"1000.0", 1000}, {"18446744073709551615", UINT64_MAX}};
    static const char *const others[] = {
        "", "k", "-1", "1.5", "1T", "1 ", "0x10", "1e20", "nan", "1,000", "18446744073709551616"};
    uint64_t value;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        assert_true(hw_parse_count(counts[i].text, &value));
        assert_int_equal(value, counts[i].value);
    }
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_false(hw_parse_count(others[i], &value));
}

static void sizes_are_in_powers_of_1024(void **state) {
    (void)state;
    static const struct {
        const char *text;
        uint64_t bytes;
    } sizes[] = {{"1", 1},           {"9B", 9},         {"512KiB", 512 << 10},    {"48m", 48 << 20},
                 {"48MB", 48 << 20}, {".5Gi", 1 << 29}, {"2T", UINT64_C(2) << 40}};
    static const char *const others[] = {"",      "M",    "0",  "-1M",     "1e6",
                                         "1..5M", "48 M", "1P", "9999999T"};
    uint64_t bytes;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        assert_true(hw_parse_size(sizes[i].text, &bytes));
        assert_int_equal(bytes, sizes[i].bytes);
    }
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_false(hw_parse_size(others[i], &bytes));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(counts_are_exact_or_refused),
                                       cmocka_unit_test(sizes_are_in_powers_of_1024)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
