/* Results: building them, reading them, and writing them in the three styles. */
#include "support.h"

#include "output/result.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const columns[] = {"key", "count", "share", NULL};

static char *written(sandbox *sandbox, const hw_result *result, hw_style style) {
    const char *path = sandbox_write_text(sandbox, "written", "");
    int file = open(path, O_WRONLY | O_CLOEXEC);
    assert_ok(sandbox->context, hw_result_write(result, style, file));
    close(file);
    return read_whole_file(path, NULL);
}

static void assert_written(sandbox *sandbox, const hw_result *result, hw_style style,
                           const char *expected) {
    char *text = written(sandbox, result, style);
    assert_string_equal(text, expected);
    free(text);
}

static void add_row(hw_result *result, const char *key, uint64_t count, double share) {
    hw_result_add_text(result, key);
    hw_result_add_count(result, count);
    hw_result_add_real(result, share);
}

static void tables_line_up_and_keep_text_as_text(void **state) {
    sandbox *sandbox = *state;
    hw_result *result = hw_result_new(sandbox->context, columns);
    add_row(result, "caf\xc3\xa9", 7, 1.0 / 3);
    add_row(result, "a\tb\n\033\xff", 1234567, NAN);
    assert_written(sandbox, result, HW_STYLE_TSV,
                   "key\tcount\tshare\n"
                   "caf\xc3\xa9\t7\t0.3333333333333333\n"
                   "a\\tb\\n\\x1b\\xff\t1234567\t\n");
    assert_written(sandbox, result, HW_STYLE_ALIGNED,
                   "key               count     share\n"
                   "caf\xc3\xa9                  7  0.333333\n"
                   "a\\tb\\n\\x1b\\xff  1234567          \n");
    assert_near(hw_result_number(result, 1, "count"), 1234567, 0);
    assert_true(isnan(hw_result_number(result, 2, "count")));
    assert_null(hw_result_text(result, 0, "count"));
    hw_result_free(result);
}

static void no_cell_opens_a_quote_or_a_formula(void **state) {
    static const char *const cells[][2] = {{"\"12 inch", "\\x2212 inch"},
                                           {"12\" a=b", "12\" a=b"},
                                           {"=1+1", "\\x3d1+1"},
                                           {"+A1", "\\x2bA1"},
                                           {"-1-1", "\\x2d1-1"},
                                           {"@user", "\\x40user"},
                                           {"-", "\\x2d"},
                                           {"  =A1", "  \\x3dA1"},
                                           {"-1.5e3", "-1.5e3"},
                                           {"+7", "+7"},
                                           {"\\x3d", "\\\\x3d"}};
    sandbox *sandbox = *state;
    for (size_t i = 0; i < HW_COUNT(cells); i++) {
        char expected[64];
        (void)snprintf(expected, sizeof expected, "key\tcount\tshare\n%s\t1\t-0.5\n", cells[i][1]);
        hw_result *result = hw_result_new(sandbox->context, columns);
        add_row(result, cells[i][0], 1, -0.5);
        assert_written(sandbox, result, HW_STYLE_TSV, expected);
        hw_result_free(result);
    }
    hw_result *result = hw_result_new(sandbox->context, NULL);
    hw_result_set_text(result, "@name", "=A1");
    assert_written(sandbox, result, HW_STYLE_TSV, "\\x40name\t\\x3dA1\n");
    assert_written(sandbox, result, HW_STYLE_ALIGNED, "@name  =A1\n");
    assert_written(sandbox, result, HW_STYLE_JSON,
                   "{\n  \"@name\": \"=A1\",\n  \"warnings\": []\n}\n");
    hw_result_free(result);
}

static void jansson_reads_back_any_bytes(void **state) {
    sandbox *sandbox = *state;
    char bytes[256] = {0};
    for (size_t i = 1; i < sizeof bytes; i++)
        bytes[i - 1] = (char)i;
    hw_result *result = hw_result_new(sandbox->context, columns);
    add_row(result, bytes, 1, INFINITY);
    hw_result_set_text(result, "source.name", bytes);
    hw_result_warn(result, "%s", "\xed\xa0\x80 \xc2\x9b \xf0\x9f\x99\x82");
    char *text = written(sandbox, result, HW_STYLE_JSON);
    json_t *read = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    const char *key = "";
    const char *name = "";
    const char *warning = "";
    assert_int_equal(json_unpack(read, "{s:[{s:s,s:n}],s:{s:s},s:[s]}", "results", "key", &key,
                                 "share", "source", "name", &name, "warnings", &warning),
                     0);
    assert_memory_equal(key, bytes, 127);
    assert_int_equal(strlen(key), 127 + 128 * 3);
    assert_string_equal(name, key);
    assert_string_equal(warning, "\xef\xbf\xbd\xef\xbf\xbd\xef\xbf\xbd \xc2\x9b \xf0\x9f\x99\x82");
    json_decref(read);
    free(text);
    hw_result_free(result);
}

static void facts_nest_by_their_paths(void **state) {
    sandbox *sandbox = *state;
    hw_result *result = hw_result_new(sandbox->context, NULL);
    hw_result_set_count(result, "target.nodes", UINT64_MAX);
    hw_result_set_real(result, "target.mean", 0.1);
    hw_result_set_json(result, "sources", json_pack("[{s:b}]", "piped", 1));
    assert_int_equal(hw_result_fact_count(result, "target.nodes"), UINT64_MAX);
    assert_string_equal(hw_result_fact_text(result, "sources.0.piped"), "true");
    assert_true(isnan(hw_result_fact_number(result, "target.nodes.more")));
    assert_written(sandbox, result, HW_STYLE_TSV,
                   "target.nodes\t18446744073709551615\ntarget.mean\t0.1\nsources.0.piped\ttrue\n");
    hw_result_free(result);
}

static void a_long_table_fits_the_least_budget_and_an_endless_one_fails(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    hw_result *result = hw_result_new(context, columns);
    for (uint64_t row = 0; row < 500000; row++)
        add_row(result, "the same text in every row", row, 0.5);
    assert_int_equal(hw_result_rows(result), 500000);
    assert_near(hw_result_number(result, 499999, "count"), 499999, 0);
    for (uint64_t row = 0; row < 1000000; row++)
        add_row(result, "more", row, 0.5);
    hw_result *out = result;
    assert_fails(context, hw_result_finish(context, result, HW_OK, &out), HW_ERROR_MEMORY,
                 "budget");
    assert_null(out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(tables_line_up_and_keep_text_as_text),
        SANDBOX_TEST(no_cell_opens_a_quote_or_a_formula),
        SANDBOX_TEST(jansson_reads_back_any_bytes),
        SANDBOX_TEST(facts_nest_by_their_paths),
        SANDBOX_TEST(a_long_table_fits_the_least_budget_and_an_endless_one_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
