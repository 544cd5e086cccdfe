/* Publishes a directory atomically. It is built in a hidden work directory beside the destination,
 * which holds
 *
 *   lock   locked for as long as the writer lives
 *   new    the directory being filled; after an exchange, the one it replaced
 *   old    the replaced directory, on file systems that cannot exchange two names
 */
#include "output/staging.h"

#include "base/file.h"
#include "base/memory.h"
#include "output/destination.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

struct hw_staging {
    hw_context *context;
    hw_directory_recogniser recognises;
    hw_destination destination;
    int work_directory, lock; /* descriptors, or -1 */
    char *path;               /* of "new" */
};

/* A mount point cannot be renamed, and the user's shell would be left in a deleted directory. */
static bool is_current_or_mount_point(const hw_destination *destination, int directory) {
    struct stat self;
    struct stat parent;
    struct stat current;
    if (fstat(directory, &self) != 0 || fstat(destination->directory, &parent) != 0)
        return false;
    return self.st_dev != parent.st_dev ||
           (stat(".", &current) == 0 && current.st_dev == self.st_dev &&
            current.st_ino == self.st_ino);
}

/* Why the system would not rename the destination, learnt without moving it: no directory can take
 * the place of the work directory, which holds the lock, and that objection comes last. EBUSY means
 * a mount point, and EXDEV a directory in a lower layer of overlayfs. */
static int rename_objection(const hw_destination *destination) {
    int parent = destination->directory;
    return renameat(parent, destination->name, parent, destination->hidden) == 0 ? 0 : errno;
}

/* Whether the existing destination, open as `directory`, may be replaced. */
static hw_status check_directory(const hw_staging *staging, int directory) {
    hw_context *context = staging->context;
    const char *given = staging->destination.given;
    int objection = rename_objection(&staging->destination);
    if (objection == EBUSY || is_current_or_mount_point(&staging->destination, directory))
        return hw_fail(context, HW_ERROR_EXISTS,
                       "%s is the current directory or a mount point; name a new directory in it",
                       given);
    size_t entries;
    if (hw_directory_holds_only(directory, NULL, &entries))
        return HW_OK;
    lseek(directory, 0, SEEK_SET);
    if (!staging->recognises || !staging->recognises(directory))
        return hw_fail(context, HW_ERROR_EXISTS,
                       "%s exists and is not such a directory as hopwalk writes here, so even "
                       "--force will not replace it; choose another name",
                       given);
    if (objection == EXDEV)
        return hw_fail(context, HW_ERROR_EXISTS,
                       "%s lies in a lower layer of an overlay file system, such as a container's "
                       "image, where even --force cannot replace it in one step; remove it first, "
                       "or choose another name",
                       given);
    if (objection == EPERM && context->force)
        return hw_fail_errno(context, objection, "cannot replace %s", given);
    return context->force ? HW_OK : hw_fail_exists(context, given);
}

static hw_status check_replaceable(const hw_staging *staging) {
    const hw_destination *destination = &staging->destination;
    int directory = hw_open_directory(destination->directory, destination->name);
    if (directory < 0 && errno == ENOENT)
        return HW_OK;
    if (directory < 0 && (errno == ENOTDIR || errno == ELOOP))
        return hw_fail(staging->context, HW_ERROR_EXISTS,
                       "%s exists and is not a directory; choose another name", destination->given);
    if (directory < 0)
        return hw_fail_errno(staging->context, errno, "cannot open %s", destination->given);
    hw_status status = check_directory(staging, directory);
    close(directory);
    return status;
}

static hw_status lock_work_directory(hw_staging *staging) {
    const hw_destination *destination = &staging->destination;
    if (mkdirat(destination->directory, destination->hidden, 0777) != 0 && errno != EEXIST)
        return hw_fail_errno(staging->context, errno, "cannot write %s", destination->given);
    staging->work_directory = hw_open_directory(destination->directory, destination->hidden);
    if (staging->work_directory >= 0)
        staging->lock = hw_lock_file(staging->work_directory, "lock");
    return staging->lock < 0 ? hw_lock_failure(staging->context, destination, errno) : HW_OK;
}

