/* For items whose count is not known beforehand: an array that grows without being copied, and a
 * hash index over this or any other array. Both start as all zeros. */
#ifndef HW_BASE_HASH_INDEX_H
#define HW_BASE_HASH_INDEX_H

#include "base/context.h"

#define HW_BLOCK_ITEMS 256

/* Items never move. Every call on one array must give the same `size` of an item. */
typedef struct hw_block_array {
    char **blocks;
    size_t block_room, count;
} hw_block_array;

/* Returns a new, zeroed last item, or NULL after recording the error. */
void *hw_block_array_add(hw_context *context, hw_block_array *array, size_t size);
void hw_block_array_free(hw_context *context, hw_block_array *array);

/* Returns the item at an `index` below the count. */
static inline void *hw_block_array_at(const hw_block_array *array, size_t index, size_t size) {
    return array->blocks[index / HW_BLOCK_ITEMS] + index % HW_BLOCK_ITEMS * size;
}

/* Finds the numbers of items by their hashes. The caller compares the items themselves. */
typedef struct hw_hash_index {
    struct hw_hash_entry {
        uint32_t hash, number; /* the item's number plus 1; 0 in an empty entry */
    } * entries;
    size_t mask, count;
} hw_hash_index;

/* Sets `*number` to the next item that has this hash, or returns false. `*probes` starts as 0. */
static inline bool hw_hash_index_next(const hw_hash_index *index, uint32_t hash, size_t *probes,
                                      uint32_t *number) {
    while (index->entries) {
        struct hw_hash_entry entry = index->entries[(hash + (*probes)++) & index->mask];
        *number = entry.number - 1;
        if (entry.number == 0 || entry.hash == hash)
            return entry.number != 0;
    }
    return false;
}

/* Starts to bring the first entry for that hash into the cache. */
static inline void hw_hash_index_prefetch(const hw_hash_index *index, uint32_t hash) {
    if (index->entries)
        __builtin_prefetch(&index->entries[hash & index->mask]);
}

/* Adds an item, whose number is below UINT32_MAX. */
hw_status hw_hash_index_add(hw_context *context, hw_hash_index *index, uint32_t hash,
                            uint32_t number);
void hw_hash_index_free(hw_context *context, hw_hash_index *index);

#endif
