/* The table between the ids of one layer and the tokens that stand for them in a crawl. Tokens
 * count from 0 in the order in which the ids first came. */
#ifndef HW_CRAWL_SOURCE_ID_TOKENS_H
#define HW_CRAWL_SOURCE_ID_TOKENS_H

#include "base/hash_index.h"

/* An empty table is zeroed but for `seed`, which changes no token. An id takes its own bytes, and
 * 20 to 40 more. */
typedef struct hw_id_tokens {
    uint64_t seed;
    hw_hash_index index;
    const char **ids; /* by token */
    size_t count, capacity;
    struct hw_id_block *block; /* the newest block of text */
} hw_id_tokens;

/* Sets `tokens[i]` for each of `count` ids that lie one after another, each with its NUL and at
 * most HW_MAX_ID bytes. New ones are copied into the table. */
hw_status hw_id_tokens_add(hw_context *context, hw_id_tokens *table, const char *ids, size_t count,
                           uint64_t *tokens);

/* Frees the table's memory. */
void hw_id_tokens_free(hw_context *context, hw_id_tokens *table);

#endif
