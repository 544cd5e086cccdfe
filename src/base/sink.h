/* The unbuffered file behind an output, which appears under its name whole or not at all. */
#ifndef HW_BASE_SINK_H
#define HW_BASE_SINK_H

#include "base/destination.h"

typedef enum hw_sink_kind {
    HW_SINK_BORROWED, /* standard output */
    HW_SINK_IN_PLACE, /* a device or a pipe */
    HW_SINK_NAMELESS, /* a file that gets a name only when it is whole */
    HW_SINK_HIDDEN    /* a file under the hidden name, where it cannot be nameless */
} hw_sink_kind;

typedef struct hw_sink {
    hw_context *context;
    hw_destination destination;
    hw_sink_kind kind;
    int file;
    uint64_t written, flushed;
} hw_sink;

/* hw_sink_close must follow, whatever this returns. */
hw_status hw_sink_open(hw_context *context, const char *path, hw_sink *sink);
hw_status hw_sink_write(hw_sink *sink, const void *data, size_t size);

/* Publishes the file if `status` is HW_OK and discards it otherwise. Returns the outcome. */
hw_status hw_sink_close(hw_sink *sink, hw_status status);

#endif
