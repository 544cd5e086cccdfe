/* One text file of a report, in which names from the data stay text. A failure is recorded in the
 * context and later calls do nothing, so a caller writes everything and then asks hw_check. */
#ifndef HW_EXPERIMENTS_DOCUMENT_H
#define HW_EXPERIMENTS_DOCUMENT_H

#include "base/number.h"
#include "output/output.h"

typedef enum hw_syntax {
    HW_SYNTAX_HTML,
    HW_SYNTAX_TSV,
    HW_SYNTAX_GNUPLOT,    /* inside double quotes, and drawn with `noenhanced` */
    HW_SYNTAX_GNUPLOT_TIC /* the same for a tic's label, which gnuplot reads as a format */
} hw_syntax;

typedef struct hw_document {
    hw_context *context;
    hw_output *output;
} hw_document;

hw_document hw_document_open(hw_context *context, const char *directory, const char *name,
                             const char *extension);
hw_status hw_document_close(hw_document *document);

/* Writes markup. Never give it a name from the data. */
void hw_put(hw_document *document, const char *format, ...) HW_PRINTF(2);

/* Writes any bytes as text. Those that are not UTF-8 become U+FFFD. */
void hw_put_text(hw_document *document, hw_syntax syntax, const char *text);

/* Copies as much of `text` as fits, whole characters only, ending in an ellipsis if it was cut. */
void hw_shorten(char *copy, size_t size, const char *text);

/* Numbers for a person to read: 0.0512, 12.5, 1,878,127; and 0.0512 as 5.1%. */
hw_real_text hw_brief(double value);
hw_real_text hw_percent(double share);

/* A number for a table: every digit, or nothing where it is not finite. */
hw_real_text hw_in_full(double value);

/* To six digits, which drops the last bits, where one machine's exp and log differ from another's.
 */
double hw_rounded(double value);

#endif
