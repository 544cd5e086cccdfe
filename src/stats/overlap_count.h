/* Counts how many of some values are in a row, as part of a task of an overlapped reader: it stops
 * where a page is missing, and can go on from there. Each value costs a binary search, so a long
 * row is never read whole. */
#ifndef HW_STATS_OVERLAP_COUNT_H
#define HW_STATS_OVERLAP_COUNT_H

#include "store/locate.h"

/* A search under way; all zeros before it starts. */
typedef struct hw_overlap_count {
    size_t done, found; /* the values looked for so far, and those of them that are in the row */
    bool bisecting;
    uint64_t low, high; /* the next value can only be in these pieces of the row (one to a page) */
} hw_overlap_count;

/* Goes on with the search for `count` ascending `values`. `found` is complete on HW_FOUND. */
hw_lookup_status hw_overlap_count_run(hw_overlap_count *search, hw_cache *cache,
                                      const hw_section *section, uint64_t row,
                                      const uint64_t *values, size_t count);

#endif
