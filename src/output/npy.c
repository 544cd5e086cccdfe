/* Formats a .npy header: a magic string, the version, the length of the rest, and then a Python
 * dictionary that is padded with spaces and ends with a newline. */
#include "output/npy.h"

#include "base/bytes.h"

#include <inttypes.h>
#include <stdio.h>

enum { MAGIC_BYTES = 8, PREAMBLE_BYTES = 10, TEXT_BYTES = HW_NPY_HEADER_BYTES - PREAMBLE_BYTES };

void hw_npy_header(char header[HW_NPY_HEADER_BYTES], char type, size_t item_size, uint64_t rows,
                   uint64_t columns) {
    memcpy(header, "\x93NUMPY\x01", MAGIC_BYTES); /* the string's NUL is the minor version */
    hw_store16(header + MAGIC_BYTES, TEXT_BYTES);
    char width[HW_DECIMAL_ROOM + 2] = " ";
    *(columns ? hw_put_decimal(width + 1, columns) : width) = '\0';
    char *text = header + PREAMBLE_BYTES;
    int length = snprintf(text, TEXT_BYTES,
                          "{'descr': '<%c%d', 'fortran_order': False, 'shape': (%" PRIu64 ",%s), }",
                          type, (int)item_size, rows, width);
    memset(text + length, ' ', (size_t)(TEXT_BYTES - length));
    text[TEXT_BYTES - 1] = '\n';
}
