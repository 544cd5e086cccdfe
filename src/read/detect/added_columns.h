/* Columns that a table has, though its text does not. A job that writes pieces moves a column into
 * the names of their folders, as in src=1/part-00000.csv. And with --first-id, a row's id is its
 * position. */
#ifndef HW_READ_DETECT_ADDED_COLUMNS_H
#define HW_READ_DETECT_ADDED_COLUMNS_H

#include "read/stream/unpack.h"

#define HW_MAX_COLUMNS 2048
#define HW_MAX_FOLDER_COLUMNS 16

/* They are numbered on from the last column that a text can have. */
enum { HW_POSITION_COLUMN = HW_MAX_COLUMNS, HW_FIRST_FOLDER_COLUMN };

typedef struct hw_added_columns {
    bool any;
    size_t folders;
    hw_span names[1 + HW_MAX_FOLDER_COLUMNS], values[1 + HW_MAX_FOLDER_COLUMNS];
    char folder_text[sizeof((hw_origin *)NULL)->folders];
    uint64_t first_id;
    char position_text[HW_DECIMAL_ROOM];
} hw_added_columns;

/* Fills a zeroed struct. `folders` is as in hw_origin, and `first_id` as in hw_source. */
void hw_add_columns(hw_added_columns *added, const char *folders, const char *first_id);

/* Sets the value of HW_POSITION_COLUMN for a row that has this many before it. */
static inline void hw_set_position(hw_added_columns *added, uint64_t position) {
    added->values[0] = hw_span_of_integer(added->position_text, added->first_id + position);
}

#endif
