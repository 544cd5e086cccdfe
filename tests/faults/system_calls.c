/* The system calls that can be made to fail. The build gives the linker a --wrap for each name. */
#include "inject.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifdef HW_HAVE_URING
#include <liburing.h>
#endif

enum { MOST_UNSYNCED = 256, DIRECT_ALIGNMENT = 4096, MOUNT_ROOT = 0x2000 };

/* The named files that a power cut would damage. */
static pthread_mutex_t unsynced_lock = PTHREAD_MUTEX_INITIALIZER;
static ino_t unsynced[MOST_UNSYNCED];
static size_t unsynced_count;

static void note(int file, bool synced) {
    struct stat facts;
    if (file <= STDERR_FILENO || fstat(file, &facts) != 0 || !S_ISREG(facts.st_mode))
        return;
    pthread_mutex_lock(&unsynced_lock);
    size_t at = 0;
    while (at < unsynced_count && unsynced[at] != facts.st_ino)
        at++;
    if (synced && at < unsynced_count)
        unsynced[at] = unsynced[--unsynced_count];
    else if (!synced && at == unsynced_count && at < MOST_UNSYNCED && facts.st_nlink > 0)
        unsynced[unsynced_count++] = facts.st_ino;
    pthread_mutex_unlock(&unsynced_lock);
}

/* A staged directory is called "new" until it is published. */
static void check_publication(const char *from) {
    pthread_mutex_lock(&unsynced_lock);
    if (strcmp(from, "new") == 0 && unsynced_count > 0)
        fault_report_bug("a directory was published before its files were synced");
    pthread_mutex_unlock(&unsynced_lock);
}

/* Returns false where the transfer is refused. */
static bool admit(fault_kind kind, int file, size_t *size) {
    fault_verdict verdict = fault_decide(kind);
    if (verdict == FAULT_SHORTEN) {
        size_t unit = fcntl(file, F_GETFL) & O_DIRECT ? DIRECT_ALIGNMENT : 1;
        if (*size >= 2 * unit)
            *size = *size / unit / 2 * unit;
    }
    if (verdict != FAULT_REFUSE && kind == FAULT_WRITE)
        note(file, false);
    return verdict != FAULT_REFUSE;
}

static bool allowed(fault_kind kind) {
    return fault_decide(kind) != FAULT_REFUSE;
}

static int refuse(int error) {
    errno = error;
    return -1;
}

/* Declares the real function, and starts the definition of its wrapper. */
#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

WRAP(ssize_t, read, int file, void *data, size_t size) {
    return admit(FAULT_READ, file, &size) ? __real_read(file, data, size) : -1;
}

WRAP(ssize_t, pread, int file, void *data, size_t size, off_t offset) {
    return admit(FAULT_READ, file, &size) ? __real_pread(file, data, size, offset) : -1;
}

WRAP(ssize_t, write, int file, const void *data, size_t size) {
    return admit(FAULT_WRITE, file, &size) ? __real_write(file, data, size) : -1;
}

WRAP(ssize_t, pwrite, int file, const void *data, size_t size, off_t offset) {
    return admit(FAULT_WRITE, file, &size) ? __real_pwrite(file, data, size, offset) : -1;
}

/* The page cache outlives a killed process, so the tests need not wait for the disk. */
WRAP(int, fsync, int file) {
    if (!allowed(FAULT_SYNC))
        return -1;
    note(file, true);
    return 0;
}

WRAP(int, openat, int directory, const char *path, int flags, ...) {
    bool nameless = (flags & O_TMPFILE) == O_TMPFILE;
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = nameless || flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (nameless && flags & O_RDWR)
        fault_decide(FAULT_SPILL);
    if (nameless && fault_lacks("tmpfile"))
        return refuse(EOPNOTSUPP);
    if (flags & O_DIRECT && fault_lacks("direct"))
        return refuse(EINVAL);
    return allowed(FAULT_OPEN) ? __real_openat(directory, path, flags, mode) : -1;
}

WRAP(int, open, const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode =
        (flags & O_TMPFILE) == O_TMPFILE || flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return __wrap_openat(AT_FDCWD, path, flags, mode);
}

WRAP(int, mkostemp, char *pattern, int flags) {
    return allowed(FAULT_OPEN) ? __real_mkostemp(pattern, flags) : -1;
}

WRAP(int, mkdirat, int directory, const char *path, mode_t mode) {
    return allowed(FAULT_OPEN) ? __real_mkdirat(directory, path, mode) : -1;
}

WRAP(int, flock, int file, int operation) {
    return fault_lacks("locks") ? refuse(ENOSYS) : __real_flock(file, operation);
}

