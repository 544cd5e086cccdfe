/* The nodes that walks start from, read from a file of ids. */
#ifndef HW_WALKS_STARTS_H
#define HW_WALKS_STARTS_H

#include "store/dataset.h"

#include <jansson.h>

/* Looks up the ids in the file at `path`, and gives their nodes in the file's order, repeats
 * included. A first row that is neither a node nor an integer is taken for a heading. `*log` is the
 * file's read log, which also records that. Free `*starts` with hw_free and `*log` with
 * json_decref, even on failure. */
hw_status hw_starts_read(hw_dataset *dataset, const char *path, uint64_t **starts, size_t *count,
                         json_t **log);

/* Warns of what was left out of the file at `path`, whose `log` may be NULL. */
void hw_starts_warn(const json_t *log, const char *path, hw_result *result);

#endif
