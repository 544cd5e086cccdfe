/* A set of small integers as a bitmap. Once finished it gives each member's rank: the number of
 * members below it. */
#ifndef HW_CONVERT_ID_SET_H
#define HW_CONVERT_ID_SET_H

#include "base/context.h"

#define HW_ID_SET_MAX_BOUND (UINT64_C(1) << 32)

/* An empty set is zeroed. */
typedef struct hw_id_set {
    uint64_t *words;
    size_t capacity; /* in words */
    /* Set by hw_id_set_finish. */
    uint64_t count, first; /* how many members, and the least */
    uint32_t *ranks;       /* the members before each word; NULL if the members are consecutive */
    /* A set may instead be just this, where its members are serials that stand for other ids: the
     * rank of each one's id. It then serves only hw_id_set_rank. */
    uint32_t *serial_ranks;
} hw_id_set;

/* The bytes of a set whose members are below `bound`. Ranking adds half as much. */
size_t hw_id_set_size(uint64_t bound);

/* Makes room for members below `bound`, which is at most HW_ID_SET_MAX_BOUND. */
hw_status hw_id_set_reserve(hw_context *context, hw_id_set *set, uint64_t bound);
/* Frees the set's memory and leaves it empty. */
void hw_id_set_clear(hw_context *context, hw_id_set *set);

/* Adds a member, for which room must have been reserved. */
static inline void hw_id_set_add(const hw_id_set *set, uint64_t member) {
    set->words[member / 64] |= UINT64_C(1) << member % 64;
}

/* Whether a number within the reserved room is a member. */
static inline bool hw_id_set_has(const hw_id_set *set, uint64_t member) {
    return set->words[member / 64] >> member % 64 & 1;
}

/* Counts the members and prepares their ranks. Call it once, after the last is added. */
hw_status hw_id_set_finish(hw_context *context, hw_id_set *set);

/* Replaces each of `members` by its rank in a finished set. Safe from any thread. */
void hw_id_set_rank(const hw_id_set *set, uint64_t *members, size_t count);

#endif