/* The error, or 0, in moving or replacing a name where `out` is a mount point or in a lower layer.
 */
static int pinned(int from_folder, const char *from, const char *to, bool exchanging) {
    bool moves = strcmp(from, "out") == 0, replaces = strcmp(to, "out") == 0;
    if (faccessat(from_folder, from, F_OK, 0) != 0)
        return 0;
    if (fault_lacks("mounted-out") && (moves || replaces))
        return EBUSY;
    return fault_lacks("lower-out") && (moves || (replaces && exchanging)) ? EXDEV : 0;
}

/* Takes the place of the C library's. */
int statx(int dirfd, const char *path, int flags, unsigned mask, struct statx *buf) {
    int outcome = (int)syscall(SYS_statx, dirfd, path, flags, mask, buf);
    if (outcome == 0 && fault_lacks("mounted-out") && strcmp(path, "out") == 0)
        buf->stx_attributes |= MOUNT_ROOT;
    return outcome;
}

WRAP(int, renameat, int from_folder, const char *from, int to_folder, const char *to) {
    if (pinned(from_folder, from, to, false))
        return refuse(pinned(from_folder, from, to, false));
    check_publication(from);
    return allowed(FAULT_RENAME) ? __real_renameat(from_folder, from, to_folder, to) : -1;
}

WRAP(int, renameat2, int from_folder, const char *from, int to_folder, const char *to,
     unsigned flags) {
    if (pinned(from_folder, from, to, true))
        return refuse(pinned(from_folder, from, to, true));
    if (fault_lacks("exchange"))
        return refuse(EINVAL);
    return allowed(FAULT_RENAME) ? __real_renameat2(from_folder, from, to_folder, to, flags) : -1;
}

WRAP(int, linkat, int from_folder, const char *from, int to_folder, const char *to, int flags) {
    return allowed(FAULT_RENAME) ? __real_linkat(from_folder, from, to_folder, to, flags) : -1;
}

WRAP(int, unlinkat, int directory, const char *path, int flags) {
    if (fault_lacks("mounted-volume") && strcmp(path, "volume") == 0)
        return refuse(flags & AT_REMOVEDIR ? EBUSY : EISDIR);
    return allowed(FAULT_REMOVE) ? __real_unlinkat(directory, path, flags) : -1;
}

WRAP(void *, mmap, void *at, size_t size, int protection, int flags, int file, off_t offset) {
    return allowed(FAULT_ALLOC) ? __real_mmap(at, size, protection, flags, file, offset)
                                : MAP_FAILED;
}

typedef struct launch {
    void *(*start)(void *);
    void *argument;
} launch;

static void *run_with_faults(void *given) {
    launch taken = *(launch *)given;
    free(given);
    fault_enable_thread();
    return taken.start(taken.argument);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes,
     void *(*start)(void *), void *argument) {
    launch *given = allowed(FAULT_THREAD) ? malloc(sizeof *given) : NULL;
    if (!given)
        return EAGAIN;
    *given = (launch){start, argument};
    int error = __real_pthread_create(thread, attributes, run_with_faults, given);
    if (error)
        free(given);
    return error;
}

#ifdef HW_HAVE_URING

WRAP(int, io_uring_queue_init, unsigned entries, struct io_uring *ring, unsigned flags) {
    if (fault_lacks("uring"))
        return -EPERM;
    return allowed(FAULT_OPEN) ? __real_io_uring_queue_init(entries, ring, flags) : -errno;
}

/* Fails the read that was queued last; with none queued, or to interrupt, the call itself. */
WRAP(int, io_uring_submit_and_wait, struct io_uring *ring, unsigned wanted) {
    static atomic_uint calls;
    if (fault_lacks("enter-denied"))
        return -EPERM;
    if (fault_lacks("enter-busy"))
        return -EAGAIN;
    if (fault_lacks("enter-starved") && ++calls > 2)
        return -ENOMEM;
    const struct io_uring_sq *queue = &ring->sq;
    struct io_uring_sqe *last = &queue->sqes[(queue->sqe_tail - 1) & *queue->kring_mask];
    bool queued = queue->sqe_tail != queue->sqe_head;
    fault_verdict verdict = fault_decide(FAULT_READ);
    if (verdict == FAULT_REFUSE && (!queued || errno == EINTR))
        return -errno;
    if (verdict == FAULT_REFUSE)
        last->fd = -1;
    else if (verdict == FAULT_SHORTEN && queued)
        last->len /= 2;
    return __real_io_uring_submit_and_wait(ring, wanted);
}

#endif
