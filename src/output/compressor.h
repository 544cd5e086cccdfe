/* Streaming gzip and zstd compression into a sink. */
#ifndef HW_OUTPUT_COMPRESSOR_H
#define HW_OUTPUT_COMPRESSOR_H

#include "output/atomic_file.h"

typedef struct hw_compressor hw_compressor;

/* Chooses by the ending of `name`; `*compressor` is NULL where that asks for no compression. */
hw_status hw_compressor_new(hw_atomic_file *sink, const char *name, hw_compressor **compressor);

/* `last` ends the stream. `size` is below 2^32. */
hw_status hw_compressor_write(hw_compressor *compressor, const void *data, size_t size, bool last);

void hw_compressor_free(hw_compressor *compressor);

#endif
