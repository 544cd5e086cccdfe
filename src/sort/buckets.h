/* Storage for sort keys. A bucket holds those that share their leading bits, as
 * a linked list of packed groups. Groups are appended to slabs, which are large buffers of one
 * size. The first slabs stay in memory, and the rest go to a spill file. */
#ifndef HW_SORT_BUCKETS_H
#define HW_SORT_BUCKETS_H

#include "base/spill.h"
#include "sort/radix.h"

/* Where a group lies: `address` counts bytes from the start of the first slab. */
typedef struct hw_key_group {
    uint64_t address;
    uint32_t size, keys; /* both 0 at the end of a chain */
} hw_key_group;

/* A bucket: the group added last, how many sort keys it has in all, and the spread of each word. */
typedef struct hw_sort_bucket {
    hw_key_group last;
    uint64_t keys;
    hw_bit_spread spread[2];
} hw_sort_bucket;

/* The slabs of all the buckets. */
typedef struct hw_key_store {
    hw_spill spill;
    pthread_mutex_t lock; /* over `slabs` and every bucket that is being filled */
    unsigned words;       /* in a sort key */
    size_t slab_size;     /* holds a few of the largest group */
    uint8_t **resident;   /* the slabs in memory */
    size_t resident_capacity;
    uint64_t slabs;
} hw_key_store;

/* Sets up an empty store for sort keys of `words` words (1 or 2), which keeps at most `slab_memory`
 * bytes of slabs in memory. Close it even if this fails. */
hw_status hw_key_store_init(hw_key_store *store, hw_context *context, const char *temp_dir,
                            unsigned words, size_t slab_size, size_t slab_memory);
/* Frees the slabs and deletes the spill file. */
void hw_key_store_close(hw_key_store *store);

/* The most bytes that a group of so many sort keys takes, slack included. */
size_t hw_key_group_max_size(const hw_key_store *store, size_t keys);

/* Unpacks `*group` into `keys`, releases its space, and sets `*group` to the next in its list.
 * `packed` is scratch of hw_key_group_max_size bytes. */
hw_status hw_key_group_take(hw_key_store *store, hw_key_group *group, uint8_t *packed,
                            uint64_t *keys);

/* Distributes one thread's sort keys among buckets, buffering a group for each bucket. */
typedef struct hw_partitioner {
    hw_key_store *store;
    hw_sort_bucket *buckets;
    hw_digit digit; /* a sort key's bucket */
    size_t group_keys;
    uint64_t *buffers; /* for each bucket, the sort keys of its next group */
    uint32_t *filled;
    uint8_t *slab, *staging; /* the same while the slab is bound for the file */
    uint64_t slab_number;
    size_t slab_used;
} hw_partitioner;

/* Starts to partition by `digit`, in groups of `group_keys` sort keys. `buckets` has digit.mask + 1
 * entries, and may be shared with other partitioners. Close it even if this fails. */
hw_status hw_partitioner_open(hw_partitioner *partitioner, hw_key_store *store,
                              hw_sort_bucket *buckets, hw_digit digit, size_t group_keys);
/* Adds `count` sort keys, each to the bucket that its digit selects. */
hw_status hw_partitioner_add(hw_partitioner *partitioner, const uint64_t *keys, size_t count);
/* Flushes the buffers if `status` is HW_OK, frees them, and returns the final status. Only then
 * can the sort keys be read. A zeroed partitioner may be closed too. */
hw_status hw_partitioner_close(hw_partitioner *partitioner, hw_status status);

#endif
