/* The table between the ids of one layer and the keys that stand for them in a crawl. Keys count
 * from 0 in the order in which the ids first came. */
#ifndef HW_CRAWL_SOURCE_ID_KEYS_H
#define HW_CRAWL_SOURCE_ID_KEYS_H

#include "base/context.h"

/* An empty table is zeroed but for `seed`, which changes no key. An id takes its own bytes, and
 * 20 to 40 more. */
typedef struct hw_id_keys {
    uint64_t seed;
    uint64_t *slots; /* the top half of an id's hash, and its key + 1; 0 when free */
    unsigned slot_bits;
    const char **ids; /* by key */
    size_t count, capacity;
    struct hw_id_block *block; /* the newest block of text */
} hw_id_keys;

/* Sets `keys[i]` for each of `count` ids that lie one after another, each with its NUL and at most
 * HW_MAX_ID bytes. New ones are copied into the table. */
hw_status hw_id_keys_add(hw_context *context, hw_id_keys *table, const char *ids, size_t count,
                         uint64_t *keys);

/* Frees the table's memory. */
void hw_id_keys_free(hw_context *context, hw_id_keys *table);

#endif
