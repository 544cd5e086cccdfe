/* Gives the table reader the rows of a typed table, straight from its cells. */
#ifndef HW_READ_TABLE_TYPED_ROWS_H
#define HW_READ_TABLE_TYPED_ROWS_H

#include "read/detect/detect.h"

/* For a table that was just detected from the text of its first rows: drops that text. */
hw_status hw_open_typed_rows(hw_table *table);

/* Fills the table's `row`; `line->text` is NULL after the last. A row whose second id is a list is
 * given once for each item. Pairs of plain integers are emitted here instead, many at a time. */
hw_status hw_take_typed_row(hw_table *table, hw_span *line);

#endif
