/* One worker's walkers, each filed under the chunk that it waits for. */
#ifndef HW_ENGINE_BUCKETS_H
#define HW_ENGINE_BUCKETS_H

#include "engine/chunks.h"
#include "engine/errand.h"

enum { HW_BLOCK_ERRANDS = 64 };

/* A chain of blocks of errands, of which all but the first are full. Blocks count from 1. */
typedef struct hw_bucket {
    atomic_uint block; /* 0 when empty; other threads look, to learn which chunks are wanted */
    uint32_t used;
} hw_bucket;

typedef struct hw_buckets {
    hw_pending_worker runner;
    const hw_chunks *chunks;
    size_t errand_size;
    hw_bucket *list; /* 0 serves all the chunks that stay; then one for each of the others */
    char *blocks;
    uint32_t *next, spare, fresh;
    uint64_t live;
    char padding[64];
} hw_buckets;

uint64_t hw_buckets_memory(const hw_workload *workload, uint64_t chunks, uint64_t walkers);

/* Release `buckets` even if this fails. */
hw_status hw_buckets_init(hw_buckets *buckets, const hw_chunks *chunks, uint64_t walkers);
void hw_buckets_release(hw_buckets *buckets, hw_context *context);

static inline hw_bucket *hw_bucket_of(const hw_buckets *buckets, uint32_t chunk) {
    uint32_t kept = buckets->chunks->kept;
    return &buckets->list[chunk < kept ? 0 : chunk - kept + 1];
}

static inline uint32_t hw_bucket_block(const hw_bucket *bucket) {
    return atomic_load_explicit(&bucket->block, memory_order_relaxed);
}

/* Both leave every live walker waiting for a streamed chunk. */
hw_status hw_buckets_start(hw_buckets *buckets, uint64_t first, uint64_t end);
hw_status hw_buckets_visit(hw_buckets *buckets, uint32_t chunk, hw_window window);

#endif
