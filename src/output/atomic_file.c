/* Creates an output file with no name or a hidden one, and gives it its real name once it is whole
 * and synced. */
#include "output/atomic_file.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRITE_BACK_BYTES (8 * HW_MIB)

enum { READER_WAIT_MILLISECONDS = 10 };

#ifndef STATX_ATTR_MOUNT_ROOT
#define STATX_ATTR_MOUNT_ROOT 0x2000
#endif

/* A pipe is opened so that it never blocks. A thread that waited inside open or write would not
 * notice a cancellation, unless the signal happened to reach that very thread. */
static hw_status open_in_place(hw_atomic_file *file, const char *path, bool is_pipe) {
    file->kind = HW_ATOMIC_FILE_IN_PLACE;
    snprintf(file->destination.given, sizeof file->destination.given, "%s", path);
    int flags = O_WRONLY | O_CLOEXEC | O_NOCTTY | (is_pipe ? O_NONBLOCK : 0);
    while ((file->descriptor = open(path, flags)) < 0) {
        if (is_pipe && errno == ENXIO) /* it has no reader yet */
            (void)poll(NULL, 0, READER_WAIT_MILLISECONDS);
        else if (errno != EINTR)
            return hw_fail_errno(file->context, errno, "cannot write %s", path);
        HW_TRY(hw_check(file->context));
    }
    return HW_OK;
}

/* Other processes share the flags of standard output, so a pipe there is opened anew, if it can be.
 */
static void open_standard_output(hw_atomic_file *file) {
    struct stat info;
    if (fstat(STDOUT_FILENO, &info) == 0 && S_ISFIFO(info.st_mode))
        file->descriptor = open("/proc/self/fd/1", O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    if (file->descriptor >= 0)
        file->kind = HW_ATOMIC_FILE_IN_PLACE;
    else
        file->descriptor = STDOUT_FILENO;
    memcpy(file->destination.given, "standard output", sizeof "standard output");
}

static hw_status open_unpublished(hw_atomic_file *file, const char *path) {
    hw_destination *destination = &file->destination;
    HW_TRY(hw_destination_open(file->context, path, destination));
    file->kind = HW_ATOMIC_FILE_UNNAMED;
    /* Only through /proc can an unprivileged process name an unnamed file. */
    if (access("/proc/self/fd", F_OK) == 0)
        file->descriptor =
            openat(destination->directory, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (file->descriptor >= 0)
        return HW_OK;
    file->kind = HW_ATOMIC_FILE_HIDDEN;
    file->descriptor = hw_lock_file(destination->directory, destination->hidden);
    if (file->descriptor < 0)
        return hw_lock_failure(file->context, destination, errno);
    if (ftruncate(file->descriptor, 0) != 0)
        return hw_fail_errno(file->context, errno, "cannot write %s", path);
    return HW_OK;
}

/* Linux tells from 5.8 on. Before that, such a file is refused only when it is to be replaced. */
static bool is_mount_point(const char *path) {
    struct statx about;
    return statx(AT_FDCWD, path, 0, 0, &about) == 0 && about.stx_attributes & STATX_ATTR_MOUNT_ROOT;
}

hw_status hw_atomic_file_open(hw_context *context, const char *path, hw_atomic_file *file) {
    *file = (hw_atomic_file){.context = context, .descriptor = -1, .destination.directory = -1};
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the output needs a name");
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        open_standard_output(file);
        return HW_OK;
    }
    struct stat info;
    bool exists = stat(path, &info) == 0;
    if (exists ? S_ISDIR(info.st_mode) : path[strlen(path) - 1] == '/')
        return hw_fail(context, HW_ERROR_EXISTS, "%s is a directory; name a file", path);
    if (exists && !S_ISREG(info.st_mode))
        return open_in_place(file, path, S_ISFIFO(info.st_mode));
    if (exists && is_mount_point(path))
        return hw_fail(context, HW_ERROR_EXISTS,
                       "%s is a mount point, which even --force cannot replace; mount its "
                       "directory instead, or choose another name",
                       path);
    if (exists && !context->force)
        return hw_fail_exists(context, path);
    HW_TRY(open_unpublished(file, path));
    /* What replaces a private file stays private. */
    if (exists)
        fchmod(file->descriptor, info.st_mode & 0777);
    return HW_OK;
}

hw_status hw_atomic_file_write(hw_atomic_file *file, const void *data, size_t size) {
    HW_TRY(hw_write(file->context, file->descriptor, file->destination.given, data, size));
    file->written += size;
    /* With the disk kept busy meanwhile, the closing sync has little left to wait for. */
    if (file->destination.directory >= 0 &&
        file->written - file->written_back >= WRITE_BACK_BYTES) {
        uint64_t whole = (file->written - file->written_back) / HW_MIB * HW_MIB;
        sync_file_range(file->descriptor, (off_t)file->written_back, (off_t)whole,
                        SYNC_FILE_RANGE_WRITE);
        file->written_back += whole;
    }
    return HW_OK;
}

/* Returns 0 or an errno. */
static int link_unnamed(const hw_atomic_file *file) {
    const hw_destination *to = &file->destination;
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
    if (linkat(AT_FDCWD, self, to->directory, to->name, AT_SYMLINK_FOLLOW) == 0)
        return 0;
    if (errno != EEXIST || !file->context->force)
        return errno;
    /* A link cannot replace, so go by way of the hidden name, which a killed job may have left. */
    unlinkat(to->directory, to->hidden, 0);
    if (linkat(AT_FDCWD, self, to->directory, to->hidden, AT_SYMLINK_FOLLOW) != 0)
        return errno == EEXIST ? EBUSY : errno;
    if (renameat(to->directory, to->hidden, to->directory, to->name) == 0)
        return 0;
    int error = errno;
    unlinkat(to->directory, to->hidden, 0);
    return error;
}

/* Returns 0 or an errno. */
static int rename_hidden(const hw_atomic_file *file) {
    const hw_destination *to = &file->destination;
    if (!file->context->force && faccessat(to->directory, to->name, F_OK, 0) == 0)
        return EEXIST;
    return renameat(to->directory, to->hidden, to->directory, to->name) == 0 ? 0 : errno;
}

static hw_status publish(const hw_atomic_file *file) {
    const char *given = file->destination.given;
    HW_TRY(hw_sync(file->context, file->descriptor, given));
    HW_TRY(hw_check(file->context));
    int error = file->kind == HW_ATOMIC_FILE_UNNAMED ? link_unnamed(file) : rename_hidden(file);
    if (error == EEXIST)
        return hw_fail_exists(file->context, given);
    return error ? hw_fail_errno(file->context, error, "cannot put %s in place", given) : HW_OK;
}

hw_status hw_atomic_file_close(hw_atomic_file *file, hw_status status) {
    hw_destination *destination = &file->destination;
    if (status == HW_OK && destination->directory >= 0)
        status = publish(file);
    if (status != HW_OK && file->kind == HW_ATOMIC_FILE_HIDDEN && file->descriptor >= 0)
        unlinkat(destination->directory, destination->hidden, 0);
    if (status == HW_OK && destination->directory >= 0)
        status = hw_destination_sync(file->context, destination);
    if (file->kind != HW_ATOMIC_FILE_STDOUT && file->descriptor >= 0)
        close(file->descriptor);
    hw_destination_close(destination);
    return status;
}