/* Puts back a directory that was moved aside and never replaced, and removes everything else. */
static bool clear_work_directory(const hw_staging *staging) {
    const hw_destination *destination = &staging->destination;
    bool old_is_safe =
        renameat(staging->work_directory, "old", destination->directory, destination->name) == 0 ||
        errno == ENOENT || errno == ENOTEMPTY || errno == EEXIST;
    return hw_remove_tree(staging->work_directory, "new") && old_is_safe &&
           hw_remove_tree(staging->work_directory, "old");
}

static hw_status prepare(hw_staging *staging, const char *path) {
    hw_context *context = staging->context;
    hw_destination *destination = &staging->destination;
    HW_TRY(hw_destination_open(context, path, destination));
    HW_TRY(lock_work_directory(staging));
    if (!clear_work_directory(staging))
        return hw_fail_errno(context, errno, "cannot clear %s/%s", destination->folder,
                             destination->hidden);
    HW_TRY(check_replaceable(staging));
    if (mkdirat(staging->work_directory, "new", 0777) != 0)
        return hw_fail_errno(context, errno, "cannot write %s", path);
    staging->path = hw_format(context, "%s/%s/new", destination->folder, destination->hidden);
    return staging->path ? HW_OK : hw_failure(context);
}

hw_status hw_staging_open(hw_context *context, const char *path, hw_directory_recogniser recognises,
                          hw_staging **staging) {
    *staging = NULL;
    hw_staging *made = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return hw_failure(context);
    made->context = context;
    made->recognises = recognises;
    made->work_directory = made->lock = -1;
    hw_status status = prepare(made, path);
    if (status == HW_OK)
        *staging = made;
    else
        hw_staging_close(made, status);
    return status;
}

const char *hw_staging_path(const hw_staging *staging) {
    return staging->path;
}

static bool move_in(const hw_staging *staging) {
    const hw_destination *destination = &staging->destination;
    return renameat(staging->work_directory, "new", destination->directory, destination->name) == 0;
}

static bool move_out(const hw_staging *staging, const char *name) {
    const hw_destination *destination = &staging->destination;
    return renameat(destination->directory, destination->name, staging->work_directory, name) == 0;
}

static bool exchange(const hw_staging *staging) {
    const hw_destination *destination = &staging->destination;
    return renameat2(staging->work_directory, "new", destination->directory, destination->name,
                     RENAME_EXCHANGE) == 0;
}

static hw_status publish(const hw_staging *staging) {
    hw_context *context = staging->context;
    const char *given = staging->destination.given;
    int filled = hw_open_directory(staging->work_directory, "new");
    if (filled < 0)
        return hw_fail_errno(context, errno, "cannot write %s", given);
    HW_TRY(hw_sync_close(context, filled, given));
    HW_TRY(hw_check(context));

    bool exchanged = false;
    bool placed = move_in(staging);
    if (!placed && (errno == ENOTEMPTY || errno == EEXIST)) {
        /* It may have changed since the work began. */
        HW_TRY(check_replaceable(staging));
        placed = exchanged = exchange(staging);
        if (!placed && (errno == EINVAL || errno == ENOSYS || errno == EOPNOTSUPP))
            placed = move_out(staging, "old") && move_in(staging);
    }
    if (!placed)
        return hw_fail_errno(context, errno, "cannot put %s in place", given);
    hw_status status = hw_destination_sync(context, &staging->destination);
    /* A failure leaves things as they were. */
    if (status != HW_OK && exchanged)
        exchange(staging);
    else if (status != HW_OK)
        move_out(staging, "new");
    return status;
}

hw_status hw_staging_close(hw_staging *staging, hw_status status) {
    if (!staging)
        return status;
    if (status == HW_OK)
        status = publish(staging);
    if (staging->lock >= 0) {
        clear_work_directory(staging);
        unlinkat(staging->work_directory, "lock", 0);
        close(staging->lock);
    }
    if (staging->work_directory >= 0)
        close(staging->work_directory);
    /* This fails, as it should, while a live writer's lock is inside. */
    if (staging->destination.directory >= 0)
        unlinkat(staging->destination.directory, staging->destination.hidden, AT_REMOVEDIR);
    hw_destination_close(&staging->destination);
    hw_free(staging->context, staging->path);
    hw_free(staging->context, staging);
    return status;
}
