/* File reads and writes that retry after EINTR and short counts, and temporary files. Errors are
 * recorded in the context, with `name` as the file's name in the message. */
#ifndef HW_BASE_FILE_H
#define HW_BASE_FILE_H

#include "base/context.h"

/* openat, close-on-exec and tried again after EINTR. On failure, -1 and errno. */
int hw_open_at(int directory, const char *path, int flags);

/* Reads up to `size` bytes; `*got` is short only at the end of the file. While it waits on a
 * pipe or a terminal, hw_read still ends as soon as the job is cancelled or fails elsewhere. */
hw_status hw_read(hw_context *context, int file, const char *name, void *data, size_t size,
                  size_t *got);
/* The same at `offset`, without moving the file's position. */
hw_status hw_read_at(hw_context *context, int file, const char *name, void *data, size_t size,
                     uint64_t offset, size_t *got);
/* Writes all `size` bytes: at the file's position, or at `offset`. */
hw_status hw_write(hw_context *context, int file, const char *name, const void *data, size_t size);
hw_status hw_write_at(hw_context *context, int file, const char *name, const void *data,
                      size_t size, uint64_t offset);

/* fsync. Succeeds on a file that cannot be synced, such as a pipe. */
hw_status hw_sync(hw_context *context, int file, const char *name);
/* Syncs and closes a written file. It is closed even on failure. */
hw_status hw_sync_close(hw_context *context, int file, const char *name);

/* A nameless file, gone when closed or when the process dies. It lies in the context's temporary
 * directory, else in `fallback` if not NULL, else in $TMPDIR or /var/tmp. */
hw_status hw_temp_file(hw_context *context, const char *fallback, int *file);

#endif
