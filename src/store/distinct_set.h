/* A set of integers that are mostly small, such as the degrees that occur in a graph. */
#ifndef HW_STORE_DISTINCT_SET_H
#define HW_STORE_DISTINCT_SET_H

#include "base/context.h"

enum { HW_DISTINCT_SET_SMALL = 1 << 16 };

typedef struct hw_distinct_set {
    uint64_t small[HW_DISTINCT_SET_SMALL / 64];
    uint64_t *large; /* ascending; to be given to hw_free */
    size_t count, capacity;
} hw_distinct_set;

/* Adds a value, unless it is there already. A zeroed set is empty. */
hw_status hw_distinct_set_add(hw_context *context, hw_distinct_set *set, uint64_t value);

/* The next value in ascending order; `*cursor` starts at 0. False after the last. */
bool hw_distinct_set_next(const hw_distinct_set *set, size_t *cursor, uint64_t *value);

#endif
