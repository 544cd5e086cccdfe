/* An output directory that appears whole or not at all: it is filled under a hidden, locked name
 * beside its destination, and then exchanged with whatever was there. */
#ifndef HW_OUTPUT_STAGING_H
#define HW_OUTPUT_STAGING_H

#include "base/context.h"
#include "base/directory.h"

typedef struct hw_staging hw_staging;

/* Whether hopwalk wrote the open directory, so that `force` may replace it. */
typedef bool (*hw_directory_recogniser)(int directory);

/* Refuses an existing, non-empty `path` unless the context has `force` and `recognises`, which may
 * be NULL, accepts it. Refuses one that the system could not replace at the end. Refuses while
 * another process is writing the same path, and clears what a killed one left. */
hw_status hw_staging_open(hw_context *context, const char *path, hw_directory_recogniser recognises,
                          hw_staging **staging);

/* The path of the directory to fill, valid until hw_staging_close. */
const char *hw_staging_path(const hw_staging *staging);

/* Publishes the directory if `status` is HW_OK and removes it otherwise; frees `staging`, which may
 * be NULL; and returns the outcome of the whole. The files in it must be synced already. */
hw_status hw_staging_close(hw_staging *staging, hw_status status);

#endif
