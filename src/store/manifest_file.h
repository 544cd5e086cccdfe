/* The manifest as a file: a line with the format version and a checksum, and then JSON. */
#ifndef HW_STORE_MANIFEST_FILE_H
#define HW_STORE_MANIFEST_FILE_H

#include "store/dataset.h"

#define HW_MANIFEST "manifest"

/* Sets the dataset's `manifest` and `version`. */
hw_status hw_manifest_load(hw_dataset *dataset);
hw_status hw_manifest_save(hw_dataset *dataset, const json_t *manifest);

/* Records that the manifest is damaged, or asks for what only a later release has. */
hw_status hw_manifest_damaged(hw_dataset *dataset, const char *format, ...) HW_PRINTF(2);
hw_status hw_manifest_too_new(hw_dataset *dataset, const char *kind, const char *name);

#endif
