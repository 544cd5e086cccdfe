/* The disk's limits, measured with direct reads of one file. */
#include "bench.h"

#include "base/random.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef HW_HAVE_URING
#include <liburing.h>
#endif

#define BLOCK (4 * HW_KIB)
#define LARGE_READ (2 * HW_MIB)
enum { DEPTH = 256, SEQUENTIAL_READERS = 4, BLOCKING_READERS = 32 };

typedef struct disk {
    int file;
    uint64_t size;
    double deadline;
    atomic_uint_fast64_t next_offset, done;
} disk;

/* Memory in one piece lets the device take large requests. */
static char *aligned_buffer(void) {
    char *buffer = aligned_alloc(LARGE_READ, LARGE_READ);
    if (!buffer)
        die("out of memory");
    (void)madvise(buffer, LARGE_READ, MADV_HUGEPAGE);
    return buffer;
}

/* False where the file system has no direct reads. */
static bool open_direct(const char *path, disk *device) {
    struct stat info;
    device->file = open(path, O_RDONLY | O_DIRECT | O_CLOEXEC);
    if (device->file < 0 && errno == EINVAL)
        return false;
    if (device->file < 0 || fstat(device->file, &info) != 0)
        die("cannot open %s: %s", path, strerror(errno));
    device->size = (uint64_t)info.st_size;
    return device->size >= BLOCK;
}

static uint64_t any_block(const disk *device, hw_random *random) {
    return hw_random_below(random, device->size / BLOCK) * BLOCK;
}

static hw_status read_blocking(void *shared, unsigned worker) {
    disk *device = shared;
    _Alignas(BLOCK) char buffer[BLOCK];
    for (hw_random random = hw_random_stream(1, worker); hw_now() < device->deadline;
         device->done++) {
        if (pread(device->file, buffer, BLOCK, (off_t)any_block(device, &random)) != BLOCK)
            die("a direct read failed: %s", strerror(errno));
    }
    return HW_OK;
}

#ifdef HW_HAVE_URING
static bool have_io_uring(void) {
    struct io_uring ring;
    if (io_uring_queue_init(DEPTH, &ring, 0) < 0)
        return false;
    io_uring_queue_exit(&ring);
    return true;
}

/* The data is not looked at, so reads in flight may share a slot in the buffer. */
static hw_status read_through_ring(void *shared, unsigned worker) {
    disk *device = shared;
    struct io_uring ring;
    if (io_uring_queue_init(DEPTH, &ring, 0) < 0)
        die("cannot set up io_uring");
    char *buffer = aligned_buffer();
    hw_random random = hw_random_stream(1, worker);
    uint64_t asked = 0, done = 0;
    do {
        for (bool in_time = hw_now() < device->deadline; in_time && asked < done + DEPTH; asked++)
            io_uring_prep_read(io_uring_get_sqe(&ring), device->file,
                               buffer + asked % DEPTH * BLOCK, BLOCK, any_block(device, &random));
        io_uring_submit_and_wait(&ring, asked > done);
        for (struct io_uring_cqe *read; io_uring_peek_cqe(&ring, &read) == 0 && read; done++) {
            if (read->res < 0)
                die("a direct read failed: %s", strerror(-read->res));
            io_uring_cqe_seen(&ring, read);
        }
    } while (done < asked || hw_now() < device->deadline);
    device->done += done;
    io_uring_queue_exit(&ring);
    free(buffer);
    return HW_OK;
}
#endif

int probe_random_reads(char **arguments) {
    disk device = {0};
    if (!open_direct(arguments[0], &device))
        return UNAVAILABLE;
    uint64_t threads = BLOCKING_READERS;
    hw_status (*reader)(void *, unsigned) = read_blocking;
#ifdef HW_HAVE_URING
    if (have_io_uring()) {
        threads = probe_setting("THREADS");
        reader = read_through_ring;
    }
#endif
    device.deadline = hw_now() + strtod(arguments[1], NULL) / 1000;
    double seconds = probe_time(threads, reader, &device);
    return probe_print(seconds, device.done);
}

static hw_status read_sequentially(void *shared, unsigned worker) {
    disk *device = shared;
    char *buffer = aligned_buffer();
    (void)worker;
    for (uint64_t at; (at = atomic_fetch_add(&device->next_offset, LARGE_READ)) < device->size;) {
        if (pread(device->file, buffer, LARGE_READ, (off_t)at) < 0)
            die("a direct read failed: %s", strerror(errno));
    }
    free(buffer);
    return HW_OK;
}

int probe_sequential(char **arguments) {
    disk device = {0};
    if (!open_direct(arguments[0], &device))
        return UNAVAILABLE;
    return probe_print(probe_time(SEQUENTIAL_READERS, read_sequentially, &device), device.size);
}
