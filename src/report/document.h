/* A document is one text file of a report. It escapes names from the data, so that they stay text
 * in HTML, TSV and gnuplot scripts. A failure is recorded in the context and later calls do
 * nothing, so a caller writes everything and then checks once. Also here: how a report spells
 * numbers. */
#ifndef HW_REPORT_DOCUMENT_H
#define HW_REPORT_DOCUMENT_H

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

/* Starts DIRECTORY/NAME.EXTENSION. On failure `output` is NULL, and the document may still be used.
 */
hw_document hw_document_open(hw_context *context, const char *directory, const char *name,
                             const char *extension);
/* Publishes the file unless the context holds an error, which it then returns. */
hw_status hw_document_close(hw_document *document);

/* Writes markup, under 2,048 bytes at a time. Nothing is escaped: never pass a name from the data.
 */
void hw_document_printf(hw_document *document, const char *format, ...) HW_PRINTF(2);

/* Writes any bytes as text, escaped for `syntax`. For TSV the text is a whole cell, and has
 * the escapes of every table; elsewhere bytes that are not UTF-8 become U+FFFD. */
void hw_document_text(hw_document *document, hw_syntax syntax, const char *text);

/* Copies as much of `text` as fits, whole characters only, ending in an ellipsis if it was cut. */
void hw_ellipsize(char *copy, size_t size, const char *text);

/* A number for a person to read: 0.0512, 12.5, 1,878,127. A dash where it is not finite. */
hw_real_text hw_short_number(double value);
/* The same, with the further digits that tell apart two numbers which differ by `error`. That may
 * be 0 or NaN. */
hw_real_text hw_number_within(double value, double error);
/* A share as a percentage for a person to read: 0.0512 gives 5.1%. */
hw_real_text hw_percent(double share);

/* A number for a table: every digit, or nothing where it is not finite. */
hw_real_text hw_full_number(double value);

/* Rounds to six significant digits, so that output does not depend on the last bits of exp and log,
 * which differ between machines. */
double hw_round_6_digits(double value);

#endif
