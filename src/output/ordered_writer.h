/* Formats an output on several threads, in an order that does not depend on them. Workers take
 * batches one at a time, format them at once in buffers of their own, and write them in the order
 * in which they were taken. */
#ifndef HW_OUTPUT_ORDERED_WRITER_H
#define HW_OUTPUT_ORDERED_WRITER_H

#include "output/output.h"

#include <pthread.h>

typedef struct hw_ordered_writer {
    /* Set by the caller, who zeroes the rest. */
    hw_context *context;
    hw_output *output; /* may be NULL if nothing is put in the buffers */
    unsigned workers;
    size_t buffer_bytes; /* a worker's buffer counts as full at this size */
    size_t spare_bytes;  /* how much more it can hold */

    uint64_t bytes, rows; /* totals of the buffers flushed so far */

    char *buffers;
    pthread_mutex_t lock;
    pthread_cond_t turn_passed;
    uint64_t batches_taken;
    uint64_t turn; /* the batch that may write: all earlier ones are finished */
} hw_ordered_writer;

/* One worker's buffer. Append at `at`, and flush once that has reached `full`. */
typedef struct hw_write_buffer {
    char *at, *start, *full;
    uint64_t rows;  /* in the buffer, for a caller that counts them */
    uint64_t batch; /* the number of the batch being formatted, from 0 in each call */
    unsigned worker;
    hw_ordered_writer *writer;
} hw_write_buffer;

/* Assigns the next batch to the buffer's worker, or sets `*found` to false if none is left. Called
 * by one worker at a time, in the order of the batches. */
typedef hw_status (*hw_take_batch)(void *shared, const hw_write_buffer *buffer, bool *found);

/* Appends the worker's batch to its buffer, which starts empty. Called by all workers at once. */
typedef hw_status (*hw_format_batch)(void *shared, hw_write_buffer *buffer);

/* Allocates all that the writer will need. Release it even if this fails. */
hw_status hw_ordered_writer_init(hw_ordered_writer *writer);

/* Frees the buffers and leaves the output open. Accepts a zeroed writer. */
void hw_ordered_writer_release(hw_ordered_writer *writer);

/* Writes batches until `take` finds none or something fails. The callbacks must record a failure in
 * the context, so that no later batch is written. May be called again. */
hw_status hw_ordered_writer_run(hw_ordered_writer *writer, hw_take_batch take,
                                hw_format_batch format, void *shared);

/* Waits until every earlier batch is written, writes the buffer and empties it. After a failure it
 * only empties it, so a caller may ignore the result and go on appending. */
hw_status hw_write_buffer_flush(hw_write_buffer *buffer);

#endif
