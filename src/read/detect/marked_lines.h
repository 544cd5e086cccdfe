/* Tells comments from rows. A marked line is one that opens with # or %. Most are comments, but
 * ids open with those marks too: the hashtag #cats, or the percent-encoded %C3%85land. */
#ifndef HW_READ_DETECT_MARKED_LINES_H
#define HW_READ_DETECT_MARKED_LINES_H

#include "read/stream/fields.h"

#define HW_SHAPE_COLUMNS 16

/* What the rows of a table look like. No line fits a zeroed shape. */
typedef struct hw_row_shape {
    size_t min_width, max_width; /* in filled fields */
    unsigned numeric;            /* a bit for each column that holds only numbers */
    unsigned coded;              /* and for each in which every field has a digit */
    bool padded;                 /* a space follows a separator */
    bool hash_ids, percent_ids;  /* ids in the second column open with the mark */
} hw_row_shape;

typedef enum hw_line_kind {
    HW_LINE_ROW,
    HW_LINE_COMMENT,
    HW_LINE_DOUBTFUL /* it has the shape of a row, but nothing shows that ids open with its mark */
} hw_line_kind;

/* Whether a space follows a separator in the line. */
bool hw_is_padded(const hw_dialect *dialect, hw_span line);

/* Widens the shape to fit a row, whose first line is `line`. */
void hw_shape_add_row(hw_row_shape *shape, const hw_dialect *dialect, const hw_row *row,
                      hw_span line);

/* Sets `hash_ids` and `percent_ids` if any line of `text` shows them. */
void hw_shape_find_marked_ids(hw_row_shape *shape, const hw_dialect *dialect, hw_span text);

/* Whether a marked line is a comment whatever the rows look like, as "# some words" is. */
bool hw_is_plain_comment(hw_span line);

/* Judges any line. `at_top` says that no row lies above it, so that it may name the columns. */
hw_line_kind hw_judge_line(const hw_row_shape *shape, const hw_dialect *dialect, hw_span line,
                           bool at_top);

#endif
