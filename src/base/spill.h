/* A spill file: a temporary file for data that does not fit in memory, created on its first
 * write. All functions but init and close are safe from any thread. */
#ifndef HW_BASE_SPILL_H
#define HW_BASE_SPILL_H

#include "base/context.h"

typedef struct hw_spill {
    hw_context *context;
    const char *temp_dir; /* as hw_temp_file's fallback */
    pthread_mutex_t lock;
    int file;
    uint64_t written;
} hw_spill;

/* Sets up a spill without creating its file. `temp_dir` may be NULL, and must outlive the spill. */
void hw_spill_init(hw_spill *spill, hw_context *context, const char *temp_dir);
/* Deletes the file, if there is one. */
void hw_spill_close(hw_spill *spill);

/* Writes all `size` bytes at `offset`. */
hw_status hw_spill_write(hw_spill *spill, const void *data, size_t size, uint64_t offset);
/* Reads `size` bytes that were written at `offset`; fewer is an error. */
hw_status hw_spill_read(hw_spill *spill, void *data, size_t size, uint64_t offset);

/* Says that these bytes will not be read again. Their space is given back if it is scarce. */
void hw_spill_release(hw_spill *spill, size_t size, uint64_t offset);

#endif
