/* Gathers a figure's points, and writes them as a table with a row for each. */
#include "report/figure.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

void hw_figure_name(hw_figure *figure, const char *format, ...) {
    HW_FORMAT_INTO(figure->name, format);
}

void hw_figure_title(hw_figure *figure, const char *format, ...) {
    HW_FORMAT_INTO(figure->title, format);
}

static void drop_empty_series(hw_figure *figure) {
    size_t count = figure->series_count;
    if (count > 0 && figure->point_count == (count > 1 ? figure->series[count - 2].end : 0))
        figure->series_count--;
}

void hw_figure_series(hw_figure *figure, hw_series_style style, const char *label) {
    drop_empty_series(figure);
    if (figure->series_count == HW_FIGURE_SERIES) {
        (void)hw_fail(figure->html->context, HW_ERROR_USAGE, "a figure has too many series");
        return;
    }
    hw_series *series = &figure->series[figure->series_count++];
    *series = (hw_series){.style = style, .end = figure->point_count};
    hw_ellipsize(series->label, sizeof series->label, label);
}

void hw_figure_add(hw_figure *figure, hw_figure_point point) {
    if (!hw_fits_axis(&figure->x, point.x) || !hw_fits_axis(&figure->y, point.y))
        return;
    if (hw_grow(figure->html->context, &figure->points, &figure->point_capacity,
                figure->point_count + 1, sizeof point) != HW_OK)
        return;
    hw_series *series = &figure->series[figure->series_count - 1];
    if (series->style != HW_SERIES_BARS && series->style != HW_SERIES_BAND)
        point.low = point.high = NAN;
    figure->points[figure->point_count++] = point;
    series->end = figure->point_count;
}

/* Text comes last in a row, where nothing in it can shift the columns that gnuplot reads. */
static void write_table(const hw_figure *figure, hw_document *table) {
    bool categories = figure->points[0].category != NULL;
    hw_document_printf(table, "series\t%s\t%s\tlow\thigh\tlabel%s\n", figure->x.column,
                       figure->y.column, categories ? "\tkey" : "");
    for (size_t i = 0, series = 0; i < figure->point_count; i++) {
        const hw_figure_point *point = &figure->points[i];
        if (i == figure->series[series].end)
            series++;
        hw_document_printf(table, "%zu\t%s\t%s\t%s\t%s\t", series + 1,
                           hw_full_number(point->x).text, hw_full_number(point->y).text,
                           hw_full_number(point->low).text, hw_full_number(point->high).text);
        hw_document_text(table, HW_SYNTAX_TSV, figure->series[series].label);
        if (categories) {
            hw_document_printf(table, "\t");
            hw_document_text(table, HW_SYNTAX_TSV, point->category);
        }
        hw_document_printf(table, "\n");
    }
}

void hw_figure_finish(hw_figure *figure, const char *caption) {
    hw_html *html = figure->html;
    drop_empty_series(figure);
    if (figure->point_count == 0) {
        hw_html_paragraph(html, "%s: there is nothing to plot on this dataset.", figure->title);
        return;
    }
    hw_document table = hw_document_open(html->context, html->directory, figure->name, "tsv");
    write_table(figure, &table);
    (void)hw_document_close(&table);

    hw_document script = hw_document_open(html->context, html->directory, figure->name, "gp");
    hw_gnuplot_script(figure, &script);
    (void)hw_document_close(&script);

    hw_html_figure(html, figure->name, figure->title, caption);
    hw_free(html->context, figure->points);
    figure->points = NULL;
}

bool hw_is_cumulative(const char *statistic) {
    const char *ending = strrchr(statistic, '-');
    return ending && strcmp(ending, "-ccdf") == 0 && !strchr(statistic, ':');
}

void hw_degree_axes(hw_figure *figure, const char *statistic, bool shifted) {
    static const char *const labels[][2] = {
        {"degree", "degree + 1"}, {"in-degree", "in-degree + 1"}, {"out-degree", "out-degree + 1"}};
    size_t kind = HW_COUNT(labels) - 1;
    while (kind > 0 && strncmp(statistic, labels[kind][0], strlen(labels[kind][0])) != 0)
        kind--;
    figure->x = (hw_axis){shifted ? "degree_plus_1" : "degree", labels[kind][shifted], true};
    figure->y = (hw_axis){"share", hw_is_cumulative(statistic) ? "CCDF" : "PDF", true};
}

size_t hw_largest_rows(const hw_result *result, size_t first, size_t count, const char *column,
                       size_t rows[HW_FIGURE_CATEGORIES]) {
    size_t kept = 0;
    for (size_t row = first; row < first + count; row++) {
        double value = hw_result_number(result, row, column);
        size_t position = kept;
        for (; position > 0 && value > hw_result_number(result, rows[position - 1], column);
             position--) {
            if (position < HW_FIGURE_CATEGORIES)
                rows[position] = rows[position - 1];
        }
        if (position < HW_FIGURE_CATEGORIES)
            rows[position] = row;
        kept += kept < HW_FIGURE_CATEGORIES;
    }
    return kept;
}
