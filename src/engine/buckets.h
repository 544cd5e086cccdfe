/* For sweeps: one worker's pending walkers, in a bucket for each chunk that they wait for. */
#ifndef HW_ENGINE_BUCKETS_H
#define HW_ENGINE_BUCKETS_H

#include "engine/chunks.h"
#include "engine/pending.h"

enum { HW_BUNDLE_WALKERS = 64 };

/* A linked list of bundles of walkers, of which all but the first are full. Bundles count from 1.
 */
typedef struct hw_bucket {
    atomic_uint bundle; /* the first, or 0; loaders read it to learn which chunks are wanted */
    uint32_t used;      /* walkers in the first bundle */
} hw_bucket;

typedef struct hw_buckets {
    hw_pending_worker worker;
    const hw_chunks *chunks;
    size_t walker_size;
    hw_bucket *list; /* bucket 0 for all the kept chunks, then one for each streamed chunk */
    char *bundles;
    uint32_t *next;     /* for each bundle, the next in its bucket or in the free list */
    uint32_t free_list; /* bundles that have been used and freed */
    uint32_t bundles_used, bundle_count;
    uint64_t live, capacity; /* walkers that have started and not stopped, and the most that fit */
    uint64_t next_walker, end_walker; /* the numbers of those that have yet to start */
    char padding[64];                 /* so that workers share no cache line */
} hw_buckets;

/* The most bytes that buckets take for that many chunks and walkers. */
uint64_t hw_buckets_memory(const hw_workload *workload, uint64_t chunks, uint64_t walkers);

/* Sets up a zeroed `buckets` for at most `walkers` walkers at once. Release it even if this fails.
 */
hw_status hw_buckets_init(hw_buckets *buckets, const hw_chunks *chunks, uint64_t walkers);
void hw_buckets_release(hw_buckets *buckets, hw_context *context);

/* The bucket of the walkers that wait for a chunk. */
static inline hw_bucket *hw_bucket_of(const hw_buckets *buckets, uint32_t chunk) {
    uint32_t kept = buckets->chunks->kept;
    return &buckets->list[chunk < kept ? 0 : chunk - kept + 1];
}

/* The bucket's first bundle, or 0 if it is empty. Any thread may ask. */
static inline uint32_t hw_bucket_bundle(const hw_bucket *bucket) {
    return atomic_load_explicit(&bucket->bundle, memory_order_relaxed);
}

/* Takes on the walkers numbered from `first` to `end` - 1. Starts as many as fit, and advances each
 * until it stops or waits for a streamed chunk. `live` is 0 only when all have stopped. Requires
 * that `buckets->worker` is set. */
hw_status hw_buckets_start(hw_buckets *buckets, uint64_t first, uint64_t end);

/* Advances the walkers that wait for a streamed chunk, which is loaded in `buffer`, until each
 * stops or waits for another streamed chunk. New walkers take the places of those that stop. */
hw_status hw_buckets_visit(hw_buckets *buckets, uint32_t chunk, hw_chunk_buffer buffer);

#endif
