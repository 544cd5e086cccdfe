/* Writes index.html: one file with its own style sheet, which loads nothing but the figures. */
#include "report/html.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const char style_sheet[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:84rem;"
    "margin:2rem auto;padding:0 1.5rem}\n"
    "h1{font-size:1.7rem;margin-bottom:.3rem}h2{font-size:1.25rem;margin-top:2.2rem}\n"
    "p{max-width:52rem}a{color:#0060a0}\n"
    ".caution{background:#fff4dc;border-left:4px solid #e69f00;padding:.5rem .8rem}\n"
    ".table{overflow-x:auto;margin-bottom:1rem}table{border-collapse:collapse;font-size:.92rem}\n"
    "th,td{padding:.3rem .7rem;border-bottom:1px solid #ddd;text-align:left;vertical-align:top}\n"
    "th{border-bottom:2px solid #888}\n"
    ".number{text-align:right;font-variant-numeric:tabular-nums}\n"
    ".held,.failed,.open{font-weight:600;white-space:nowrap}\n"
    ".held{color:#0060a0}.failed{color:#b84600}.open{color:#666}\n"
    ".figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,32rem),1fr));"
    "gap:1.5rem}\n"
    ".panels{columns:24rem;column-gap:2.5rem;margin:1.5rem 0 .5rem}\n"
    ".panels section{break-inside:avoid;padding-bottom:1.4rem}.panels table{width:100%}\n"
    ".panels h2{font-size:1.05rem;color:#0060a0;margin:0;border-bottom:2px solid;"
    "overflow-wrap:anywhere}\n"
    ".panels td{padding:.3rem 0;overflow-wrap:anywhere}\n"
    ".panels .number{padding-left:.8rem;white-space:nowrap}b{font-weight:600}\n"
    "small{font-size:.78rem;font-weight:400;line-height:1.3;color:#666}td small{display:block}\n"
    ".levels td{border:0;padding:0}.levels td:first-child{width:9.5rem}\n"
    ".levels .number{padding-left:.3rem;width:10%}\n"
    "figure{margin:0}img{width:100%}figcaption,.files,.measured{font-size:.88rem;color:#555}\n";

static void put_element(hw_html *html, const char *tag, const char *attributes, const char *text) {
    hw_document_printf(&html->file, "<%s%s>", tag, attributes);
    hw_document_text(&html->file, HW_SYNTAX_HTML, text);
    hw_document_printf(&html->file, "</%s>\n", tag);
}

/* Neighbouring figures share a grid, which anything else ends. */
static void set_in_figures(hw_html *html, bool wanted) {
    if (wanted != html->in_figures)
        hw_document_printf(&html->file, "%s\n", wanted ? "<div class=\"figures\">" : "</div>");
    html->in_figures = wanted;
}

void hw_html_open(hw_html *html, const char *title) {
    html->file = hw_document_open(html->context, html->directory, "index", "html");
    hw_document_printf(&html->file,
                       "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width\">\n");
    put_element(html, "title", "", title);
    hw_document_printf(&html->file, "<style>\n%s</style>\n</head>\n<body>\n", style_sheet);
    put_element(html, "h1", "", title);
    if (html->generated)
        hw_html_warning(html, "Generated data. This graph was made by hopwalk generate: what "
                              "follows describes that model, not a real network.");
}

hw_status hw_html_close(hw_html *html) {
    set_in_figures(html, false);
    hw_document_printf(&html->file,
                       "<p class=\"files\">Written by hopwalk %s.</p>\n</body>\n</html>\n",
                       hw_version());
    return hw_document_close(&html->file);
}

void hw_html_heading(hw_html *html, const char *text) {
    set_in_figures(html, false);
    put_element(html, "h2", "", text);
}

void hw_html_paragraph(hw_html *html, const char *format, ...) {
    char text[4096];
    HW_FORMAT_INTO(text, format);
    set_in_figures(html, false);
    put_element(html, "p", "", text);
}

void hw_html_warning(hw_html *html, const char *format, ...) {
    char text[4096];
    HW_FORMAT_INTO(text, format);
    set_in_figures(html, false);
    put_element(html, "p", " class=\"caution\"", text);
}

void hw_html_link(hw_html *html, const char *name, const char *description) {
    set_in_figures(html, false);
    hw_document_printf(&html->file, "<p>");
    hw_document_text(&html->file, HW_SYNTAX_HTML, description);
    hw_document_printf(&html->file, ": <a href=\"%s.tsv\">%s.tsv</a></p>\n", name, name);
}

