/* A bitmap for the small values, and a sorted array for the few others. */
#include "store/distinct_set.h"

#include "base/memory.h"

#include <string.h>

hw_status hw_distinct_set_add(hw_context *context, hw_distinct_set *tally, uint64_t value) {
    if (value < HW_DISTINCT_SET_SMALL) {
        tally->small[value / 64] |= UINT64_C(1) << value % 64;
        return HW_OK;
    }
    size_t at = tally->count;
    while (at > 0 && tally->large[at - 1] > value)
        at--;
    if (at > 0 && tally->large[at - 1] == value)
        return HW_OK;
    HW_TRY(hw_grow(context, &tally->large, &tally->capacity, tally->count + 1, sizeof value));
    memmove(tally->large + at + 1, tally->large + at, (tally->count++ - at) * sizeof value);
    tally->large[at] = value;
    return HW_OK;
}

bool hw_distinct_set_next(const hw_distinct_set *tally, size_t *cursor, uint64_t *value) {
    while (*cursor < HW_DISTINCT_SET_SMALL) {
        *value = (*cursor)++;
        if (tally->small[*value / 64] >> *value % 64 & 1)
            return true;
    }
    if (*cursor - HW_DISTINCT_SET_SMALL == tally->count)
        return false;
    *value = tally->large[(*cursor)++ - HW_DISTINCT_SET_SMALL];
    return true;
}
