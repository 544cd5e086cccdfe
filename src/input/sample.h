/* The first rows of a table, cut into fields: the evidence for every guess about its layout. */
#ifndef HW_INPUT_SAMPLE_H
#define HW_INPUT_SAMPLE_H

#include "input/fields.h"

#include <stdint.h>

#define HW_SAMPLE_ROWS 200
#define HW_SAMPLE_COLUMNS 16

typedef struct hw_sample_row {
    hw_row row;
    hw_field fields[HW_SAMPLE_COLUMNS];
    hw_span text;
    uint64_t line;  /* the lines above it in the sample */
    bool after_gap; /* an empty row lies just above */
} hw_sample_row;

typedef struct hw_sample {
    hw_sample_row rows[HW_SAMPLE_ROWS]; /* neither empty nor comments */
    size_t count;
    size_t width; /* the commonest number of filled fields */
} hw_sample;

void hw_sample_take(hw_sample *sample, const hw_dialect *dialect, hw_span text);

static inline hw_span hw_sample_at(const hw_sample *sample, size_t row, size_t column) {
    return hw_row_at(&sample->rows[row].row, column);
}

/* Sets the dialect's separator. Returns another that fits as well, or 0. `single` allows a table
 * of one column. `sample` is scratch space. */
char hw_guess_separator(hw_sample *sample, hw_dialect *dialect, hw_span text, bool single);

/* The quote that the text uses: ' only on good evidence, else ". */
char hw_guess_quote(hw_span text);

#endif