void hw_html_table(hw_html *html, const char *name, const char *const *columns) {
    hw_html_table_without(html, name, columns, NULL);
}

void hw_html_table_without(hw_html *html, const char *name, const char *const *columns,
                           const char *omitted) {
    html->omitted = SIZE_MAX;
    set_in_figures(html, false);
    html->table = hw_document_open(html->context, html->directory, name, "tsv");
    hw_document_printf(
        &html->file,
        "<div class=\"table\"><table>\n<caption class=\"files\" style=\"caption-side:bottom;"
        "text-align:left\"><a href=\"%s.tsv\">%s.tsv</a></caption>\n<tr>",
        name, name);
    for (html->columns = 0; columns[html->columns]; html->columns++) {
        if (columns[html->columns] == omitted) {
            html->omitted = html->columns;
            continue;
        }
        put_element(html, "th", "", columns[html->columns]);
        hw_document_printf(&html->table, "%s%s", html->columns ? "\t" : "", columns[html->columns]);
    }
    hw_document_printf(&html->file, "</tr>\n");
    hw_document_printf(&html->table, "\n");
}

void hw_html_row(hw_html *html, const hw_html_cell *cells) {
    hw_document_printf(&html->file, "<tr>");
    for (size_t i = 0; i < html->columns; i++) {
        if (i == html->omitted)
            continue;
        const hw_html_cell *cell = &cells[i];
        const char *style = cell->text ? cell->style : "number";
        char attributes[64] = "";
        if (style)
            (void)snprintf(attributes, sizeof attributes, " class=\"%s\"", style);
        hw_real_text brief = hw_number_within(cell->number, cell->error);
        hw_real_text whole = hw_full_number(cell->number);
        put_element(html, "td", attributes, cell->text ? cell->text : brief.text);
        hw_document_printf(&html->table, "%s", i ? "\t" : "");
        hw_document_text(&html->table, HW_SYNTAX_TSV, cell->text ? cell->text : whole.text);
    }
    hw_document_printf(&html->table, "\n");
    hw_document_printf(&html->file, "</tr>\n");
}

void hw_html_end_table(hw_html *html) {
    hw_document_printf(&html->file, "</table></div>\n");
    (void)hw_document_close(&html->table);
}

void hw_html_figure(hw_html *html, const char *name, const char *title, const char *caption) {
    char gnuplot_error[HW_GNUPLOT_ERROR_SIZE];
    if (hw_check(html->context) != HW_OK ||
        hw_gnuplot_run(html->context, html->directory, name, gnuplot_error) != HW_OK)
        return;
    if (gnuplot_error[0] && !html->gnuplot_error[0]) {
        (void)snprintf(html->gnuplot_error, sizeof html->gnuplot_error, "%s", gnuplot_error);
        hw_html_warning(html, "When this report was written, %s.", gnuplot_error);
    }
    /* The picture is named even when it is missing, so that it appears once it has been drawn. */
    set_in_figures(html, true);
    hw_document_printf(&html->file, "<figure><img src=\"%s.svg\" alt=\"", name);
    hw_document_text(&html->file, HW_SYNTAX_HTML, title);
    hw_document_printf(&html->file, "\">\n<figcaption>");
    hw_document_text(&html->file, HW_SYNTAX_HTML, caption);
    hw_document_printf(&html->file,
                       " <a href=\"%s.svg\">SVG</a> · <a href=\"%s.tsv\">table</a> · "
                       "<a href=\"%s.gp\">script</a></figcaption></figure>\n",
                       name, name, name);
}

static hw_status write_table(hw_context *context, const char *path, const hw_result *result) {
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot create %s", path);
    hw_status status = hw_result_write(result, HW_STYLE_TSV, file);
    if (status == HW_OK)
        return hw_sync_close(context, file, path);
    (void)close(file);
    return status;
}

void hw_html_result(hw_html *html, const hw_result *result) {
    char *path = hw_format(html->context, "%s/results.tsv", html->directory);
    if (path && hw_check(html->context) == HW_OK)
        (void)write_table(html->context, path, result);
    hw_free(html->context, path);
    for (size_t i = 0; hw_result_warning(result, i); i++)
        hw_html_warning(html, "%s", hw_result_warning(result, i));
    hw_html_link(html, "results", "Every number in full");
}
