/* Decides which of a table's columns are the ones that its format needs. */
#ifndef HW_READ_DETECT_COLUMNS_H
#define HW_READ_DETECT_COLUMNS_H

#include "read/detect/detect.h"

/* Sets the table's `count`, `chosen`, `names`, `width`, `needed`, `integer_ids` and `weights`. Its
 * layout must be detected, and its `row` must hold the header or be empty. */
hw_status hw_choose_columns(hw_table *table);

/* Sets the table's `weights`, once its other columns are chosen. `column` is the one that has the
 * name or the number given, or SIZE_MAX. Refuses one that is not there or holds something else. */
hw_status hw_choose_weight_column(hw_table *table, size_t column);

#endif
