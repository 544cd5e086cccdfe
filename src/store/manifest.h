/* The manifest: the one file that names a dataset's sections and holds its counts. */
#ifndef HW_STORE_MANIFEST_H
#define HW_STORE_MANIFEST_H

#include "store/dataset.h"

/* Fills a new handle from its directory's manifest. */
hw_status hw_manifest_read(hw_dataset *dataset);

/* Checks the sections against the shape, sets the fingerprint and writes the manifest.
 * `provenance` is borrowed, and may be NULL. */
hw_status hw_manifest_write(hw_dataset *dataset, json_t *provenance);

#endif
