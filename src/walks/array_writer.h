/* Copies finished walks into the arrays that the caller's hw_array_callback supplies. */
#ifndef HW_WALKS_ARRAY_WRITER_H
#define HW_WALKS_ARRAY_WRITER_H

#include "walks/paths.h"

/* Walks count from 0 here, as in a segment. Set the first three fields, and zero the rest. */
typedef struct hw_array_writer {
    const hw_walk_options *options;
    uint64_t first_walk; /* the number that the caller knows walk 0 by */
    size_t item_size;

    uint64_t start, end; /* the current array has the walks from `start` up to `end` */
    void *cells;
} hw_array_writer;

/* Asks for the array that follows the current one, of a job that has `walks` in all. */
hw_status hw_array_writer_next(hw_array_writer *writer, hw_context *context, uint64_t walks);

/* Copies a segment of a walk that the current array holds. Safe from several threads at once. */
void hw_array_writer_put(const hw_array_writer *writer, const hw_path_segment *segment);

#endif
