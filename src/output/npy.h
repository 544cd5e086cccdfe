/* The header of a NumPy .npy file (format 1.0) of little-endian numbers in row order. */
#ifndef HW_OUTPUT_NPY_H
#define HW_OUTPUT_NPY_H

#include <stddef.h>
#include <stdint.h>

/* Every header is padded to this length, whatever the array's shape. */
enum { HW_NPY_HEADER_BYTES = 128 };

/* The bytes of an integer, 4 or 8, in an array that holds node numbers below `nodes`. */
static inline size_t hw_npy_node_size(uint64_t nodes) {
    return nodes <= INT32_MAX ? sizeof(int32_t) : sizeof(int64_t);
}

/* Fills `header` for `rows` by `columns` numbers of `item_size` bytes each, whose `type` is 'i' for
 * integers and 'f' for reals. `columns` is 0 for a one-dimensional array. */
void hw_npy_header(char header[HW_NPY_HEADER_BYTES], char type, size_t item_size, uint64_t rows,
                   uint64_t columns);

#endif
