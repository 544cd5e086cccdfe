/* Settles how a text is laid out, from the user's overrides and the text's first rows. */
#ifndef HW_DUMPS_LAYOUT_H
#define HW_DUMPS_LAYOUT_H

#include "dumps/reader.h"
#include "input/heading.h"
#include "input/names.h"

typedef struct hw_table_layout {
    hw_dialect dialect;
    hw_heading heading;
    hw_sample sample;        /* points into the lines, until they move on */
    size_t first_row;        /* the sample's first row of data */
    uint64_t lines_above;    /* the lines that were taken before the sample */
    uint64_t stated_rows;    /* as a comment claims; else 0 */
    char last_comment[1024]; /* just above the sample, without its mark */
} hw_table_layout;

/* HW_ERROR_USAGE unless the source's separator and quote mean something. */
hw_status hw_check_dialect(hw_context *context, const hw_source *source);

/* Takes the comments at the top, samples what follows, and reports the guesses. `least` is as
 * for hw_guess_heading. */
hw_status hw_settle_layout(hw_dump *dump, size_t least, hw_header header, hw_table_layout *layout);

/* Takes the title and the header. The sample's rows of data stay where they are. */
hw_status hw_skip_heading(hw_dump *dump, const hw_table_layout *layout);

static inline uint64_t hw_line_of_row(const hw_table_layout *layout, size_t row) {
    return layout->lines_above + layout->sample.rows[row].line + 1;
}

/* For a column of numbered nodes, where a total, an "NA" or a 7.0 is more likely a slip than a
 * node. Warns, and returns false, unless the id is an integer. */
bool hw_watch_id(hw_dump *dump, hw_span id);

/* "tab", "comma" and so on. */
hw_excerpt hw_separator_name(char separator);

#endif
