/* What the report of an estimate makes of each kind of row, from tables written out here. */
#include "small_report.h"

#include "output/result.h"

#include <math.h>
#include <stdlib.h>

static hw_result *new_table(sandbox *sandbox, bool grouped) {
    static const char *const columns[][7] = {{"stat", "key", "estimate", "low", "high"},
                                             {"stat", "group", "key", "estimate", "low", "high"}};
    hw_result *table = hw_result_new(sandbox->context, columns[grouped]);
    hw_result_set_text(table, "stat", "several");
    hw_result_set_text(table, "method", "rw");
    return table;
}

/* The key is `text`, or else `number`: a count if it is whole. The interval is 1 either way. */
static void add_row(hw_result *table, const char *statistic, const char *group, const char *text,
                    double number, double estimate) {
    hw_result_add_text(table, statistic);
    if (group)
        hw_result_add_text(table, group);
    if (text)
        hw_result_add_text(table, text);
    else if (number == floor(number))
        hw_result_add_count(table, (uint64_t)number);
    else
        hw_result_add_real(table, number);
    hw_result_add_real(table, estimate);
    hw_result_add_real(table, estimate - 1);
    hw_result_add_real(table, estimate + 1);
}

static void plot(sandbox *sandbox, hw_result *table) {
    hw_report_options options = {.size = sizeof options, .output = sandbox_path(sandbox, "out")};
    assert_ok(sandbox->context, hw_report_crawl(sandbox->context, table, &options, NULL));
    hw_result_free(table);
}

static size_t count_in(sandbox *sandbox, const char *file, const char *words) {
    return occurrences(sandbox_path(sandbox, "out/%s", file), words);
}

static void assert_file(sandbox *sandbox, const char *file, const char *expected) {
    char *text = read_whole_file(sandbox_path(sandbox, "out/%s", file), NULL);
    assert_string_equal(text, expected);
    free(text);
}

static void single_values_make_a_table_and_no_figure(void **state) {
    sandbox *sandbox = *state;
    hw_result *table = new_table(sandbox, false);
    add_row(table, "mean-degree", NULL, "mean-degree", 0, 7);
    add_row(table, "attr:age", NULL, "attr:age", 0, NAN);
    add_row(table, "degree", NULL, NULL, 4, 1);
    plot(sandbox, table);
    assert_file(sandbox, "values.tsv",
                "stat\tkey\testimate\tlow\thigh\nmean-degree\t\t7\t6\t8\nattr:age\t\t\t\t\n"
                "degree\t4\t1\t0\t2\n");
    assert_int_equal(count_in(sandbox, "index.html", "<figure>"), 0);
}

static void files_are_named_safely_and_apart(void **state) {
    static const char *const names[][2] = {{"attr:../A b", "attr-a-b.tsv"},
                                           {"attr:a_B", "attr-a-b-2.tsv"},
                                           {"attr:a b 2", "attr-a-b-2-2.tsv"},
                                           {"attr:时", "attr.tsv"},
                                           {"attr:光", "attr-2.tsv"}};
    sandbox *sandbox = *state;
    hw_result *table = new_table(sandbox, false);
    for (size_t i = 0; i < HW_COUNT(names); i++) {
        add_row(table, names[i][0], NULL, names[i][1], 0, 1);
        add_row(table, names[i][0], NULL, "other", 0, 2);
    }
    plot(sandbox, table);
    for (size_t i = 0; i < HW_COUNT(names); i++)
        assert_int_equal(count_in(sandbox, names[i][1], names[i][1]), 1);
}

static void groups_are_compared_and_keep_their_colours(void **state) {
    sandbox *sandbox = *state;
    hw_result *table = new_table(sandbox, true);
    add_row(table, "mean-degree", "a", "mean-degree", 0, 3);
    add_row(table, "mean-degree", "b", "mean-degree", 0, NAN);
    add_row(table, "mean-degree", "c", "mean-degree", 0, 5);
    add_row(table, "degree", "a", NULL, 3, 1);
    add_row(table, "degree", "c", NULL, 0, 1);
    add_row(table, "quantiles:age", "c", NULL, 0.5, 30);
    add_row(table, "quantiles:age", "c", NULL, 0.9, 60);
    plot(sandbox, table);
    assert_int_equal(count_in(sandbox, "values.tsv", "\n"), 6);
    assert_int_equal(count_in(sandbox, "values.tsv", "quantiles:age\tc\t0.9\t60\t59\t61\n"), 1);
    assert_file(sandbox, "mean-degree-by-group.tsv",
                "series\tplace\testimate\tlow\thigh\tlabel\tkey\n"
                "1\t1\t5\t4\t6\testimate with its 95% interval\tc\n"
                "1\t2\t3\t2\t4\testimate with its 95% interval\ta\n");
    assert_file(sandbox, "degree-by-group.tsv",
                "series\tdegree_plus_1\tshare\tlow\thigh\tlabel\n"
                "1\t4\t1\t0\t2\ta\n2\t1\t1\t0\t2\tc\n");
    assert_int_equal(count_in(sandbox, "degree-by-group.gp", "\"#009E73\" pt 8 ps 0.7 title \"c\""),
                     1);
    assert_int_equal(count_in(sandbox, "quantiles-age-by-group.gp", "\"#009E73\" title \"c\""), 1);
    assert_int_equal(count_in(sandbox, "quantiles-age-by-group.gp", "logscale"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(single_values_make_a_table_and_no_figure),
                                       SANDBOX_TEST(files_are_named_safely_and_apart),
                                       SANDBOX_TEST(groups_are_compared_and_keep_their_colours)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
