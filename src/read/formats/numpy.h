/* What the readers of NumPy's two formats share. A .npy file is a header, which is a Python
 * dictionary, and then the items of one array. A .npz file is a zip of those. Nothing is ever
 * unpickled. */
#ifndef HW_READ_FORMATS_NUMPY_H
#define HW_READ_FORMATS_NUMPY_H

#include "base/spill.h"
#include "read/dump/dump.h"

typedef struct hw_numpy_header {
    hw_array item;     /* the type and size of an item, and that size as the stride */
    bool is_wide;      /* its text has four bytes to a character, and not one */
    bool is_swapped;   /* it is big-endian */
    bool by_columns;   /* the order is Fortran's */
    size_t rank;       /* the number of dimensions, up to 2 */
    uint64_t shape[2]; /* 1 for a dimension that it lacks */
    uint64_t size;     /* of the header */
    uint64_t end;      /* of the items, in the file */
} hw_numpy_header;

/* Parses the header that opens `start`, a peek, or refuses it. `what` is the array in messages. */
hw_status hw_numpy_parse(hw_dump *dump, const char *what, hw_span start, hw_numpy_header *header);

/* Makes `count` items little-endian. */
void hw_numpy_order_bytes(const hw_numpy_header *header, char *items, size_t count);

/* Writes an item of text in UTF-8, in no more bytes than it has, and returns the length. */
size_t hw_numpy_text(const hw_numpy_header *header, const char *item, char *text);

/* Refuses an array whose file has fewer bytes, or more, than its header states. */
hw_status hw_numpy_refuse_size(hw_dump *dump, const char *what, const hw_numpy_header *header,
                               bool has_more);

/* Takes `size` bytes of a binary text into `data`. `*got` is less only at its end. */
hw_status hw_take_bytes(hw_lines *lines, char *data, size_t size, size_t *got);

/* The start of a binary text, to be read in any order. */
typedef struct hw_kept_bytes {
    hw_spill spill;
    int file;      /* the dump's own, if the text is all of a plain file; else the spill's */
    uint64_t size; /* less than was asked for only if the text is */
} hw_kept_bytes;

/* Keeps at least the first `size` bytes. If they have to be spilled, they are taken from the dump's
 * lines. Call hw_kept_bytes_close afterwards, even after a failure; it also takes a zeroed struct.
 */
hw_status hw_keep_bytes(hw_dump *dump, uint64_t size, hw_kept_bytes *kept);
void hw_kept_bytes_close(hw_kept_bytes *kept);

#endif
