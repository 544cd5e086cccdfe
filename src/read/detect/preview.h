/* A preview is the first rows of a table, split into fields. Every guess about the layout of the
 * table is made from it. */
#ifndef HW_READ_DETECT_PREVIEW_H
#define HW_READ_DETECT_PREVIEW_H

#include "read/detect/marked_lines.h"

#include "hopwalk.h"
#include <stdint.h>

#define HW_PREVIEW_ROWS 200
#define HW_PREVIEW_COLUMNS 16

typedef struct hw_preview_row {
    hw_row row;
    hw_field fields[HW_PREVIEW_COLUMNS];
    hw_span text;
    uint64_t line;  /* its line in the previewed text, from 0 */
    bool after_gap; /* an empty row lies just above */
} hw_preview_row;

typedef struct hw_preview {
    hw_preview_row rows[HW_PREVIEW_ROWS]; /* neither empty nor comments */
    size_t count;
    size_t width; /* the commonest number of filled fields */
    /* The caller may set this. Without it, every line that opens with # or % is a comment. */
    const hw_row_shape *shape;
} hw_preview;

/* Fills the preview from the start of `text`, into which it then points. */
void hw_preview_take(hw_preview *preview, const hw_dialect *dialect, hw_span text);

/* The text of a field; `row` must be below `count`. Empty past the fields that were kept. */
static inline hw_span hw_preview_at(const hw_preview *preview, size_t row, size_t column) {
    return hw_row_at(&preview->rows[row].row, column);
}

/* Sets the dialect's separator from `text`. Returns a second separator that fits equally well,
 * or 0. `preview` is scratch space. */
char hw_guess_separator(hw_preview *preview, hw_dialect *dialect, hw_span text,
                        bool allow_one_column);

/* Sets what encloses the text's fields: the quote, which is ' only on good evidence, else "; and
 * whether brackets do. */
void hw_guess_enclosures(hw_dialect *dialect, hw_span text);

/* The heading is the title rows and the header above the data. heading.c explains how it is found.
 */
typedef enum hw_heading_doubt {
    HW_DOUBT_NONE,
    HW_DOUBT_MAY_BE_HEADER, /* the first row of data may name the columns */
    HW_DOUBT_MAY_BE_DATA    /* what lies above the data may be part of it */
} hw_heading_doubt;

typedef struct hw_heading {
    size_t titles; /* rows of the preview above the header, or above the data where there is none */
    bool has_header;
    hw_heading_doubt doubt;
    unsigned numeric; /* a bit for each of the preview's columns that holds numbers */
} hw_heading;

#define HW_ROWS_ARE_LISTS 0

/* Guesses the heading from a preview. `min_fields` is the fewest that a row of data can have, or
 * HW_ROWS_ARE_LISTS. With a `choice` of yes or no, `has_header` follows it and there is no
 * doubt. */
hw_heading hw_guess_heading(const hw_preview *preview, size_t min_fields, hw_header choice);

#endif
