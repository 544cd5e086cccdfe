/* Many small reads in flight: through io_uring where the system allows it, else one pread at a
 * time. One thread at a time. */
#ifndef HW_STORE_READ_QUEUE_H
#define HW_STORE_READ_QUEUE_H

#include "store/shards.h"

enum { HW_MAX_READS = 256 };

/* The most that a handle takes, the kernel's rings included. */
#define HW_READ_QUEUE_MEMORY (64 * HW_KIB)

typedef struct hw_read_queue hw_read_queue;

/* Makes a queue of reads from `shards`, which must outlive it. */
hw_status hw_read_queue_new(hw_context *context, hw_shards *shards, hw_read_queue **out);

/* Waits for reads still in flight, so call it before freeing their buffers. */
void hw_read_queue_free(hw_read_queue *reads);

/* Starts to read the aligned extent, as hw_shards_read would. `tag` names the read until it is
 * finished: it is below HW_MAX_READS and not in use. */
hw_status hw_read_queue_start(hw_read_queue *reads, unsigned tag, hw_extent extent,
                              uint8_t *buffer);

/* Reads reach the system in batches. This hands over those that wait for theirs to fill. */
void hw_read_queue_submit(hw_read_queue *reads);

/* Whether hw_read_queue_finish would return without waiting. */
bool hw_read_queue_has_finished(hw_read_queue *reads);

/* Waits for any of the reads started, of which there is at least one, and tells its tag. */
hw_status hw_read_queue_finish(hw_read_queue *reads, unsigned *tag);

#endif
