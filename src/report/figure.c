/* Gathers a figure's points, and writes them as a table with a row for each. */
#include "report/figure.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

static bool is_taken(const hw_html *html, const char *name) {
    char *path = hw_format(html->context, "%s/%s.gp", html->directory, name);
    bool taken = path && access(path, F_OK) == 0;
    hw_free(html->context, path);
    return taken;
}

void hw_figure_name(hw_figure *figure, const char *format, ...) {
    char text[sizeof figure->name - sizeof "-4294967295"];
    HW_FORMAT_INTO(text, format);
    char *end = figure->name;
    for (const char *at = text; *at; at++) {
        if (*at >= 'A' && *at <= 'Z')
            *end++ = (char)(*at - 'A' + 'a');
        else if ((*at >= 'a' && *at <= 'z') || (*at >= '0' && *at <= '9'))
            *end++ = *at;
        else if (end > figure->name && end[-1] != '-')
            *end++ = '-';
    }
    end -= end > figure->name && end[-1] == '-';
    *end = '\0';
    for (unsigned number = 2; is_taken(figure->html, figure->name); number++)
        (void)snprintf(end, sizeof "-4294967295", "-%u", number);
}

void hw_figure_title(hw_figure *figure, const char *format, ...) {
    HW_FORMAT_INTO(figure->title, format);
}

static void drop_empty_series(hw_figure *figure) {
    size_t count = figure->series_count;
    if (count > 0 && figure->point_count == (count > 1 ? figure->series[count - 2].end : 0))
        figure->series_count--;
}

/* Colours are given out in order of first use. Once they run out, subjects share them. */
static size_t colour_of(hw_html *html, const char *subject) {
    uint64_t hash = XXH3_64bits(subject, strlen(subject));
    for (size_t colour = 0; colour < html->colours; colour++) {
        if (html->coloured[colour] == hash)
            return colour;
    }
    if (html->colours == HW_REPORT_COLOURS)
        return hash % HW_REPORT_COLOURS;
    html->coloured[html->colours] = hash;
    return html->colours++;
}

void hw_figure_series(hw_figure *figure, hw_series_style style, const char *label,
                      const char *subject) {
    drop_empty_series(figure);
    if (figure->series_count == HW_FIGURE_SERIES) {
        (void)hw_fail(figure->html->context, HW_ERROR_USAGE, "a figure has too many series");
        return;
    }
    hw_series *series = &figure->series[figure->series_count++];
    *series = (hw_series){.style = style, .end = figure->point_count};
    if (style != HW_SERIES_TRUTH)
        series->colour = colour_of(figure->html, subject);
    hw_ellipsize(series->label, sizeof series->label, label);
}

void hw_figure_add(hw_figure *figure, hw_figure_point point) {
    if (!hw_fits_axis(&figure->x, point.x) || !hw_fits_axis(&figure->y, point.y))
        return;
    if (hw_grow(figure->html->context, &figure->points, &figure->point_capacity,
                figure->point_count + 1, sizeof point) != HW_OK)
        return;
    hw_series *series = &figure->series[figure->series_count - 1];
    if (series->style != HW_SERIES_BARS && series->style != HW_SERIES_BAND &&
        series->style != HW_SERIES_COLUMNS)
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
