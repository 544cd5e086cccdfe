/* gnuplot draws names as they are, and runs nothing in them. Skipped without gnuplot. */
#include "small_report.h"

#include <errno.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each name, and how an SVG file spells it. */
static const char *const names[][2] = {
    {"`touch ran`", "`touch ran`"},           {"\"`touch ran`\"", "\"`touch ran`\""},
    {"\\\"; !touch ran", "\\\"; !touch ran"}, {"a\n!touch ran", "a !touch ran"},
    {"'@data' @data", "'@data' @data"},       {"a_b^c {/Bold d}~e", "a_b^c {/Bold d}~e"},
    {"100%s %n %g", "100%s %n %g"},           {"<script>&amp;", "&lt;script>&amp;amp;"},
    {"&#x0;", "&amp;\xe2\x81\xa0#x0;"},       {"\"a\tb\\", "\"a b\\"},
    {"a]]>b]]]>", "a]]&#x3e;b]]]&#x3e;"},     {"时光网 \xff", "时光网 \xef\xbf\xbd"}};

static void names_are_drawn_as_they_are(void **state) {
    sandbox *sandbox = *state;
    for (size_t i = 0; i < HW_COUNT(names); i++) {
        char folder[] = {(char)('a' + i), '\0'};
        hw_html html = write_small_report(sandbox, folder, names[i][0]);
        assert_string_equal(html.gnuplot_error, "");
        assert_int_equal(access(sandbox_path(sandbox, "%s/ran", folder), F_OK), -1);
        const char *svg = sandbox_path(sandbox, "%s/plot.svg", folder);
        /* The title, the dataset, both axes, a tic and the legend. */
        if (occurrences(svg, names[i][1]) < 6)
            fail_msg("%s is drawn %zu times", names[i][0], occurrences(svg, names[i][1]));
        assert_int_equal(occurrences(svg, "a]]>"), 0);
        assert_int_equal(occurrences(svg, "generated data"), 1);
        assert_int_equal(occurrences(svg, "stays empty"), 0);
    }
}

static bool has_gnuplot(void) {
    char *const arguments[] = {"gnuplot", "--version", NULL};
    pid_t child = 0;
    int error = posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ);
    if (!error)
        (void)waitpid(child, NULL, 0);
    return error != ENOENT;
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(names_are_drawn_as_they_are)};
    if (!has_gnuplot())
        skip_program("there is no gnuplot");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
