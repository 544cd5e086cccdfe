/* Searching and intersecting ascending lists. */
#ifndef HW_STATS_SORTED_H
#define HW_STATS_SORTED_H

#include <stddef.h>
#include <stdint.h>

/* How many of the items are below `value`. */
static inline size_t hw_count_below(const uint64_t *items, size_t count, uint64_t value) {
    size_t first = 0;
    for (; count > 1; count -= count / 2)
        first += items[first + count / 2 - 1] < value ? count / 2 : 0;
    return first + (count == 1 && items[first] < value);
}

/* How many items two lists share. Lists of like lengths are merged; else the longer is searched. */
static inline uint64_t hw_count_common(const uint64_t *a, size_t a_count, const uint64_t *b,
                                       size_t b_count) {
    const uint64_t *few = a_count < b_count ? a : b, *many = a_count < b_count ? b : a;
    size_t few_count = a_count < b_count ? a_count : b_count;
    size_t many_count = a_count + b_count - few_count;
    uint64_t common = 0;
    if (many_count / 8 > few_count) {
        for (size_t i = 0; i < few_count; i++)
            common += many[hw_count_below(many, many_count - 1, few[i])] == few[i];
        return common;
    }
    for (size_t i = 0, j = 0; i < few_count && j < many_count;) {
        uint64_t left = few[i], right = many[j];
        common += left == right;
        i += left <= right;
        j += right <= left;
    }
    return common;
}

#endif
