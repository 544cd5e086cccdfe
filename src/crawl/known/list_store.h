/* Keeps lists of node numbers, each written once: in memory while its share lasts, and from then on
 * in a spill file. */
#ifndef HW_CRAWL_KNOWN_LIST_STORE_H
#define HW_CRAWL_KNOWN_LIST_STORE_H

#include "base/spill.h"

/* Where a list lies. */
typedef struct hw_stored_list {
    const uint32_t *items; /* NULL if it has spilled */
    uint64_t offset;       /* in the file */
} hw_stored_list;

typedef struct hw_list_store {
    hw_context *context;
    size_t memory_left;
    uint32_t **chunks;
    size_t chunk_count, chunk_room;
    uint32_t *next; /* the unused end of the last chunk, which has room for `unused` items */
    size_t unused;
    hw_spill spill;
    uint64_t spilled;
    uint32_t *buffer; /* for what is read back */
    size_t buffer_room;
} hw_list_store;

/* Sets up a store that keeps up to `memory` bytes of lists in memory. */
void hw_list_store_init(hw_list_store *store, hw_context *context, size_t memory);
void hw_list_store_close(hw_list_store *store);

/* Copies `count` items into the store, and sets `*list`. */
hw_status hw_list_store_add(hw_list_store *store, const uint32_t *items, size_t count,
                            hw_stored_list *list);

/* Points `*items` at `count` of a list's items from the `first`, until the next read. */
hw_status hw_list_store_read(hw_list_store *store, hw_stored_list list, size_t first, size_t count,
                             const uint32_t **items);

/* Sets `*item` to one item, and leaves what hw_list_store_read gave valid. */
hw_status hw_list_store_item(hw_list_store *store, hw_stored_list list, size_t index,
                             uint32_t *item);

#endif
