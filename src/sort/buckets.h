/* Where a sorter keeps its keys: buckets, each a chain of packed chunks. Chunks lie in slabs; the
 * first slabs stay in memory and the rest go to a temporary file. */
#ifndef HW_SORT_BUCKETS_H
#define HW_SORT_BUCKETS_H

#include "base/spill.h"
#include "sort/radix.h"
#include "sort/sorter.h"

typedef struct hw_key_block {
    uint64_t address;
    uint32_t size, keys; /* both 0 at the end of a chain */
} hw_key_block;

typedef struct hw_sort_bucket {
    hw_key_block last;
    uint64_t keys;
    hw_spread spread[2];
} hw_sort_bucket;

typedef struct hw_chunk_store {
    hw_spill spill;
    pthread_mutex_t lock; /* over `slabs` and every bucket that is being filled */
    unsigned words;       /* in a key */
    size_t slab_size;     /* holds a few of the largest chunk */
    uint8_t **kept;       /* the slabs in memory */
    size_t kept_capacity;
    uint64_t slabs;
} hw_chunk_store;

hw_status hw_chunk_store_init(hw_chunk_store *store, hw_context *context, const char *temp_dir,
                              unsigned words, size_t slab_size, size_t kept_memory);
void hw_chunk_store_close(hw_chunk_store *store);

/* The most bytes that a chunk of so many keys takes, slack included. */
size_t hw_chunk_room(const hw_chunk_store *store, size_t keys);

/* Unpacks a chunk, gives up its space, and moves `*chunk` on along its chain. */
hw_status hw_chunk_take(hw_chunk_store *store, hw_key_block *chunk, uint8_t *room, uint64_t *keys);

/* One thread's means of dealing keys into buckets. */
typedef struct hw_dealer {
    hw_chunk_store *store;
    hw_sort_bucket *buckets;
    hw_digit digit; /* a key's bucket */
    size_t chunk_keys;
    uint64_t *trays; /* for each bucket, the keys of its next chunk */
    uint32_t *filled;
    uint8_t *slab, *staging; /* the same while the slab is bound for the file */
    uint64_t slab_number;
    size_t slab_used;
} hw_dealer;

/* `buckets` has digit.mask + 1 entries, and may be shared with other dealers. */
hw_status hw_dealer_open(hw_dealer *dealer, hw_chunk_store *store, hw_sort_bucket *buckets,
                         hw_digit digit, size_t chunk_keys);
hw_status hw_dealer_deal(hw_dealer *dealer, const uint64_t *keys, size_t count);
/* Makes what was dealt readable if `status` is HW_OK. A zeroed dealer may be closed too. */
hw_status hw_dealer_close(hw_dealer *dealer, hw_status status);

#endif
