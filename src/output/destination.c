/* Resolves an output's path, and keeps two processes from writing it at once. */
#include "output/destination.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Fills in the folder, the name and the hidden name. Returns 0 or an errno. */
static int split_path(const char *path, hw_destination *destination) {
    char *folder = destination->folder;
    if (strlen(path) >= PATH_MAX)
        return ENAMETOOLONG;
    if (!realpath(path, folder)) {
        if (errno != ENOENT)
            return errno;
        snprintf(folder, PATH_MAX, "%s", path);
    }
    for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/';)
        folder[--length] = '\0';
    char *slash = strrchr(folder, '/');
    const char *name = slash ? slash + 1 : folder;
    if (!*name || strlen(name) > NAME_MAX)
        return *name ? ENAMETOOLONG : EINVAL;
    memcpy(destination->name, name, strlen(name) + 1);
    snprintf(destination->hidden, sizeof destination->hidden, ".%.230s.hopwalk-partial", name);
    if (slash)
        slash[slash == folder] = '\0';
    else
        memcpy(folder, ".", sizeof ".");
    return 0;
}

hw_status hw_destination_open(hw_context *context, const char *path, hw_destination *destination) {
    destination->directory = -1;
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the output needs a name");
    snprintf(destination->given, sizeof destination->given, "%s", path);
    int error = split_path(path, destination);
    if (error)
        return hw_fail_errno(context, error, "cannot write %s", path);
    destination->directory = open(destination->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (destination->directory >= 0)
        return HW_OK;
    if (errno == ENOENT)
        return hw_fail(context, HW_ERROR_IO,
                       "cannot write %s: the directory %s does not exist; create it first", path,
                       destination->folder);
    return hw_fail_errno(context, errno, "cannot write %s", path);
}

void hw_destination_close(hw_destination *destination) {
    if (destination->directory >= 0)
        close(destination->directory);
    destination->directory = -1;
}

hw_status hw_destination_sync(hw_context *context, const hw_destination *destination) {
    return hw_sync(context, destination->directory, destination->given);
}

/* Locks `file`, and checks that it still has the name. Returns 0 or an errno. */
static int lock(int directory, const char *name, int file, bool created) {
    /* On a file system without locks, having created the file is the only proof of ownership. */
    if (flock(file, LOCK_EX | LOCK_NB) != 0 && (errno == EWOULDBLOCK || !created))
        return errno == EWOULDBLOCK ? errno : ENOLCK;
    struct stat held;
    struct stat named;
    if (fstat(file, &held) != 0 || fstatat(directory, name, &named, AT_SYMLINK_NOFOLLOW) != 0)
        return errno;
    return held.st_ino == named.st_ino && held.st_dev == named.st_dev ? 0 : ENOENT;
}

int hw_lock_file(int directory, const char *name) {
    const int flags = O_RDWR | O_NOFOLLOW | O_CLOEXEC;
    int file = openat(directory, name, flags | O_CREAT | O_EXCL, 0666);
    bool created = file >= 0;
    if (!created && errno == EEXIST)
        file = openat(directory, name, flags);
    int error = file < 0 ? errno : lock(directory, name, file, created);
    if (error && file >= 0)
        close(file);
    errno = error;
    return error ? -1 : file;
}

hw_status hw_lock_failure(hw_context *context, const hw_destination *destination, int error) {
    if (error == EWOULDBLOCK || error == ENOENT)
        return hw_fail(context, HW_ERROR_EXISTS,
                       "another process is writing %s; wait for it, or choose another name",
                       destination->given);
    if (error == ENOLCK)
        return hw_fail(context, HW_ERROR_EXISTS,
                       "another process may be writing %s; if none is, remove %s/%s",
                       destination->given, destination->folder, destination->hidden);
    return hw_fail_errno(context, error, "cannot write %s", destination->given);
}

hw_status hw_fail_exists(hw_context *context, const char *path) {
    return hw_fail(context, HW_ERROR_EXISTS, "%s already exists; add --force to replace it", path);
}
