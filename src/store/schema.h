/* Which sections a dataset has, and what each must look like given the dataset's shape. */
#ifndef HW_STORE_SCHEMA_H
#define HW_STORE_SCHEMA_H

#include "store/dataset.h"

/* A section's indexes are named by adding these to its name. */
#define HW_SUFFIX_DIRECTORY ".directory"
#define HW_SUFFIX_SUMMARY ".summary"
#define HW_SUFFIX_EXTENTS ".extents"
#define HW_SUFFIX_DISTINCT ".distinct"

/* Whether `name` is a section, or an index of one, that this dataset could have. */
bool hw_schema_knows(const hw_dataset *dataset, const char *name);

/* Points each section at its indexes, and checks every size that readers rely on. */
hw_status hw_schema_check(hw_dataset *dataset);

/* A hash of the graph's content alone, without the weights of its edges. */
uint64_t hw_schema_fingerprint(const hw_dataset *dataset);

/* The next value of a running hash: of a section's pages, or of the fingerprint. */
uint64_t hw_hash_next(uint64_t hash, uint64_t value);

#endif
