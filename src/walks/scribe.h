/* Delivers finished walks in order: to a file as text or as a NumPy matrix, and to a callback. */
#ifndef HW_WALKS_SCRIBE_H
#define HW_WALKS_SCRIBE_H

#include "store/dataset.h"
#include "walks/paths.h"

typedef struct hw_scribe hw_scribe;

/* For `walks` walks that are numbered from `first_walk`. Allocates all that it will need. */
hw_status hw_scribe_open(hw_dataset *dataset, const hw_walk_options *options, uint64_t first_walk,
                         uint64_t walks, hw_scribe **out);

/* Delivers all that `paths` has ready. */
hw_status hw_scribe_drain(hw_scribe *scribe, hw_paths *paths);

/* As hw_output_close. */
hw_status hw_scribe_close(hw_scribe *scribe, hw_status status);

#endif
