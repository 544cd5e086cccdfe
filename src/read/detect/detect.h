/* All the guessing about a text, in the order of its phases:
 *
 *   1. Content   Is it a graph's text at all, and could it be an edge list?
 *                diagnose.c, other_layouts.c, grid.c, tagged_lines.c
 *   2. Dialect   The comments, the quote and the separator.
 *                layout.c, preview.c, marked_lines.c
 *   3. Heading   The title rows, and the names of the columns.
 *                heading.c, column_names.c
 *   4. Columns   Which of them hold the ids, and which the weights.
 *                columns.c, node_columns.c, column_evidence.c, column_values.c,
 *                weight_column.c, added_columns.c, cell_lists.c
 *   5. Outcome   Are the ids that they give plausible, and was likelier data left out?
 *                outcome.c
 *   6. Rows      Are they edges, and does the first hold counts?
 *                other_layouts.c, counts.c
 *
 * Phases 2 to 5 serve every table, and fill an hw_table, which read/table then reads by. */
#ifndef HW_READ_DETECT_DETECT_H
#define HW_READ_DETECT_DETECT_H

#include "read/detect/added_columns.h"
#include "read/detect/layout.h"

/* A column that a format needs. */
typedef struct hw_wanted_column {
    const char *meaning; /* what messages call it */
    hw_sense names;      /* what a header may call it */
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
    hw_span column_name; /* empty where there is none */
    const char *name; /* if not NULL, they are under it in a dictionary that starts at `column` */
    size_t row_width; /* a row with more fields may have a weight that a comma has split */
} hw_weight_column;

/* How the second of two columns of ids holds lists. */
typedef struct hw_cell_lists {
    bool is_read;
    bool in_brackets;
    hw_dialect between; /* the items; without a separator if each list shows its own */
} hw_cell_lists;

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
    unsigned bare_ids;    /* and for each whose text needs no quotes, so that any may be its own */
    hw_weight_column weights;
    hw_cell_lists lists;
    hw_added_columns added;
    hw_row row;
    hw_field fields[HW_MAX_COLUMNS];

    hw_marks marks; /* of the numbers that hw_table_real has read */
    char *header_copy;
    hw_span header_line;  /* in header_copy; empty without a header */
    uint64_t unused_rows; /* rows that the format left out; it counts them */
    uint64_t rows_before; /* the dump's rows from earlier texts */
    uint64_t multiline_rows, uneven_rows, first_uneven_line;
    uint64_t empty_lines; /* since the last row, that --first-id may count as rows */
} hw_table;

/* A cell of the preview, and how many of its rows hold data. */
static inline hw_span hw_cell_of(const hw_table *table, size_t row, size_t column) {
    return hw_preview_at(&table->layout.preview, row, column);
}

static inline size_t hw_data_rows(const hw_table *table) {
    return table->layout.preview.count - table->layout.first_row;
}

/* Whether the names are surely a header's, and not just the words of a comment. */
static inline bool hw_has_header(const hw_table *table) {
    return table->header_copy || table->dump->options->header == HW_HEADER_YES;
}

/* The current row's text in a column, which may be an added one. */
static inline hw_span hw_table_field(const hw_table *table, size_t column) {
    return column < HW_MAX_COLUMNS ? hw_row_at(&table->row, column)
                                   : table->added.values[column - HW_MAX_COLUMNS];
}

#define HW_FIRST_ID_ADVICE "--first-id attrs=0, or attrs=1 if nodes are numbered from 1"

/* ---- Phase 1 ---- */

/* For a file that opens with `start`, returns a phrase that says what it is and what to do about
 * it, to follow "this is". NULL if it may be a dump. */
const char *hw_diagnose(hw_span start);

/* Whether `start` looks like the start of JSON or of a Python literal. */
bool hw_is_json(hw_span start);

/* Checks the lines ahead, before any is taken, for layouts that would pass for an edge list, though
 * their first two fields are no edge: a matrix, long rows of ends, and records. Refuses the text
 * where that is clear, and warns where it may be an edge list. */
hw_status hw_check_for_other_lines(hw_dump *dump);

/* The check for records among those. `start` is a peek. */
hw_status hw_check_for_tagged_lines(hw_dump *dump, hw_span start);

#define HW_EDGES_ADVICE "--format edges takes the first two fields of each line"

/* ---- Phases 2 to 5 ---- */

/* Fills a table that has only its `dump`, its `spec` and an empty `row`, and takes the lines above
 * the data. */
hw_status hw_detect_table(hw_table *table);

/* ---- Phase 6, with counts.h ---- */

/* As hw_check_for_other_lines, from the preview of a table that has just been opened: for lists,
 * check-ins, and ids with spaces. */
hw_status hw_check_for_other_rows(const hw_table *table);

#endif
