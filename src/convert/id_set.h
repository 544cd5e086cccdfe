/* A set of small integers as a bitmap, and each member's rank in it. */
#ifndef HW_CONVERT_ID_SET_H
#define HW_CONVERT_ID_SET_H

#include "base/context.h"

#define HW_ID_SET_MAX_BOUND (UINT64_C(1) << 32)

/* Start one zeroed. */
typedef struct hw_id_set {
    uint64_t *words;
    size_t capacity;
    /* Set by hw_id_set_rank_all. */
    uint64_t count, first;
    uint32_t *ranks; /* the members before each word; NULL where they run without a gap */
} hw_id_set;

/* The bytes of a set whose members are below `bound`. Ranking adds half as much. */
size_t hw_id_set_size(uint64_t bound);

/* Makes room for the members below `bound`. */
hw_status hw_id_set_reserve(hw_context *context, hw_id_set *set, uint64_t bound);
void hw_id_set_clear(hw_context *context, hw_id_set *set);

static inline void hw_id_set_add(const hw_id_set *set, uint64_t member) {
    set->words[member / 64] |= UINT64_C(1) << member % 64;
}

static inline bool hw_id_set_has(const hw_id_set *set, uint64_t member) {
    return set->words[member / 64] >> member % 64 & 1;
}

/* Ends the adding. */
hw_status hw_id_set_rank_all(hw_context *context, hw_id_set *set);

/* Replaces members by their ranks. */
void hw_id_set_rank(const hw_id_set *set, uint64_t *members, size_t count);

#endif
