/* Decides which of a table's columns are the ones that its format needs. */
#ifndef HW_READ_DETECT_COLUMNS_H
#define HW_READ_DETECT_COLUMNS_H

#include "read/table/table.h"

/* Sets the table's `count`, `chosen`, `names`, `width`, `needed`, `integer_ids` and `weights`. Its
 * layout must be detected, and its `row` must hold the header or be empty. */
hw_status hw_choose_columns(hw_table *table);

#endif
