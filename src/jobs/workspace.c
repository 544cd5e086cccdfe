/* A workspace is recognised by a marker file in it. A running job holds a lock on the marker, so an
 * unlocked workspace was left by a job that stopped. */
#include "jobs/workspace.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARKER "hopwalk-unfinished"

char *hw_workspace_path(hw_context *context, const char *output, uint64_t job_hash) {
    if (!output)
        return hw_format(context, "%s/hopwalk-%016" PRIx64 ".partial",
                         context->temp_dir ? context->temp_dir : ".", job_hash);
    size_t length = strlen(output);
    while (length > 1 && output[length - 1] == '/')
        length--;
    return hw_format(context, "%.*s.partial", (int)length, output);
}

/* Whether the directory can be read and holds nothing but the marker. */
static bool is_empty(const char *path) {
    DIR *listing = opendir(path);
    if (!listing)
        return false;
    bool empty = true;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        const char *name = entry->d_name;
        empty &= strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strcmp(name, MARKER) == 0;
    }
    (void)closedir(listing);
    return empty;
}

static hw_status lock_marker(hw_context *context, const char *path, const char *marker, int *lock) {
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return hw_fail_errno(context, errno, "cannot make the directory %s", path);
    int file = open(marker, O_RDWR | O_CLOEXEC | (is_empty(path) ? O_CREAT : 0), 0666);
    if (file < 0 && (errno == ENOENT || errno == ENOTDIR))
        return hw_fail(context, HW_ERROR_EXISTS,
                       "%s is where unfinished work would be kept, but hopwalk did not make it; "
                       "move it, or choose another output",
                       path);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot open %s", marker);
    /* Some cluster file systems have no locks; the job must still run there. */
    if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        (void)close(file);
        return hw_fail(context, HW_ERROR_EXISTS,
                       "another hopwalk is at work in %s; wait for it, or choose another output",
                       path);
    }
    *lock = file;
    return HW_OK;
}

hw_status hw_workspace_open(hw_context *context, const char *path, int *lock) {
    *lock = -1;
    char *marker = hw_format(context, "%s/" MARKER, path);
    hw_status status = marker ? lock_marker(context, path, marker, lock) : hw_failure(context);
    hw_free(context, marker);
    return status;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *position) {
    (void)info;
    (void)kind;
    if (strcmp(path + position->base, MARKER) != 0)
        (void)remove(path);
    return 0;
}

void hw_workspace_remove(const char *path) {
    (void)nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

void hw_workspace_close(const char *path, int lock, bool finished) {
    if (lock < 0)
        return;
    if (finished)
        hw_workspace_remove(path);
    /* The marker goes last, so that whatever a kill leaves is still recognised. */
    int directory = is_empty(path) ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (directory >= 0)
        (void)unlinkat(directory, MARKER, 0);
    (void)close(lock);
    if (directory >= 0) {
        (void)close(directory);
        (void)rmdir(path);
    }
}

hw_status hw_team_barrier(hw_context *context, hw_meet_callback meet, void *user) {
    if (meet && !meet(user))
        return hw_fail(context, HW_ERROR_CANCELLED, "the team was stopped");
    return HW_OK;
}
