/* The types for reading a text as a table: the columns that a format asks for, and the state of
 * a table being read. The functions are in table_reader.h. */
#ifndef HW_READ_TABLE_TABLE_H
#define HW_READ_TABLE_TABLE_H

#include "read/detect/layout.h"

#define HW_MAX_COLUMNS 2048

/* A column that a format needs. */
typedef struct hw_wanted_column {
    const char *meaning; /* what messages call it */
    const char *names;   /* stems that a header may call it by, the likeliest first */
    size_t position;     /* from 0; used if no name matches */
    bool is_id;
} hw_wanted_column;

/* What a format asks of a table. */
typedef struct hw_table_spec {
    hw_wanted_column columns[4];
    size_t count;
    bool wants_all_columns; /* all further columns are wanted too */
    bool allows_short_rows; /* the reader deals with short rows itself */
    bool no_header;         /* the format has no header, whatever the first row looks like */
    bool fixed_columns;     /* the format says where its ids are, whatever they look like */
    bool one_layer;         /* its two columns of ids hold nodes of one layer */
} hw_table_spec;

/* Whether the format asks for two ids and nothing else. */
static inline bool hw_is_pair_table(const hw_table_spec *spec) {
    return spec->count == 2 && spec->columns[1].is_id && !spec->wants_all_columns;
}

/* Where a table's rows have the weights of their edges. */
typedef struct hw_weight_column {
    bool is_read;
    size_t column;
    const char *key; /* if not NULL, a dictionary starts at `column`, and has them under this key */
    size_t row_width; /* a row with more fields may have a weight that a comma has split */
} hw_weight_column;

typedef struct hw_table {
    hw_dump *dump;
    const hw_table_spec *spec;
    hw_table_layout layout;
    size_t width; /* what a row is expected to have */

    /* The wanted columns, in the spec's order: their positions, their names, and their fields in
     * the current row. */
    size_t count;
    uint16_t chosen[HW_MAX_COLUMNS];
    hw_span names[HW_MAX_COLUMNS]; /* empty where there is none */
    hw_span values[HW_MAX_COLUMNS];
    size_t needed;        /* fields that a row must have */
    unsigned integer_ids; /* a bit for each id column that has held only integers */
    hw_weight_column weights;
    hw_row row;
    hw_field fields[HW_MAX_COLUMNS];

    bool has_commas, has_points, mixed_marks; /* in its numbers */
    char *header_copy;
    hw_span header_line;  /* in header_copy; empty without a header */
    uint64_t unused_rows; /* rows that the format left out; it counts them */
    uint64_t rows_before; /* the dump's rows from earlier texts */
    uint64_t multiline_rows, uneven_rows, first_uneven_line;
} hw_table;

#endif
