/* Writes the small report, and searches its files. */
#include "small_report.h"

#include "report/figure.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

hw_html write_small_report(sandbox *sandbox, const char *folder, const char *name) {
    hw_html html = {.context = sandbox->context,
                    .directory = sandbox_path(sandbox, "%s", folder),
                    .dataset = name,
                    .generated = true};
    assert_int_equal(mkdir(html.directory, 0777), 0);
    hw_html_open(&html, name);
    hw_html_paragraph(&html, "%s", name);
    hw_html_table(&html, "table", (const char *const[]){"name", "count", NULL});
    hw_html_row(&html, (hw_html_cell[]){{.text = name}, {.number = 1234567}});
    hw_html_end_table(&html);

    hw_figure figure = {.html = &html, .x = {"place", name, false}, .y = {"share", name, true}};
    hw_figure_name(&figure, "plot");
    hw_figure_title(&figure, "%s", name);
    hw_figure_series(&figure, HW_SERIES_CURVE, "stays empty", "");
    hw_figure_add(&figure, (hw_figure_point){.x = 1, .y = 0, .category = name});
    hw_figure_series(&figure, HW_SERIES_BARS, name, name);
    hw_figure_add(&figure, (hw_figure_point){1, 0.5, 0, 0.75, name});
    hw_figure_add(&figure, (hw_figure_point){2, 0.25, 0.125, 0.5, "plain"});
    hw_figure_finish(&figure, name);
    assert_ok(sandbox->context, hw_html_close(&html));
    return html;
}

size_t occurrences(const char *path, const char *words) {
    char *text = read_whole_file(path, NULL);
    size_t count = 0;
    for (const char *at = strstr(text, words); at; at = strstr(at + strlen(words), words))
        count++;
    free(text);
    return count;
}
