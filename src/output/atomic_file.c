/* Creates an output file out of sight, and gives it its name once it is whole and on the disk. */
#include "output/atomic_file.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRITE_BACK_BYTES (8 * HW_MIB)

static hw_status refuse_existing(hw_context *context, const char *path) {
    return hw_fail(context, HW_ERROR_EXISTS, "%s already exists; add --force to replace it", path);
}

static hw_status open_in_place(hw_atomic_file *sink, const char *path) {
    sink->kind = HW_ATOMIC_FILE_IN_PLACE;
    snprintf(sink->destination.given, sizeof sink->destination.given, "%s", path);
    while ((sink->file = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY)) < 0) {
        if (errno != EINTR)
            return hw_fail_errno(sink->context, errno, "cannot write %s", path);
        HW_TRY(hw_check(sink->context));
    }
    return HW_OK;
}

static hw_status open_unpublished(hw_atomic_file *sink, const char *path) {
    hw_destination *destination = &sink->destination;
    HW_TRY(hw_destination_open(sink->context, path, destination));
    sink->kind = HW_ATOMIC_FILE_NAMELESS;
    /* Only through /proc can an unprivileged process name a nameless file. */
    if (access("/proc/self/fd", F_OK) == 0)
        sink->file = openat(destination->directory, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (sink->file >= 0)
        return HW_OK;
    sink->kind = HW_ATOMIC_FILE_HIDDEN;
    sink->file = hw_lock_file(destination->directory, destination->hidden);
    if (sink->file < 0)
        return hw_lock_failure(sink->context, destination, errno);
    if (ftruncate(sink->file, 0) != 0)
        return hw_fail_errno(sink->context, errno, "cannot write %s", path);
    return HW_OK;
}

hw_status hw_atomic_file_open(hw_context *context, const char *path, hw_atomic_file *sink) {
    *sink = (hw_atomic_file){.context = context, .file = -1, .destination.directory = -1};
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the output needs a name");
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        sink->file = STDOUT_FILENO;
        memcpy(sink->destination.given, "standard output", sizeof "standard output");
        return HW_OK;
    }
    struct stat facts;
    bool exists = stat(path, &facts) == 0;
    if (exists ? S_ISDIR(facts.st_mode) : path[strlen(path) - 1] == '/')
        return hw_fail(context, HW_ERROR_EXISTS, "%s is a directory; name a file", path);
    if (exists && !S_ISREG(facts.st_mode))
        return open_in_place(sink, path);
    if (exists && !context->force)
        return refuse_existing(context, path);
    HW_TRY(open_unpublished(sink, path));
    /* What replaces a private file stays private. */
    if (exists)
        fchmod(sink->file, facts.st_mode & 0777);
    return HW_OK;
}

hw_status hw_atomic_file_write(hw_atomic_file *sink, const void *data, size_t size) {
    HW_TRY(hw_write(sink->context, sink->file, sink->destination.given, data, size));
    sink->written += size;
    /* With the disk kept busy meanwhile, the closing sync has little left to wait for. */
    if (sink->destination.directory >= 0 && sink->written - sink->flushed >= WRITE_BACK_BYTES) {
        uint64_t whole = (sink->written - sink->flushed) / HW_MIB * HW_MIB;
        sync_file_range(sink->file, (off_t)sink->flushed, (off_t)whole, SYNC_FILE_RANGE_WRITE);
        sink->flushed += whole;
    }
    return HW_OK;
}

/* This and the next return 0 or an errno. */
static int name_nameless(const hw_atomic_file *sink) {
    const hw_destination *to = &sink->destination;
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", sink->file);
    if (linkat(AT_FDCWD, self, to->directory, to->name, AT_SYMLINK_FOLLOW) == 0)
        return 0;
    if (errno != EEXIST || !sink->context->force)
        return errno;
    /* A link cannot replace, so go by way of the hidden name, which a killed run may have left. */
    unlinkat(to->directory, to->hidden, 0);
    if (linkat(AT_FDCWD, self, to->directory, to->hidden, AT_SYMLINK_FOLLOW) != 0)
        return errno == EEXIST ? EBUSY : errno;
    if (renameat(to->directory, to->hidden, to->directory, to->name) == 0)
        return 0;
    int error = errno;
    unlinkat(to->directory, to->hidden, 0);
    return error;
}

static int name_hidden(const hw_atomic_file *sink) {
    const hw_destination *to = &sink->destination;
    if (!sink->context->force && faccessat(to->directory, to->name, F_OK, 0) == 0)
        return EEXIST;
    return renameat(to->directory, to->hidden, to->directory, to->name) == 0 ? 0 : errno;
}

static hw_status name_file(const hw_atomic_file *sink) {
    const char *given = sink->destination.given;
    HW_TRY(hw_sync(sink->context, sink->file, given));
    HW_TRY(hw_check(sink->context));
    int error = sink->kind == HW_ATOMIC_FILE_NAMELESS ? name_nameless(sink) : name_hidden(sink);
    if (error == EEXIST)
        return refuse_existing(sink->context, given);
    return error ? hw_fail_errno(sink->context, error, "cannot put %s in place", given) : HW_OK;
}

hw_status hw_atomic_file_close(hw_atomic_file *sink, hw_status status) {
    hw_destination *destination = &sink->destination;
    if (status == HW_OK && destination->directory >= 0)
        status = name_file(sink);
    if (status != HW_OK && sink->kind == HW_ATOMIC_FILE_HIDDEN && sink->file >= 0)
        unlinkat(destination->directory, destination->hidden, 0);
    if (status == HW_OK && destination->directory >= 0)
        status = hw_destination_sync(sink->context, destination);
    if (sink->kind != HW_ATOMIC_FILE_BORROWED && sink->file >= 0)
        close(sink->file);
    hw_destination_close(destination);
    return status;
}
