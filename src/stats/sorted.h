/* Searching an ascending list. */
#ifndef HW_STATS_SORTED_H
#define HW_STATS_SORTED_H

#include <stddef.h>
#include <stdint.h>

/* Returns how many of the `count` ascending items are below `value`. */
static inline size_t hw_count_below(const uint64_t *items, size_t count, uint64_t value) {
    size_t first = 0;
    for (; count > 1; count -= count / 2)
        first += items[first + count / 2 - 1] < value ? count / 2 : 0;
    return first + (count == 1 && items[first] < value);
}

#endif
