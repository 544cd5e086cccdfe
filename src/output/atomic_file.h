/* The unbuffered file behind an output, which appears under its name whole or not at all. */
#ifndef HW_OUTPUT_ATOMIC_FILE_H
#define HW_OUTPUT_ATOMIC_FILE_H

#include "output/destination.h"

typedef enum hw_atomic_file_kind {
    HW_ATOMIC_FILE_BORROWED, /* standard output */
    HW_ATOMIC_FILE_IN_PLACE, /* a device or a pipe */
    HW_ATOMIC_FILE_NAMELESS, /* a file that gets a name only when it is whole */
    HW_ATOMIC_FILE_HIDDEN    /* a file under the hidden name, where it cannot be nameless */
} hw_atomic_file_kind;

typedef struct hw_atomic_file {
    hw_context *context;
    hw_destination destination;
    hw_atomic_file_kind kind;
    int file;
    uint64_t written, flushed;
} hw_atomic_file;

/* hw_atomic_file_close must follow, whatever this returns. */
hw_status hw_atomic_file_open(hw_context *context, const char *path, hw_atomic_file *sink);
hw_status hw_atomic_file_write(hw_atomic_file *sink, const void *data, size_t size);

/* Publishes the file if `status` is HW_OK and discards it otherwise. Returns the outcome. */
hw_status hw_atomic_file_close(hw_atomic_file *sink, hw_status status);

#endif
