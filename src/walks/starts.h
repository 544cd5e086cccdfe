/* The nodes that walks start from, read from a file of ids. */
#ifndef HW_WALKS_STARTS_H
#define HW_WALKS_STARTS_H

#include "store/dataset.h"

/* Looks up the ids in the file at `path`, and gives their nodes in the file's order, repeats
 * included. A first row that is neither a node nor an integer is taken for a heading. `result` gets
 * a warning of what was left out. Free `*starts` with hw_free, even on failure. */
hw_status hw_starts_read(hw_dataset *dataset, const char *path, uint64_t **starts, size_t *count,
                         hw_result *result);

/* The same for a file of node numbers. */
hw_status hw_start_numbers_read(hw_dataset *dataset, const char *path, uint64_t **starts,
                                size_t *count, hw_result *result);

#endif
