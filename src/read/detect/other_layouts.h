/* Names the layouts that would pass for an edge list, though their first two fields are no edge.
 * Each check refuses the text where that is clear, and warns where it may be an edge list. */
#ifndef HW_READ_DETECT_OTHER_LAYOUTS_H
#define HW_READ_DETECT_OTHER_LAYOUTS_H

#include "read/table/table.h"

/* Checks the lines ahead, before any is taken: for a matrix, long rows of ends, and records. */
hw_status hw_check_for_other_lines(hw_dump *dump);

/* Checks the preview of a table that has just been opened: for lists, check-ins, ids with spaces,
 * and brackets. */
hw_status hw_check_for_other_rows(const hw_table *table);

#endif
