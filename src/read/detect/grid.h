/* Surveys the start of a text as a dense matrix: a grid of numbers, perhaps with a header that
 * labels its columns and a label in front of each row. */
#ifndef HW_READ_DETECT_GRID_H
#define HW_READ_DETECT_GRID_H

#include "read/stream/fields.h"

typedef enum hw_grid_verdict { HW_NO_MATRIX, HW_MAY_BE_MATRIX, HW_IS_MATRIX } hw_grid_verdict;

typedef struct hw_grid {
    hw_dialect dialect;
    bool has_header, has_labels;
    hw_grid_verdict verdict; /* on whether it is a graph's adjacency matrix */
} hw_grid;

/* `start` is a peek. `separator` is a name, as in hw_source; it is guessed if NULL. */
hw_grid hw_survey_grid(hw_span start, const char *separator);

/* Whether a cell is a number, a truth value or missing; `*zero` says if it stands for no edge. */
bool hw_read_cell(hw_span cell, bool *zero);

/* Splits a line into fields, of which `row` keeps as many as it can. False for an open quote. */
static inline bool hw_split_line(const hw_dialect *dialect, hw_span line, hw_row *row) {
    return hw_take_row(dialect, &line, row);
}

#endif
