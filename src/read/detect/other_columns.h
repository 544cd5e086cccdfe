/* A table about nodes may have their ids in another column than the one that was read. Only the
 * graph can tell, so the first values of the other columns go into the read log, under this key:
 * {column in words: [hw_id_core_hash of each value]}. The builder takes them out again. */
#ifndef HW_READ_DETECT_OTHER_COLUMNS_H
#define HW_READ_DETECT_OTHER_COLUMNS_H

#include "read/table/table.h"

#define HW_OTHER_COLUMNS_KEY "other_columns"
#define HW_OTHER_COLUMNS 24
#define HW_OTHER_COLUMN_ROWS 200

/* Logs the current row's fields but for its id, if it is among the dump's first rows. */
void hw_log_other_columns(hw_table *table);

#endif
