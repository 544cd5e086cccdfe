/* A buffered output file that appears under its name whole or not at all. A name ending in .gz or
 * .zst is compressed. "-" is standard output; it, devices and pipes are written in place. */
#ifndef HW_OUTPUT_OUTPUT_H
#define HW_OUTPUT_OUTPUT_H

#include "base/context.h"

typedef struct hw_output hw_output;

/* Refuses an existing file unless the context has `force`. Allocates all it will ever need. */
hw_status hw_output_open(hw_context *context, const char *path, hw_output **output);

/* Append bytes, or formatted text. After one failure every later call fails too, and the file is
 * not published. One thread at a time. */
hw_status hw_output_write(hw_output *output, const void *data, size_t size);
hw_status hw_output_print(hw_output *output, const char *format, ...) HW_PRINTF(2);

/* Publishes the file if `status` is HW_OK and discards it otherwise; frees `output`, which may be
 * NULL; and returns the outcome of the whole. */
hw_status hw_output_close(hw_output *output, hw_status status);

/* Whether the path, which may be NULL, ends so: ".npy", for example. */
bool hw_has_ending(const char *path, const char *ending);

#endif
