/* Names stay text in a page, a table and a picture; and a report survives a bad gnuplot. */
#include "support.h"

#include "experiments/figure.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each name, and how an SVG file spells it. */
static const char *const names[][2] = {
    {"`touch ran`", "`touch ran`"},           {"\"`touch ran`\"", "\"`touch ran`\""},
    {"\\\"; !touch ran", "\\\"; !touch ran"}, {"a\n!touch ran", "a !touch ran"},
    {"'@data' @data", "'@data' @data"},       {"a_b^c {/Bold d}~e", "a_b^c {/Bold d}~e"},
    {"100%s %n %g", "100%s %n %g"},           {"<script>&amp;", "&lt;script>&amp;amp;"},
    {"&#x0;", "&amp;\xe2\x81\xa0#x0;"},       {"\"a\tb\\", "\"a b\\"},
    {"时光网 \xff", "时光网 \xef\xbf\xbd"}};

static hw_page draw(scene *scene, const char *folder, const char *name) {
    hw_page page = {.context = scene->context,
                    .directory = scene_path(scene, "%s", folder),
                    .dataset = name,
                    .generated = true};
    assert_int_equal(mkdir(page.directory, 0777), 0);
    hw_page_open(&page, name);
    hw_page_say(&page, "%s", name);
    hw_page_table(&page, "table", (const char *const[]){"name", "count", NULL});
    hw_page_row(&page, (hw_page_cell[]){{.text = name}, {.number = 1234567}});
    hw_page_end_table(&page);

    hw_figure figure = {.page = &page, .x = {"place", name, false}, .y = {"share", name, true}};
    hw_figure_name(&figure, "plot");
    hw_figure_title(&figure, "%s", name);
    hw_figure_series(&figure, HW_MARK_CURVE, "stays empty");
    hw_figure_add(&figure, (hw_dot){.x = 1, .y = 0, .category = name});
    hw_figure_series(&figure, HW_MARK_BARS, name);
    hw_figure_add(&figure, (hw_dot){1, 0.5, 0, 0.75, name});
    hw_figure_add(&figure, (hw_dot){2, 0.25, 0.125, 0.5, "plain"});
    hw_figure_finish(&figure, name);
    assert_ok(scene->context, hw_page_close(&page));
    return page;
}

static size_t occurrences(const char *path, const char *words) {
    char *text = read_whole_file(path, NULL);
    size_t count = 0;
    for (const char *at = strstr(text, words); at; at = strstr(at + strlen(words), words))
        count++;
    free(text);
    return count;
}

static void names_are_drawn_as_they_are(void **state) {
    scene *scene = *state;
    for (size_t i = 0; i < HW_COUNT(names); i++) {
        char folder[] = {(char)('a' + i), '\0'};
        hw_page page = draw(scene, folder, names[i][0]);
        if (strstr(page.complaint, "could not be started"))
            skip();
        assert_string_equal(page.complaint, "");
        assert_int_equal(access(scene_path(scene, "%s/ran", folder), F_OK), -1);
        const char *picture = scene_path(scene, "%s/plot.svg", folder);
        /* The title, the dataset, both axes, a tic and the legend. */
        if (occurrences(picture, names[i][1]) < 6)
            fail_msg("%s is drawn %zu times", names[i][0], occurrences(picture, names[i][1]));
        assert_int_equal(occurrences(picture, "generated data"), 1);
        assert_int_equal(occurrences(picture, "stays empty"), 0);
    }
}

static void names_cannot_break_pages_or_tables(void **state) {
    scene *scene = *state;
    draw(scene, "report", "<i x=\"'\">&\t\n\\");
    const char *page = scene_path(scene, "report/index.html");
    assert_int_equal(occurrences(page, "<i x"), 0);
    assert_int_equal(occurrences(page, "&lt;i x=&quot;&#39;&quot;&gt;&amp;  \\"), 6);
    assert_int_equal(occurrences(page, "1,234,567"), 1);

    char *table = read_whole_file(scene_path(scene, "report/table.tsv"), NULL);
    assert_string_equal(table, "name\tcount\n<i x=\"'\">&\\t\\n\\\\\t1234567\n");
    free(table);
    assert_int_equal(occurrences(scene_path(scene, "report/plot.tsv"), "\n"), 3);
    assert_int_equal(occurrences(scene_path(scene, "report/plot.tsv"), "\t"), 3 * 6);
}

static void check_complaint(scene *scene, const char *folder, const char *words) {
    const char *usual = getenv("PATH");
    char *kept = strdup(usual ? usual : "");
    setenv("PATH", scene->directory, 1);
    hw_page page = draw(scene, folder, "name");
    setenv("PATH", kept, 1);
    free(kept);
    assert_non_null(strstr(page.complaint, words));
    assert_int_equal(occurrences(scene_path(scene, "%s/index.html", folder), words), 1);
    assert_int_equal(access(scene_path(scene, "%s/plot.gp", folder), F_OK), 0);
    assert_int_equal(access(scene_path(scene, "%s/plot.svg", folder), F_OK), -1);
}

static void a_missing_or_failing_gnuplot_costs_only_the_pictures(void **state) {
    scene *scene = *state;
    check_complaint(scene, "missing", "apt install gnuplot-nox");
    const char *program = scene_write_text(
        scene, "gnuplot", "#!/bin/sh\necho '<svg>'; echo out of ink >&2; exit 1\n");
    assert_int_equal(chmod(program, 0755), 0);
    check_complaint(scene, "failing", "out of ink");
    scene_write_text(scene, "gnuplot", "#!/bin/sh\necho '<svg>'\n");
    check_complaint(scene, "cut", "it gave no reason");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENE_TEST(names_are_drawn_as_they_are), SCENE_TEST(names_cannot_break_pages_or_tables),
        SCENE_TEST(a_missing_or_failing_gnuplot_costs_only_the_pictures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
