/* Delivers finished walks in order: to a file as text or as a NumPy matrix, and to a callback. */
#ifndef HW_WALKS_WRITER_H
#define HW_WALKS_WRITER_H

#include "store/dataset.h"
#include "walks/paths.h"

typedef struct hw_walk_writer hw_walk_writer;

/* For `walks` walks that are numbered from `first_walk`. Allocates all that it will need. */
hw_status hw_walk_writer_open(hw_dataset *dataset, const hw_walk_options *options,
                              uint64_t first_walk, uint64_t walks, hw_walk_writer **out);

/* Delivers all that `paths` has ready. */
hw_status hw_walk_writer_drain(hw_walk_writer *writer, hw_paths *paths);

/* As hw_output_close. */
hw_status hw_walk_writer_close(hw_walk_writer *writer, hw_status status);

#endif
