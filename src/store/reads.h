/* Many small reads in flight: through io_uring where the system allows it, else one pread at a
 * time. One thread at a time. */
#ifndef HW_STORE_READS_H
#define HW_STORE_READS_H

#include "store/shards.h"

enum { HW_MAX_READS = 256 };

/* The most that a handle takes, the kernel's rings included. */
#define HW_READS_MEMORY (64 * HW_KIB)

typedef struct hw_reads hw_reads;

/* Makes a queue of reads from `shards`, which must outlive it. */
hw_status hw_reads_new(hw_context *context, hw_shards *shards, hw_reads **out);

/* Waits for reads still in flight, so call it before freeing their buffers. */
void hw_reads_free(hw_reads *reads);

/* Starts to read the extent's blocks, as hw_shards_read would. `tag` names the read until it is
 * finished: it is below HW_MAX_READS and not in use. */
hw_status hw_reads_start(hw_reads *reads, unsigned tag, hw_extent extent, uint8_t *blocks);

/* Waits for any of the reads started, of which there is at least one, and tells its tag. */
hw_status hw_reads_finish(hw_reads *reads, unsigned *tag);

#endif
