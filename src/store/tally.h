/* A set of integers that are mostly small, such as the degrees that occur in a graph. */
#ifndef HW_STORE_TALLY_H
#define HW_STORE_TALLY_H

#include "base/context.h"

enum { HW_TALLY_SMALL = 1 << 16 };

typedef struct hw_tally {
    uint64_t small[HW_TALLY_SMALL / 64];
    uint64_t *large; /* ascending; to be given to hw_free */
    size_t count, capacity;
} hw_tally;

hw_status hw_tally_add(hw_context *context, hw_tally *tally, uint64_t value);

/* The next value in ascending order; `*cursor` starts at 0. False after the last. */
bool hw_tally_next(const hw_tally *tally, size_t *cursor, uint64_t *value);

#endif
