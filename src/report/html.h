/* Writes a report's index.html from top to bottom. Each table in it is also written as a TSV file.
 * Every string passed in is text and is escaped, except the names of files and columns, which must
 * not come from the data. Failures are recorded in the context, and hw_html_close returns them. */
#ifndef HW_REPORT_HTML_H
#define HW_REPORT_HTML_H

#include "report/document.h"

#define HW_GNUPLOT_ERROR_SIZE 400

/* A report has a colour for each method. */
#define HW_REPORT_COLOURS 14

/* Turns NAME.gp in the directory into NAME.svg. A missing or failing gnuplot still gives HW_OK: no
 * SVG is written, and `gnuplot_error` says why. Otherwise `gnuplot_error` is made empty. */
hw_status hw_gnuplot_run(hw_context *context, const char *directory, const char *name,
                         char gnuplot_error[HW_GNUPLOT_ERROR_SIZE]);

typedef struct hw_html {
    hw_context *context;
    const char *directory;
    const char *dataset; /* the dataset's name */
    bool generated;      /* whether to label index.html and every figure as generated data */
    hw_document file;    /* index.html */
    hw_document table;   /* the TSV of the table being written */
    size_t columns;      /* in that table */
    size_t omitted;      /* the one of them that is left out, or SIZE_MAX */
    bool in_figures;     /* whether a grid of figures is open */
    char gnuplot_error[HW_GNUPLOT_ERROR_SIZE]; /* the first reason why a figure was not drawn */
    uint64_t coloured[HW_REPORT_COLOURS]; /* for each colour in use, a hash of what it stands for */
    size_t colours;
} hw_html;

/* Starts index.html. The caller has set the first four fields and zeroed the rest. */
void hw_html_open(hw_html *html, const char *title);
/* Ends the file, and returns the context's status. */
hw_status hw_html_close(hw_html *html);

/* Each adds one element. A warning is a highlighted paragraph. */
void hw_html_heading(hw_html *html, const char *text);
void hw_html_paragraph(hw_html *html, const char *format, ...) HW_PRINTF(2);
void hw_html_warning(hw_html *html, const char *format, ...) HW_PRINTF(2);

/* Adds a paragraph of `description` with a link to NAME.tsv. */
void hw_html_link(hw_html *html, const char *name, const char *description);

/* A table's cell: `text` or, where that is NULL, `number`, which is rounded in the HTML and written
 * in full in the TSV. */
typedef struct hw_html_cell {
    const char *text;
    double number;
    double error;      /* of the number, or 0: the HTML has enough digits to show it */
    const char *style; /* a class of the style sheet, or NULL */
} hw_html_cell;

/* Starts a table that is also written to NAME.tsv. `columns` ends with NULL. */
void hw_html_table(hw_html *html, const char *name, const char *const *columns);
/* The same without the column `omitted`, which is NULL or one of `columns` after the first. Rows
 * still have a cell for it. */
void hw_html_table_without(hw_html *html, const char *name, const char *const *columns,
                           const char *omitted);
/* Adds a row to the open table, from one cell for each column. */
void hw_html_row(hw_html *html, const hw_html_cell *cells);
/* Ends the open table and its TSV file. */
void hw_html_end_table(hw_html *html);

/* Runs gnuplot on NAME.gp, which must be written already, and shows NAME.svg. */
void hw_html_figure(hw_html *html, const char *name, const char *title, const char *caption);

/* Writes the result's table to results.tsv as the command line prints it, links to that file, and
 * shows the result's warnings. */
void hw_html_result(hw_html *html, const hw_result *result);

#endif
