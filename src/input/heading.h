/* Tells the title and the header of a table from its data. */
#ifndef HW_INPUT_HEADING_H
#define HW_INPUT_HEADING_H

#include "hopwalk.h"
#include "input/sample.h"

typedef enum hw_doubt {
    HW_DOUBT_NONE,
    HW_DOUBT_MAY_BE_HEADER, /* the first row of data may name the columns */
    HW_DOUBT_MAY_BE_DATA    /* what lies above the data may be part of it */
} hw_doubt;

typedef struct hw_heading {
    size_t titles; /* rows of the sample above the header, or above the data where there is none */
    bool has_header;
    hw_doubt doubt;
    unsigned numeric; /* a bit for each of the sample's columns that holds numbers */
} hw_heading;

#define HW_ROWS_ARE_LISTS 0

/* `least` is the number of fields without which a row cannot be data, or HW_ROWS_ARE_LISTS. */
hw_heading hw_guess_heading(const hw_sample *sample, size_t least, hw_header choice);

#endif
