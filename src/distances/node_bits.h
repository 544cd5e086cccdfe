/* A set of nodes with one bit for each, and a list of the words that have a bit set. Going through
 * the set, or emptying it, takes time for those words only, however large the graph is. */
#ifndef HW_DISTANCES_NODE_BITS_H
#define HW_DISTANCES_NODE_BITS_H

#include "base/memory.h"

/* With more nodes, the index of a word would not fit the list. */
#define HW_NODE_BITS_LIMIT (UINT64_C(64) * UINT32_MAX)

typedef struct hw_node_bits {
    uint64_t *words; /* node u is bit u % 64 of word u / 64 */
    uint32_t *used;  /* the indexes of the words that are not zero, in any order */
    size_t word_count, used_count;
} hw_node_bits;

/* The most bytes that a set takes from the budget. */
static inline uint64_t hw_node_bits_memory(uint64_t nodes) {
    return (nodes / 64 + 2) * (sizeof(uint64_t) + sizeof(uint32_t)) + 8 * HW_KIB;
}

/* Makes an empty set. Release it even after a failure. */
static inline hw_status hw_node_bits_init(hw_node_bits *set, hw_context *context, uint64_t nodes) {
    size_t count = nodes / 64 + 1;
    /* hw_node_bits_add writes one entry past the end of the list. */
    uint64_t *words = hw_alloc(context, count + 1, sizeof(uint64_t) + sizeof(uint32_t));
    if (!words)
        return hw_failure(context);
    *set = (hw_node_bits){words, (uint32_t *)(words + count), count, 0};
    return HW_OK;
}

static inline void hw_node_bits_release(hw_node_bits *set, hw_context *context) {
    hw_free(context, set->words);
}

static inline bool hw_node_bits_has(const hw_node_bits *set, uint64_t node) {
    return set->words[node / 64] >> node % 64 & 1;
}

static inline void hw_node_bits_add(hw_node_bits *set, uint64_t node) {
    uint64_t word = set->words[node / 64];
    set->words[node / 64] = word | UINT64_C(1) << node % 64;
    set->used[set->used_count] = (uint32_t)(node / 64);
    set->used_count += word == 0;
}

static inline void hw_node_bits_clear(hw_node_bits *set) {
    for (size_t i = 0; i < set->used_count; i++)
        set->words[set->used[i]] = 0;
    set->used_count = 0;
}

/* The lowest node among the `bits`, not all zero, of the word with that index. */
static inline uint64_t hw_lowest_node(uint64_t index, uint64_t bits) {
    return index * 64 + (unsigned)__builtin_ctzll(bits);
}

#endif
