/* Whole reads and writes, and nameless temporary files. */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 100 };

int hw_open_at(int directory, const char *path, int flags) {
    int file;
    do
        file = openat(directory, path, flags | O_CLOEXEC, 0666);
    while (file < 0 && errno == EINTR);
    return file;
}

/* The offset that stands for the descriptor's own position. */
#define CURRENT_POSITION UINT64_MAX

/* Polls with a timeout, to notice cancellation even if the signal went to another thread. */
static hw_status wait_until_ready(hw_context *context, int file, short event) {
    struct pollfd request = {.fd = file, .events = event};
    for (;;) {
        int ready = poll(&request, 1, POLL_MILLISECONDS);
        if (ready > 0 || (ready < 0 && errno != EINTR))
            return HW_OK;
        HW_TRY(hw_check(context));
    }
}

hw_status hw_read_at(hw_context *context, int file, const char *name, void *data, size_t size,
                     uint64_t offset, size_t *got) {
    *got = 0;
    while (*got < size) {
        char *rest = (char *)data + *got;
        if (offset == CURRENT_POSITION && file >= 0)
            HW_TRY(wait_until_ready(context, file, POLLIN));
        ssize_t count = offset == CURRENT_POSITION
                            ? read(file, rest, size - *got)
                            : pread(file, rest, size - *got, (off_t)(offset + *got));
        if (count == 0)
            break;
        if (count > 0)
            *got += (size_t)count;
        else if (errno == EINTR || errno == EAGAIN)
            HW_TRY(hw_check(context));
        else
            return hw_fail_errno(context, errno, "cannot read %s", name);
    }
    return HW_OK;
}

hw_status hw_read(hw_context *context, int file, const char *name, void *data, size_t size,
                  size_t *got) {
    return hw_read_at(context, file, name, data, size, CURRENT_POSITION, got);
}

hw_status hw_write_at(hw_context *context, int file, const char *name, const void *data,
                      size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        const char *rest = (const char *)data + done;
        ssize_t count = offset == CURRENT_POSITION
                            ? write(file, rest, size - done)
                            : pwrite(file, rest, size - done, (off_t)(offset + done));
        int error = count < 0 ? errno : count == 0 ? ENOSPC : 0;
        if (error == 0)
            done += (size_t)count;
        else if (error == EAGAIN)
            HW_TRY(wait_until_ready(context, file, POLLOUT));
        else if (error != EINTR)
            return hw_fail_errno(context, error, "cannot write %s", name);
        if (done < size)
            HW_TRY(hw_check(context));
    }
    return HW_OK;
}

hw_status hw_write(hw_context *context, int file, const char *name, const void *data, size_t size) {
    return hw_write_at(context, file, name, data, size, CURRENT_POSITION);
}

hw_status hw_sync(hw_context *context, int file, const char *name) {
    while (fsync(file) != 0) {
        /* Some file systems cannot sync a directory, and none can sync a pipe. */
        if (errno == EINVAL)
            break;
        if (errno != EINTR)
            return hw_fail_errno(context, errno, "cannot write %s", name);
    }
    return HW_OK;
}

hw_status hw_sync_close(hw_context *context, int file, const char *name) {
    hw_status status = hw_sync(context, file, name);
    if (close(file) != 0 && errno != EINTR)
        status = hw_fail_errno(context, errno, "cannot write %s", name);
    return status;
}

/* For file systems without O_TMPFILE. */
static int create_and_unlink(const char *folder) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/.hopwalk-XXXXXX", folder) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    int file = mkostemp(path, O_CLOEXEC);
    if (file >= 0)
        unlink(path);
    return file;
}

hw_status hw_temp_file(hw_context *context, const char *fallback, int *file) {
    const char *folder = context->temp_dir ? context->temp_dir : fallback;
    if (!folder)
        folder = secure_getenv("TMPDIR");
    if (!folder || !*folder)
        folder = "/var/tmp";
    *file = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (*file < 0)
        *file = create_and_unlink(folder);
    if (*file < 0)
        return hw_fail_errno(context, errno, "cannot make a temporary file in %s (see --temp-dir)",
                             folder);
    return HW_OK;
}
