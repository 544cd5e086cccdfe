/* Merges the sorted runs of an id table, to find the final number of every serial. */
#ifndef HW_CONVERT_ID_MERGE_H
#define HW_CONVERT_ID_MERGE_H

#include "convert/column.h"
#include "convert/id_table.h"

/* Takes `count` runs (at least one) that hold the serials below `serials`, and empties them.
 * Appends each distinct id to `ids`, in order. Appends to `numbers`, for each serial from 0 up, the
 * position of its id in `ids`. */
hw_status hw_merge_runs(hw_spill_stream *runs, size_t count, uint64_t serials, hw_id_list *ids,
                        hw_column *numbers);

#endif
