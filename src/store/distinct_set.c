/* A set of integers, kept as a bitmap for the small values and a sorted array for the few
 * others. */
#include "store/distinct_set.h"

#include "base/memory.h"

#include <string.h>

hw_status hw_distinct_set_add(hw_context *context, hw_distinct_set *set, uint64_t value) {
    if (value < HW_DISTINCT_SET_SMALL) {
        set->small[value / 64] |= UINT64_C(1) << value % 64;
        return HW_OK;
    }
    size_t at = set->count;
    while (at > 0 && set->large[at - 1] > value)
        at--;
    if (at > 0 && set->large[at - 1] == value)
        return HW_OK;
    HW_TRY(hw_grow(context, &set->large, &set->capacity, set->count + 1, sizeof value));
    memmove(set->large + at + 1, set->large + at, (set->count++ - at) * sizeof value);
    set->large[at] = value;
    return HW_OK;
}

bool hw_distinct_set_next(const hw_distinct_set *set, size_t *cursor, uint64_t *value) {
    while (*cursor < HW_DISTINCT_SET_SMALL) {
        *value = (*cursor)++;
        if (set->small[*value / 64] >> *value % 64 & 1)
            return true;
    }
    if (*cursor - HW_DISTINCT_SET_SMALL == set->count)
        return false;
    *value = set->large[(*cursor)++ - HW_DISTINCT_SET_SMALL];
    return true;
}
