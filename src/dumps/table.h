/* A text read as rows of columns: what every tabular format shares. */
#ifndef HW_DUMPS_TABLE_H
#define HW_DUMPS_TABLE_H

#include "dumps/layout.h"

#define HW_MAX_COLUMNS 2048

/* A column that a format needs. */
typedef struct hw_wanted_column {
    const char *meaning;
    const char *names; /* stems that a header may call it by, the likeliest first */
    size_t position;   /* from 0, where no name settles it */
    bool is_id;
} hw_wanted_column;

typedef struct hw_table_shape {
    hw_wanted_column columns[4];
    size_t count;
    bool takes_rest; /* all further columns are wanted too */
    bool ragged;     /* the reader deals with short rows itself */
    bool headless;   /* the format has no header, whatever the first row looks like */
} hw_table_shape;

typedef struct hw_table {
    hw_dump *dump;
    const hw_table_shape *shape;
    hw_table_layout layout;
    size_t width; /* what a row is expected to have */

    /* The wanted columns, in the shape's order: their places, names, and fields in this row. */
    size_t count;
    uint16_t picks[HW_MAX_COLUMNS];
    hw_span names[HW_MAX_COLUMNS]; /* empty where there is none */
    hw_span values[HW_MAX_COLUMNS];
    size_t needed;    /* fields that a row must have */
    unsigned watched; /* a bit for each of the shape's ids that have all been numbers */
    hw_row row;
    hw_field fields[HW_MAX_COLUMNS];

    bool has_commas, has_points, mixed_marks; /* in its numbers */
    char *header_copy;
    hw_span header_line;
    uint64_t unused_rows; /* the reader counts here those that it passes over */
    uint64_t rows_before, long_rows, uneven_rows, first_uneven_line;
} hw_table;

/* Settles the layout and the columns, and takes the lines above the data. The layout's sample
 * lasts until the first row is taken. `*opened` is for hw_table_close, even after a failure. */
hw_status hw_table_open(hw_dump *dump, const hw_table_shape *shape, hw_table **opened);

/* Moves to the next good row and fills `values`; `*found` is false after the last. */
hw_status hw_table_next(hw_table *table, bool *found);

/* Adds the table's remarks if `status` is HW_OK, frees it, and returns `status`. */
hw_status hw_table_close(hw_table *table, hw_status status);

/* All three, calling `take` for each row. */
hw_status hw_read_table(hw_dump *dump, const hw_table_shape *shape, hw_status (*take)(hw_table *));

/* Reads a value as a real. A decimal comma is allowed, as long as no comma separates fields. */
bool hw_table_real(hw_table *table, size_t index, double *real);

/* Warns of a table that has both 2,5 and 1.200. hw_table_real does so itself. */
void hw_table_watch_number(hw_table *table, hw_span number);

#endif
