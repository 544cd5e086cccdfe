/* Makes dataset handles. hw_dataset_open and hw_dataset_free are public, in hopwalk.h. */
#ifndef HW_STORE_OPEN_H
#define HW_STORE_OPEN_H

#include "store/dataset.h"

/* Opens the directory at `path` and makes a handle with no sections. `*out` is NULL on failure. */
hw_status hw_dataset_new(hw_context *context, const char *path, hw_dataset **out);

#endif
