/* hopwalk-report.json: the checksummed metadata that says which dataset and settings a report or a
 * part came from. */
#ifndef HW_REPORT_METADATA_H
#define HW_REPORT_METADATA_H

#include "store/dataset.h"

/* Returns an object with the dataset's name and whether it is generated, for json_decref; or NULL
 * after recording the error. */
json_t *hw_metadata_new(const hw_dataset *dataset);

/* Sets a key, taking ownership of `value`. A NULL value counts as a failed allocation. */
hw_status hw_metadata_set(hw_context *context, json_t *object, const char *key, json_t *value);

/* Hashes a JSON value, whatever the order of its keys. */
hw_status hw_metadata_hash(hw_context *context, const json_t *value, uint64_t *hash);

/* Writes the file, with its checksum, in `directory`. */
hw_status hw_metadata_save(hw_context *context, json_t *metadata, const char *directory);
/* Removes the file, if it is there. */
void hw_metadata_remove(const char *directory);
/* Reads the file and verifies its checksum and format. `*metadata` starts as NULL, and is for
 * json_decref even on failure. */
hw_status hw_metadata_load(hw_context *context, const char *directory, json_t **metadata);

/* Whether the open directory is a report or a part and has no subdirectory, so that --force may
 * replace it. An hw_directory_recogniser. */
bool hw_is_report(int directory);

#endif
