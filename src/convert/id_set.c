/* Ranks in a bitmap: a member's rank is the stored count of the members before its word, plus the
 * bits below it in that word. */
#include "convert/id_set.h"

#include "base/bytes.h"
#include "base/memory.h"

#include <assert.h>

/* The builtin is a library call on baseline x86-64, and this is in an inner loop. */
static uint64_t count_bits(uint64_t word) {
    word -= word >> 1 & UINT64_C(0x5555555555555555);
    word = (word & UINT64_C(0x3333333333333333)) + (word >> 2 & UINT64_C(0x3333333333333333));
    return ((word + (word >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f)) * UINT64_C(0x0101010101010101) >>
           56;
}

size_t hw_id_set_size(uint64_t bound) {
    return sizeof(uint64_t) << hw_bits_for((bound + 63) / 64);
}

hw_status hw_id_set_reserve(hw_context *context, hw_id_set *set, uint64_t bound) {
    assert(bound <= HW_ID_SET_MAX_BOUND);
    size_t words = hw_id_set_size(bound) / sizeof *set->words;
    return hw_grow(context, (void *)&set->words, &set->capacity, words, sizeof *set->words);
}

void hw_id_set_clear(hw_context *context, hw_id_set *set) {
    hw_free(context, set->words);
    hw_free(context, set->ranks);
    hw_free(context, set->serial_ranks);
    *set = (hw_id_set){0};
}

hw_status hw_id_set_finish(hw_context *context, hw_id_set *set) {
    assert(set->count == 0 && !set->ranks);
    uint64_t end = 0;
    for (size_t i = 0; i < set->capacity; i++) {
        if (set->words[i] == 0)
            continue;
        if (set->count == 0)
            set->first = 64 * i + (unsigned)__builtin_ctzll(set->words[i]);
        end = 64 * (i + 1) - (unsigned)__builtin_clzll(set->words[i]);
        set->count += count_bits(set->words[i]);
    }
    if (end - set->first == set->count)
        return HW_OK;
    set->ranks = hw_alloc(context, (end + 63) / 64, sizeof *set->ranks);
    if (!set->ranks)
        return HW_ERROR_MEMORY;
    /* Skipping the empty words keeps most of a sparse set's ranks out of resident memory. */
    for (uint64_t i = 0, before = 0; 64 * i < end; i++) {
        if (set->words[i] == 0)
            continue;
        set->ranks[i] = (uint32_t)before;
        before += count_bits(set->words[i]);
    }
    return HW_OK;
}

void hw_id_set_rank(const hw_id_set *set, uint64_t *members, size_t count) {
    const uint64_t *words = set->words;
    const uint32_t *ranks = set->ranks;
    const uint64_t first = set->first;
    if (set->serial_ranks) {
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(set->serial_ranks + members[hw_min(i + 64, count - 1)], 0, 2);
            members[i] = set->serial_ranks[members[i]];
        }
        return;
    }
    if (!ranks) {
        for (size_t i = 0; i < count && first > 0; i++)
            members[i] -= first;
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t ahead = members[hw_min(i + 16, count - 1)] / 64;
        __builtin_prefetch(words + ahead);
        __builtin_prefetch(ranks + ahead);
        uint64_t member = members[i];
        assert(hw_id_set_has(set, member));
        uint64_t below = words[member / 64] & ((UINT64_C(1) << member % 64) - 1);
        members[i] = ranks[member / 64] + count_bits(below);
    }
}
