/* Names stay text in HTML and in tables, numbers read well, and a report survives a bad gnuplot. */
#include "small_report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void names_cannot_break_html_or_tables(void **state) {
    sandbox *sandbox = *state;
    write_small_report(sandbox, "report", "<i x=\"'\">&\t\n\\");
    const char *index = sandbox_path(sandbox, "report/index.html");
    assert_int_equal(occurrences(index, "<i x"), 0);
    assert_int_equal(occurrences(index, "&lt;i x=&quot;&#39;&quot;&gt;&amp;  \\"), 6);
    assert_int_equal(occurrences(index, "1,234,567"), 1);

    char *table = read_whole_file(sandbox_path(sandbox, "report/table.tsv"), NULL);
    assert_string_equal(table, "name\tcount\n<i x=\"'\">&\\t\\n\\\\\t1234567\n");
    free(table);
    assert_int_equal(occurrences(sandbox_path(sandbox, "report/plot.tsv"), "\n"), 3);
    assert_int_equal(occurrences(sandbox_path(sandbox, "report/plot.tsv"), "\t"), 3 * 6);
}

static void names_cannot_open_a_quote_or_a_formula(void **state) {
    sandbox *sandbox = *state;
    write_small_report(sandbox, "quote", "\"a");
    write_small_report(sandbox, "formula", "=A1\033");
    assert_int_equal(occurrences(sandbox_path(sandbox, "quote/table.tsv"), "\n\\x22a\t"), 1);
    assert_int_equal(occurrences(sandbox_path(sandbox, "quote/plot.tsv"), "\t\\x22a"), 3);
    assert_int_equal(occurrences(sandbox_path(sandbox, "formula/plot.tsv"), "\t\\x3dA1\\x1b"), 3);
}

static void check_gnuplot_error(sandbox *sandbox, const char *folder, const char *words) {
    const char *usual = getenv("PATH");
    char *kept = strdup(usual ? usual : "");
    setenv("PATH", sandbox->directory, 1);
    hw_html html = write_small_report(sandbox, folder, "name");
    setenv("PATH", kept, 1);
    free(kept);
    assert_non_null(strstr(html.gnuplot_error, words));
    assert_int_equal(occurrences(sandbox_path(sandbox, "%s/index.html", folder), words), 1);
    assert_int_equal(access(sandbox_path(sandbox, "%s/plot.gp", folder), F_OK), 0);
    assert_int_equal(access(sandbox_path(sandbox, "%s/plot.svg", folder), F_OK), -1);
}

static void a_missing_or_failing_gnuplot_costs_only_the_pictures(void **state) {
    sandbox *sandbox = *state;
    check_gnuplot_error(sandbox, "missing", "apt install gnuplot-nox");
    const char *program = sandbox_write_text(
        sandbox, "gnuplot", "#!/bin/sh\necho '<svg>'; echo out of ink >&2; exit 1\n");
    assert_int_equal(chmod(program, 0755), 0);
    check_gnuplot_error(sandbox, "failing", "out of ink");
    sandbox_write_text(sandbox, "gnuplot", "#!/bin/sh\necho '<svg>'\n");
    check_gnuplot_error(sandbox, "cut", "it gave no reason");
}

static void numbers_read_well(void **state) {
    (void)state;
    assert_string_equal(hw_short_number(1878127).text, "1,878,127");
    assert_string_equal(hw_short_number(99.96).text, "100");
    assert_string_equal(hw_short_number(0.05123).text, "0.0512");
    assert_string_equal(hw_number_within(4.02514, 0).text, "4.03");
    assert_string_equal(hw_number_within(4.02514, 0.02).text, "4.025");
    assert_string_equal(hw_number_within(5.001, 0.1).text, "5.00");
    assert_string_equal(hw_number_within(-0.06401, 0.03).text, "-0.0640");
    assert_string_equal(hw_number_within(7, 1).text, "7");
    assert_string_equal(hw_number_within(1985.437, 0.5).text, "1985.4");
    assert_string_equal(hw_number_within(727044.4, 9000).text, "727,044");
    assert_string_equal(hw_percent(0.1294).text, "13%");
    assert_string_equal(hw_percent(0.99993).text, "99.993%");
    assert_string_equal(hw_percent(-1e-7).text, "0%");
    assert_string_equal(hw_percent(2.5).text, "250%");
    assert_string_equal(hw_full_number(1e6).text, "1000000");
    assert_string_equal(hw_full_number(NAN).text, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_well), SANDBOX_TEST(names_cannot_break_html_or_tables),
        SANDBOX_TEST(names_cannot_open_a_quote_or_a_formula),
        SANDBOX_TEST(a_missing_or_failing_gnuplot_costs_only_the_pictures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
