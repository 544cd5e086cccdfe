/* The column of a table that --edge-weights names. */
#ifndef HW_READ_DETECT_WEIGHT_COLUMN_H
#define HW_READ_DETECT_WEIGHT_COLUMN_H

#include "read/table/table.h"

/* Sets the table's `weights`, once its other columns are chosen. `column` is the one that has the
 * name or the number given, or SIZE_MAX. Refuses one that is not there or holds something else. */
hw_status hw_choose_weight_column(hw_table *table, size_t column);

/* The weight of the current row, as hw_read_weight gives it; 1 if none is to be read. */
hw_status hw_table_weight(hw_table *table, hw_weight *weight);

#endif
