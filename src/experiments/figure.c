/* Gathers a figure's dots, and writes them as a table with a row for each. */
#include "experiments/figure.h"

#include "base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void hw_figure_name(hw_figure *figure, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(figure->name, sizeof figure->name, format, arguments);
    va_end(arguments);
}

void hw_figure_title(hw_figure *figure, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(figure->title, sizeof figure->title, format, arguments);
    va_end(arguments);
}

static void drop_empty_series(hw_figure *figure) {
    size_t count = figure->series_count;
    if (count > 0 && figure->dot_count == (count > 1 ? figure->series[count - 2].end : 0))
        figure->series_count--;
}

void hw_figure_series(hw_figure *figure, hw_mark mark, const char *label) {
    drop_empty_series(figure);
    if (figure->series_count == HW_FIGURE_SERIES) {
        (void)hw_fail(figure->page->context, HW_ERROR_USAGE, "a figure has too many series");
        return;
    }
    hw_series *series = &figure->series[figure->series_count++];
    *series = (hw_series){.mark = mark, .end = figure->dot_count};
    hw_shorten(series->label, sizeof series->label, label);
}

static bool has_place(const hw_axis *axis, double value) {
    return isfinite(value) && (!axis->logarithmic || value > 0);
}

void hw_figure_add(hw_figure *figure, hw_dot dot) {
    if (!has_place(&figure->x, dot.x) || !has_place(&figure->y, dot.y))
        return;
    if (hw_grow(figure->page->context, &figure->dots, &figure->dot_capacity, figure->dot_count + 1,
                sizeof dot) != HW_OK)
        return;
    hw_series *series = &figure->series[figure->series_count - 1];
    if (series->mark != HW_MARK_BARS && series->mark != HW_MARK_BAND)
        dot.low = dot.high = NAN;
    figure->dots[figure->dot_count++] = dot;
    series->end = figure->dot_count;
}

/* Text comes last in a row, where nothing in it can shift the columns that gnuplot reads. */
static void write_table(const hw_figure *figure, hw_document *table) {
    bool categories = figure->dots[0].category != NULL;
    hw_put(table, "series\t%s\t%s\tlow\thigh\tlabel%s\n", figure->x.column, figure->y.column,
           categories ? "\tkey" : "");
    for (size_t i = 0, series = 0; i < figure->dot_count; i++) {
        const hw_dot *dot = &figure->dots[i];
        if (i == figure->series[series].end)
            series++;
        hw_put(table, "%zu\t%s\t%s\t%s\t%s\t", series + 1, hw_in_full(dot->x).text,
               hw_in_full(dot->y).text, hw_in_full(dot->low).text, hw_in_full(dot->high).text);
        hw_put_text(table, HW_SYNTAX_TSV, figure->series[series].label);
        if (categories) {
            hw_put(table, "\t");
            hw_put_text(table, HW_SYNTAX_TSV, dot->category);
        }
        hw_put(table, "\n");
    }
}

void hw_figure_finish(hw_figure *figure, const char *caption) {
    hw_page *page = figure->page;
    drop_empty_series(figure);
    if (figure->dot_count == 0) {
        hw_page_say(page, "%s: there is nothing to plot on this dataset.", figure->title);
        return;
    }
    hw_document table = hw_document_open(page->context, page->directory, figure->name, "tsv");
    write_table(figure, &table);
    (void)hw_document_close(&table);

    hw_document script = hw_document_open(page->context, page->directory, figure->name, "gp");
    hw_figure_script(figure, &script);
    (void)hw_document_close(&script);

    hw_page_figure(page, figure->name, figure->title, caption);
    hw_free(page->context, figure->dots);
    figure->dots = NULL;
}
