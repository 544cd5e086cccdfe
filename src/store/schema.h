/* Which sections a dataset has, and what each must look like given the dataset's shape. */
#ifndef HW_STORE_SCHEMA_H
#define HW_STORE_SCHEMA_H

#include "store/dataset.h"

/* A section's helpers are named by adding these to its name. */
#define HW_DIRECTORY ".directory"
#define HW_SUMMARY ".summary"
#define HW_EXTENTS ".extents"
#define HW_DISTINCT ".distinct"

bool hw_schema_knows(const hw_dataset *dataset, const char *name);

/* Ties each section to its helpers, and checks all that readers will take on trust. */
hw_status hw_schema_check(hw_dataset *dataset);

/* A hash of the graph's content alone. */
uint64_t hw_schema_fingerprint(const hw_dataset *dataset);

/* The next value of a running hash: of a section's pages, or of the fingerprint. */
uint64_t hw_hash_next(uint64_t hash, uint64_t value);

#endif
