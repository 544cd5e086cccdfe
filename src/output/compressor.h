/* Streaming gzip and zstd compression into an output file. */
#ifndef HW_OUTPUT_COMPRESSOR_H
#define HW_OUTPUT_COMPRESSOR_H

#include "output/atomic_file.h"

typedef struct hw_compressor hw_compressor;

/* Starts a stream into `file`, which must outlive it, if `name` ends in .gz or .zst. For any other
 * name it sets `*compressor` to NULL and succeeds. */
hw_status hw_compressor_new(hw_atomic_file *file, const char *name, hw_compressor **compressor);

/* Compresses `size` bytes, fewer than 2^32, into the file. `last` ends the stream. */
hw_status hw_compressor_write(hw_compressor *compressor, const void *data, size_t size, bool last);

/* Accepts NULL. Writes nothing, and leaves the file open. */
void hw_compressor_free(hw_compressor *compressor);

#endif
