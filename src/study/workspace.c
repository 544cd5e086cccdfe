/* A workspace is recognised by a marker file in it. A running job holds a lock on the marker, so an
 * unlocked workspace was left by a job that stopped. */
#include "study/workspace.h"

#include "base/directory.h"
#include "base/memory.h"
#include "output/result.h"

#include <errno.h>
#include <fcntl.h>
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

static bool is_marker(const char *name) {
    return strcmp(name, MARKER) == 0;
}

/* Unlike the entries in it, the workspace itself may be a symbolic link. */
static int open_workspace(const char *path) {
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* Whether the directory can be read and holds nothing but the marker. */
static bool is_empty(const char *path) {
    int directory = open_workspace(path);
    if (directory < 0)
        return false;
    size_t entries;
    bool empty = hw_directory_holds_only(directory, is_marker, &entries);
    (void)close(directory);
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

void hw_workspace_remove(const char *path) {
    (void)hw_remove_tree(AT_FDCWD, path);
}

void hw_workspace_close(const char *path, int lock, bool finished, hw_result *result) {
    if (lock < 0)
        return;
    int directory = open_workspace(path);
    if (directory >= 0 && finished)
        hw_clear_directory(directory, MARKER);
    /* The marker goes last, so that whatever a kill leaves is still recognised. */
    size_t entries;
    bool empty = directory >= 0 && hw_directory_holds_only(directory, is_marker, &entries);
    if (empty)
        (void)unlinkat(directory, MARKER, 0);
    (void)close(lock);
    if (directory >= 0)
        (void)close(directory);
    if (empty)
        (void)rmdir(path);
    else if (finished && result)
        hw_result_warn(result,
                       "%s could not be cleared; remove it, or the same job will take its "
                       "numbers from there again",
                       path);
}

hw_status hw_team_barrier(hw_context *context, hw_meet_callback meet, void *user) {
    if (meet && !meet(user))
        return hw_fail(context, HW_ERROR_CANCELLED, "the team was stopped");
    return HW_OK;
}
