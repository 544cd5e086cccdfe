/* The manifest as a file: a line with the format version and a checksum, and then JSON. */
#ifndef HW_STORE_MANIFEST_FILE_H
#define HW_STORE_MANIFEST_FILE_H

#include "store/dataset.h"

#define HW_MANIFEST "manifest"

/* Reads the file, checks its checksum and version, and sets the dataset's `manifest` and
 * `version`. */
hw_status hw_manifest_load(hw_dataset *dataset);
/* Creates the file, which must not exist, and syncs it. */
hw_status hw_manifest_save(hw_dataset *dataset, const json_t *manifest);

/* Records and returns HW_ERROR_CORRUPT, with the cause given. */
hw_status hw_manifest_damaged(hw_dataset *dataset, const char *format, ...) HW_PRINTF(2);
/* Records and returns HW_ERROR_TOO_NEW: the dataset uses a `kind` of thing called `name`. */
hw_status hw_manifest_too_new(hw_dataset *dataset, const char *kind, const char *name);

/* Whether the open directory holds a dataset, of any version. An hw_directory_recogniser. */
bool hw_is_dataset(int directory);

#endif
