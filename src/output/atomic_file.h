/* The unbuffered file behind an output, which appears under its name whole or not at all. */
#ifndef HW_OUTPUT_ATOMIC_FILE_H
#define HW_OUTPUT_ATOMIC_FILE_H

#include "output/destination.h"

typedef enum hw_atomic_file_kind {
    HW_ATOMIC_FILE_STDOUT,   /* standard output */
    HW_ATOMIC_FILE_IN_PLACE, /* a device or a pipe */
    HW_ATOMIC_FILE_UNNAMED,  /* an O_TMPFILE, which is linked to its name once it is whole */
    HW_ATOMIC_FILE_HIDDEN    /* without O_TMPFILE: a locked file under the hidden name */
} hw_atomic_file_kind;

typedef struct hw_atomic_file {
    hw_context *context;
    hw_destination destination;
    hw_atomic_file_kind kind;
    int descriptor;
    uint64_t written;      /* bytes */
    uint64_t written_back; /* how many of them the kernel was asked to send to the disk */
} hw_atomic_file;

/* Opens `path` for writing; "-" is standard output. Refuses an existing regular file unless the
 * context has `force`. hw_atomic_file_close must follow, whatever this returns. */
hw_status hw_atomic_file_open(hw_context *context, const char *path, hw_atomic_file *file);

/* Appends all `size` bytes, or fails. */
hw_status hw_atomic_file_write(hw_atomic_file *file, const void *data, size_t size);

/* Publishes the file if `status` is HW_OK and discards it otherwise. Returns the outcome. */
hw_status hw_atomic_file_close(hw_atomic_file *file, hw_status status);

#endif
