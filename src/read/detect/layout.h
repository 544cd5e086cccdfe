/* Detects the layout of a table (its separator, quote, comments and heading) from the user's
 * options and its first rows. */
#ifndef HW_READ_DETECT_LAYOUT_H
#define HW_READ_DETECT_LAYOUT_H

#include "read/detect/column_names.h"
#include "read/detect/preview.h"
#include "read/dump/dump.h"
#include "read/stream/separators.h"

typedef struct hw_table_layout {
    hw_dialect dialect;
    hw_heading heading;
    hw_preview preview;       /* points into the lines, until they move on */
    size_t first_row;         /* the preview's first row of data */
    uint64_t lines_above;     /* the lines that were taken before the preview */
    uint64_t stated_rows;     /* from a comment such as "Edges: 42"; else 0 */
    char last_comment[16384]; /* just above the preview, without its mark */
    uint64_t last_comment_line;
    bool comment_is_header;  /* it names the columns, so no row does */
    bool has_folder_columns; /* so one column of text is enough; the caller sets it */
    hw_row_shape shape;
    hw_comment_counts comments;
} hw_table_layout;

/* HW_ERROR_USAGE unless the dump's separators, quote, decimal mark and first id are valid. */
hw_status hw_check_dialect(hw_context *context, const hw_source *options);

/* Fills a `layout` that starts zeroed: takes the comments at the top, previews what follows, and
 * logs the guesses. `min_fields` is as for hw_guess_heading. */
hw_status hw_detect_layout(hw_dump *dump, size_t min_fields, hw_header header,
                           hw_table_layout *layout);

/* Takes the title, the header, and comments up to the data. The preview's rows of data stay where
 * they are. */
hw_status hw_skip_heading(hw_dump *dump, hw_table_layout *layout);

/* Whether the line that was just taken is a comment, and so to be passed over. Counts it if so. */
bool hw_skips_comment(hw_dump *dump, hw_table_layout *layout, hw_span line);

/* After the last row, warns of the lines that were passed over but may be rows. */
void hw_warn_of_comments(hw_dump *dump, const hw_table_layout *layout);

/* The line in the text, from 1, of a row of the preview. */
static inline uint64_t hw_line_of_row(const hw_table_layout *layout, size_t row) {
    return layout->lines_above + layout->preview.rows[row].line + 1;
}

/* Returns whether the id is an integer, and warns if not. It is for columns of numbered nodes,
 * where a "Total", an "NA" or a 7.0 is more likely a mistake than a node. */
bool hw_check_integer_id(hw_dump *dump, hw_span id);

#endif
