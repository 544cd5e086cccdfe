/* Delivers finished walks in order: to a file as text or as a NumPy matrix, to a callback, and
 * to arrays. */
#ifndef HW_WALKS_WRITER_H
#define HW_WALKS_WRITER_H

#include "store/dataset.h"
#include "walks/paths.h"

typedef struct hw_walk_writer hw_walk_writer;

/* Opens a writer for `walks` walks that are numbered from `first_walk`, and allocates all that it
 * will need. `options` must outlive it. Close `*out` even if this fails. */
hw_status hw_walk_writer_open(hw_dataset *dataset, const hw_walk_options *options,
                              uint64_t first_walk, uint64_t walks, hw_walk_writer **out);

/* Delivers every segment that hw_paths_next gives, on several threads unless there is a callback.
 */
hw_status hw_walk_writer_drain(hw_walk_writer *writer, hw_paths *paths);

/* Publishes the file if `status` is HW_OK and discards it otherwise; frees `writer`, which may be
 * NULL; and returns the outcome of the whole. */
hw_status hw_walk_writer_close(hw_walk_writer *writer, hw_status status);

#endif
