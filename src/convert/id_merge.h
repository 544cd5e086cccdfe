/* Merges the sorted runs that id tables wrote. */
#ifndef HW_CONVERT_ID_MERGE_H
#define HW_CONVERT_ID_MERGE_H

#include "convert/column.h"
#include "convert/id_list.h"

/* Adds each distinct id to `ids`, and to `numbers`, for each ticket from 0 up, its id's position
 * there. The runs are used up. */
hw_status hw_merge_runs(hw_tape *runs, size_t count, uint64_t tickets, hw_id_list *ids,
                        hw_column *numbers);

#endif
