/* Finds the heading of a table: the title rows and the header above its data. heading.c explains
 * the method, with examples. */
#ifndef HW_READ_DETECT_HEADING_H
#define HW_READ_DETECT_HEADING_H

#include "hopwalk.h"
#include "read/detect/preview.h"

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
