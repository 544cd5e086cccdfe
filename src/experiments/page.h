/* A report's index.html, and the tables that stand both in it and beside it. As with a document,
 * failures are recorded in the context. */
#ifndef HW_EXPERIMENTS_PAGE_H
#define HW_EXPERIMENTS_PAGE_H

#include "experiments/document.h"
#include "experiments/gnuplot.h"

typedef struct hw_page {
    hw_context *context;
    const char *directory;
    const char *dataset; /* its name */
    bool generated;      /* marks the page and every figure */
    hw_document html;
    hw_document table; /* the TSV of the table being written */
    size_t columns;
    bool in_figures;
    char complaint[HW_COMPLAINT_SIZE]; /* the first reason why a figure was not drawn */
} hw_page;

/* The caller has set the first four fields. */
void hw_page_open(hw_page *page, const char *title);
hw_status hw_page_close(hw_page *page);

/* Everything given to these is text, not markup. */
void hw_page_heading(hw_page *page, const char *text);
void hw_page_say(hw_page *page, const char *format, ...) HW_PRINTF(2);
/* A paragraph that stands out. */
void hw_page_caution(hw_page *page, const char *format, ...) HW_PRINTF(2);

/* A link to NAME.tsv. */
void hw_page_link(hw_page *page, const char *name, const char *description);

/* A cell: its text, or else its number, rounded on the page and whole in the TSV. */
typedef struct hw_page_cell {
    const char *text;
    double number;
    const char *style; /* a class of the style sheet, or NULL */
} hw_page_cell;

/* Starts a table that is also written to NAME.tsv. `columns` ends with NULL. */
void hw_page_table(hw_page *page, const char *name, const char *const *columns);
void hw_page_row(hw_page *page, const hw_page_cell *cells);
void hw_page_end_table(hw_page *page);

/* Runs the script NAME.gp, and shows its picture. */
void hw_page_figure(hw_page *page, const char *name, const char *title, const char *caption);

#endif
