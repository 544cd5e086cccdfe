/* Storage for a sorter's keys. A bucket holds the keys that share their leading bits, as a
 * linked list of packed blocks. Blocks are appended to slabs, which are large buffers of one
 * size. The first slabs stay in memory, and the rest go to a spill file. */
#ifndef HW_SORT_BUCKETS_H
#define HW_SORT_BUCKETS_H

#include "base/spill.h"
#include "sort/radix.h"

/* Where a block lies: `address` counts bytes from the start of the first slab. */
typedef struct hw_key_block {
    uint64_t address;
    uint32_t size, keys; /* both 0 at the end of a chain */
} hw_key_block;

/* A bucket: the block added last, how many keys it has in all, and the spread of each key word. */
typedef struct hw_sort_bucket {
    hw_key_block last;
    uint64_t keys;
    hw_bit_spread spread[2];
} hw_sort_bucket;

/* The slabs of all the buckets. */
typedef struct hw_key_store {
    hw_spill spill;
    pthread_mutex_t lock; /* over `slabs` and every bucket that is being filled */
    unsigned words;       /* in a key */
    size_t slab_size;     /* holds a few of the largest block */
    uint8_t **resident;   /* the slabs in memory */
    size_t resident_capacity;
    uint64_t slabs;
} hw_key_store;

/* Sets up an empty store for keys of `words` words (1 or 2), which keeps at most `slab_memory`
 * bytes of slabs in memory. Close it even if this fails. */
hw_status hw_key_store_init(hw_key_store *store, hw_context *context, const char *temp_dir,
                            unsigned words, size_t slab_size, size_t slab_memory);
/* Frees the slabs and deletes the spill file. */
void hw_key_store_close(hw_key_store *store);

/* The most bytes that a block of so many keys takes, slack included. */
size_t hw_key_block_max_size(const hw_key_store *store, size_t keys);

/* Unpacks `*block` into `keys`, releases its space, and sets `*block` to the next in its list.
 * `packed` is scratch of hw_key_block_max_size bytes. */
hw_status hw_key_block_take(hw_key_store *store, hw_key_block *block, uint8_t *packed,
                            uint64_t *keys);

/* Distributes one thread's keys among buckets, buffering a block for each bucket. */
typedef struct hw_partitioner {
    hw_key_store *store;
    hw_sort_bucket *buckets;
    hw_digit digit; /* a key's bucket */
    size_t block_keys;
    uint64_t *buffers; /* for each bucket, the keys of its next block */
    uint32_t *filled;
    uint8_t *slab, *staging; /* the same while the slab is bound for the file */
    uint64_t slab_number;
    size_t slab_used;
} hw_partitioner;

/* Starts to partition by `digit`, in blocks of `block_keys` keys. `buckets` has digit.mask + 1
 * entries, and may be shared with other partitioners. Close it even if this fails. */
hw_status hw_partitioner_open(hw_partitioner *partitioner, hw_key_store *store,
                              hw_sort_bucket *buckets, hw_digit digit, size_t block_keys);
/* Adds `count` keys, each to the bucket that its digit selects. */
hw_status hw_partitioner_add(hw_partitioner *partitioner, const uint64_t *keys, size_t count);
/* Flushes the buffers if `status` is HW_OK, frees them, and returns the final status. Only then
 * can the keys be read. A zeroed partitioner may be closed too. */
hw_status hw_partitioner_close(hw_partitioner *partitioner, hw_status status);

#endif
