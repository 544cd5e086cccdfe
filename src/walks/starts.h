/* The nodes that walks start from, read from a file of ids. */
#ifndef HW_WALKS_STARTS_H
#define HW_WALKS_STARTS_H

#include "store/dataset.h"

/* In the file's order, repeats included. `*starts` is for hw_free, even on failure. */
hw_status hw_starts_read(hw_dataset *dataset, const char *path, uint64_t **starts, size_t *count);

#endif
