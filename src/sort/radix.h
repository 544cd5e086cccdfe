/* Sorting in memory. A sort key is one word, or two with the more significant first (as an
 * hw_pair). */
#ifndef HW_SORT_RADIX_H
#define HW_SORT_RADIX_H

#include "base/bitpack.h"

/* Sorts `count` sort keys of `words` words each. `scratch` is as large as `keys`. Returns whichever
 * of the two holds the result. */
uint64_t *hw_radix_sort(uint64_t *keys, uint64_t *scratch, size_t count, unsigned words);

/* Some adjacent bits in one word of a sort key. */
typedef struct hw_digit {
    unsigned word, shift;
    uint64_t mask; /* 0 where the sort keys are all equal */
} hw_digit;

/* The digit of at most `bits` bits that starts at the highest bit in which the sort keys differ.
 * `spread` has an entry for each word. */
hw_digit hw_leading_digit(const hw_bit_spread *spread, unsigned words, unsigned bits);

#endif
