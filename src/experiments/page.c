/* Writes index.html: one file with its own style sheet, which loads nothing but the figures. */
#include "experiments/page.h"

#include <stdarg.h>
#include <stdio.h>

static const char style_sheet[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:84rem;"
    "margin:2rem auto;padding:0 1.5rem}\n"
    "h1{font-size:1.7rem;margin-bottom:.3rem}h2{font-size:1.25rem;margin-top:2.2rem}\n"
    "p{max-width:52rem}a{color:#0060a0}\n"
    ".caution{background:#fff4dc;border-left:4px solid #e69f00;padding:.5rem .8rem}\n"
    ".table{overflow-x:auto}table{border-collapse:collapse;font-size:.92rem}\n"
    "th,td{padding:.3rem .7rem;border-bottom:1px solid #ddd;text-align:left;vertical-align:top}\n"
    "th{border-bottom:2px solid #888}\n"
    ".number{text-align:right;font-variant-numeric:tabular-nums}\n"
    ".held,.failed,.open{font-weight:600;white-space:nowrap}\n"
    ".held{color:#0060a0}.failed{color:#b84600}.open{color:#666}\n"
    ".figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,32rem),1fr));"
    "gap:1.5rem}\n"
    "figure{margin:0}img{width:100%}figcaption,.files,.measured{font-size:.88rem;color:#555}\n";

static void put_element(hw_page *page, const char *tag, const char *attributes, const char *text) {
    hw_put(&page->html, "<%s%s>", tag, attributes);
    hw_put_text(&page->html, HW_SYNTAX_HTML, text);
    hw_put(&page->html, "</%s>\n", tag);
}

/* Neighbouring figures share a grid, which anything else ends. */
static void set_in_figures(hw_page *page, bool wanted) {
    if (wanted != page->in_figures)
        hw_put(&page->html, "%s\n", wanted ? "<div class=\"figures\">" : "</div>");
    page->in_figures = wanted;
}

void hw_page_open(hw_page *page, const char *title) {
    page->html = hw_document_open(page->context, page->directory, "index", "html");
    hw_put(&page->html, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                        "<meta name=\"viewport\" content=\"width=device-width\">\n");
    put_element(page, "title", "", title);
    hw_put(&page->html, "<style>\n%s</style>\n</head>\n<body>\n", style_sheet);
    put_element(page, "h1", "", title);
    if (page->generated)
        hw_page_caution(page, "Generated data. This graph was made by hopwalk generate: what "
                              "follows describes that model, not a real network.");
}

hw_status hw_page_close(hw_page *page) {
    set_in_figures(page, false);
    hw_put(&page->html, "<p class=\"files\">Written by hopwalk %s.</p>\n</body>\n</html>\n",
           hw_version());
    return hw_document_close(&page->html);
}

void hw_page_heading(hw_page *page, const char *text) {
    set_in_figures(page, false);
    put_element(page, "h2", "", text);
}

__attribute__((format(printf, 3, 0))) static void
put_paragraph(hw_page *page, const char *attributes, const char *format, va_list arguments) {
    char text[4096];
    (void)vsnprintf(text, sizeof text, format, arguments);
    set_in_figures(page, false);
    put_element(page, "p", attributes, text);
}

void hw_page_say(hw_page *page, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_paragraph(page, "", format, arguments);
    va_end(arguments);
}

void hw_page_caution(hw_page *page, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_paragraph(page, " class=\"caution\"", format, arguments);
    va_end(arguments);
}

void hw_page_link(hw_page *page, const char *name, const char *description) {
    set_in_figures(page, false);
    hw_put(&page->html, "<p>");
    hw_put_text(&page->html, HW_SYNTAX_HTML, description);
    hw_put(&page->html, ": <a href=\"%s.tsv\">%s.tsv</a></p>\n", name, name);
}

void hw_page_table(hw_page *page, const char *name, const char *const *columns) {
    set_in_figures(page, false);
    page->table = hw_document_open(page->context, page->directory, name, "tsv");
    hw_put(&page->html,
           "<div class=\"table\"><table>\n<caption class=\"files\" style=\"caption-side:bottom;"
           "text-align:left\"><a href=\"%s.tsv\">%s.tsv</a></caption>\n<tr>",
           name, name);
    for (page->columns = 0; columns[page->columns]; page->columns++) {
        put_element(page, "th", "", columns[page->columns]);
        hw_put(&page->table, "%s%s", page->columns ? "\t" : "", columns[page->columns]);
    }
    hw_put(&page->html, "</tr>\n");
    hw_put(&page->table, "\n");
}

void hw_page_row(hw_page *page, const hw_page_cell *cells) {
    hw_put(&page->html, "<tr>");
    for (size_t i = 0; i < page->columns; i++) {
        const hw_page_cell *cell = &cells[i];
        const char *style = cell->text ? cell->style : "number";
        char attributes[64] = "";
        if (style)
            (void)snprintf(attributes, sizeof attributes, " class=\"%s\"", style);
        hw_real_text brief = hw_brief(cell->number);
        hw_real_text whole = hw_in_full(cell->number);
        put_element(page, "td", attributes, cell->text ? cell->text : brief.text);
        hw_put_text(&page->table, HW_SYNTAX_TSV, cell->text ? cell->text : whole.text);
        hw_put(&page->table, "%s", i + 1 < page->columns ? "\t" : "\n");
    }
    hw_put(&page->html, "</tr>\n");
}

void hw_page_end_table(hw_page *page) {
    hw_put(&page->html, "</table></div>\n");
    (void)hw_document_close(&page->table);
}

void hw_page_figure(hw_page *page, const char *name, const char *title, const char *caption) {
    char complaint[HW_COMPLAINT_SIZE];
    if (hw_check(page->context) != HW_OK ||
        hw_gnuplot(page->context, page->directory, name, complaint) != HW_OK)
        return;
    if (complaint[0] && !page->complaint[0]) {
        (void)snprintf(page->complaint, sizeof page->complaint, "%s", complaint);
        hw_page_caution(page, "When this report was written, %s.", complaint);
    }
    /* The picture is named even when it is missing, so that it appears once it has been drawn. */
    set_in_figures(page, true);
    hw_put(&page->html, "<figure><img src=\"%s.svg\" alt=\"", name);
    hw_put_text(&page->html, HW_SYNTAX_HTML, title);
    hw_put(&page->html, "\">\n<figcaption>");
    hw_put_text(&page->html, HW_SYNTAX_HTML, caption);
    hw_put(&page->html,
           " <a href=\"%s.svg\">SVG</a> · <a href=\"%s.tsv\">table</a> · "
           "<a href=\"%s.gp\">script</a></figcaption></figure>\n",
           name, name, name);
}
