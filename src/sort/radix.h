/* Sorting in memory. A key is one word, or two with the more significant first (as an hw_pair). */
#ifndef HW_SORT_RADIX_H
#define HW_SORT_RADIX_H

#include "base/bitpack.h"

/* `scratch` is as large as `keys`. Returns whichever of the two holds the sorted keys. */
uint64_t *hw_radix_sort(uint64_t *keys, uint64_t *scratch, size_t count, unsigned words);

/* Some adjacent bits in one word of a key. */
typedef struct hw_digit {
    unsigned word, shift;
    uint64_t mask; /* 0 where the keys are all equal */
} hw_digit;

/* At most `bits`, from the highest in which the keys differ. `spread` has an entry for each word.
 */
hw_digit hw_leading_digit(const hw_spread *spread, unsigned words, unsigned bits);

#endif
