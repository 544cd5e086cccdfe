/* Searches an ascending row of the resident graph for a value, in parts between which a loop can
 * serve other walkers while the next bytes arrive.
 *
 * A search keeps a window of the row that holds the value if the row does. A wide window is halved,
 * at the cost of one cache miss each time. A narrow one (a few cache lines of one page) is
 * prefetched whole, and then searched at once with no branch. */
#ifndef HW_ENGINE_ROW_SEARCH_H
#define HW_ENGINE_ROW_SEARCH_H

#include "engine/interleave.h"

enum { HW_NARROW_LEVELS = 6, HW_NARROW_ITEMS = 1 << HW_NARROW_LEVELS };

typedef struct hw_row_search {
    uint64_t property, value; /* of the row, and the value sought */
    uint64_t low, count;      /* the window: at least one item */
    uint64_t bit;             /* of a wide window's middle item, or a narrow one's first */
} hw_row_search;

/* A search of the whole row with that property, which must not be empty. */
HW_INLINE hw_row_search hw_row_search_of(uint64_t property, uint64_t value) {
    return (hw_row_search){property, value, 0, hw_row_length(property), 0};
}

/* Finds what the search reads next, and sets `*is_narrow` to say what kind of window it has. False
 * if the data is damaged. */
HW_INLINE bool hw_row_search_aim(const hw_row_accessor *accessor, hw_row_search *search,
                                 bool *is_narrow) {
    bool narrow = search->count <= HW_NARROW_ITEMS;
    if (HW_UNLIKELY(search->property & HW_LONG_ROW) && narrow) {
        uint64_t first = hw_long_row_bit(accessor->rows, search->property, search->low);
        narrow = first + (search->count - 1) * accessor->width ==
                 hw_long_row_bit(accessor->rows, search->property, search->low + search->count - 1);
    }
    *is_narrow = narrow;
    uint64_t offset = search->count / 2 & ((uint64_t)narrow - 1);
    return hw_find_item(accessor, search->property, search->low + offset, &search->bit);
}

/* Prefetches a narrow window: its ends and its middle. */
HW_INLINE void hw_row_search_prefetch(const hw_row_accessor *accessor,
                                      const hw_row_search *search) {
    const uint8_t *first = accessor->pages + search->bit / 8;
    uint64_t bytes = (search->count - 1) * accessor->width / 8 + 8;
    __builtin_prefetch(first, 0, 2);
    __builtin_prefetch(first + bytes / 2, 0, 2);
    __builtin_prefetch(first + bytes, 0, 2);
}

/* Halves a wide window. */
HW_INLINE void hw_row_search_halve(const hw_row_accessor *accessor, hw_row_search *search) {
    uint64_t half = search->count / 2;
    search->low += half & -(uint64_t)(hw_item_at(accessor, search->bit) <= search->value);
    search->count -= half;
}

/* Whether a narrow window holds the value. */
HW_INLINE bool hw_row_search_finish(const hw_row_accessor *accessor, const hw_row_search *search) {
    uint64_t bit = search->bit, count = search->count;
    for (unsigned level = 0; level < HW_NARROW_LEVELS; level++, count -= count / 2) {
        uint64_t half = count / 2 * accessor->width;
        bit += half & -(uint64_t)(hw_item_at(accessor, bit + half) <= search->value);
    }
    return hw_item_at(accessor, bit) == search->value;
}

#endif
