/* Asynchronous reads through io_uring. Whatever the ring does not deliver whole is read again
 * with pread, so that a missing or refused ring, a short read and an error share one path for
 * retries and messages. */
#include "store/read_queue.h"

#include "base/memory.h"

#include <assert.h>
#include <errno.h>

#ifdef HW_HAVE_URING
#include <liburing.h>
#include <poll.h>
#endif

enum { SUBMIT_BATCH = 16, POLL_MILLISECONDS = 10 };

typedef struct request {
    hw_extent extent;
    uint8_t *buffer;
    int file; /* borrowed while the ring has the request */
    bool in_ring, whole;
} request;

struct hw_read_queue {
    hw_context *context;
    hw_shards *shards;
    request requests[HW_MAX_READS];
    unsigned completed[HW_MAX_READS], completed_count; /* tags not, or no longer, in the ring */
    unsigned in_ring, unsubmitted;
    bool has_ring;
#ifdef HW_HAVE_URING
    struct io_uring ring;
#endif
};

#ifdef HW_HAVE_URING

/* Takes the request out of the ring, which delivered `got` bytes of it. */
static void complete(hw_read_queue *reads, unsigned tag, size_t got) {
    request *read = &reads->requests[tag];
    read->whole = got > 0 && got >= read->extent.offset % HW_PAGE + read->extent.size;
    read->in_ring = false;
    hw_shards_count_bytes(reads->shards, got);
    hw_shards_return(reads->shards, read->file);
    reads->completed[reads->completed_count++] = tag;
    reads->in_ring--;
}

static void take_completions(hw_read_queue *reads) {
    struct io_uring_cqe *completion;
    while (io_uring_peek_cqe(&reads->ring, &completion) == 0) {
        complete(reads, (unsigned)completion->user_data,
                 completion->res > 0 ? (size_t)completion->res : 0);
        io_uring_cqe_seen(&reads->ring, completion);
    }
}

/* Waits for the reads that the kernel has, since it writes to their buffers, and leaves the others
 * to pread. It waits with poll, because io_uring_enter may be what is refused. */
static void close_ring(hw_read_queue *reads) {
    while (reads->in_ring > reads->unsubmitted) {
        (void)poll(&(struct pollfd){.fd = reads->ring.ring_fd, .events = POLLIN}, 1,
                   POLL_MILLISECONDS);
        take_completions(reads);
    }
    io_uring_queue_exit(&reads->ring);
    reads->has_ring = false;
    for (unsigned tag = 0; tag < HW_MAX_READS; tag++)
        if (reads->requests[tag].in_ring)
            complete(reads, tag, 0);
}

/* Submits what is queued, and waits for `wanted` reads. Closes the ring if the system refuses,
 * unless for want of what the reads in flight will give back. */
static void submit(hw_read_queue *reads, unsigned wanted) {
    int outcome = io_uring_submit_and_wait(&reads->ring, wanted);
    bool busy = (outcome == -EAGAIN || outcome == -EBUSY) && reads->in_ring > reads->unsubmitted;
    if (outcome >= 0)
        reads->unsubmitted -= (unsigned)outcome;
    else if (outcome != -EINTR && !busy)
        close_ring(reads);
}

static void add_to_ring(hw_read_queue *reads, unsigned tag) {
    request *read = &reads->requests[tag];
    hw_extent aligned = hw_extent_aligned(read->extent);
    struct io_uring_sqe *entry = io_uring_get_sqe(&reads->ring);
    io_uring_prep_read(entry, read->file, read->buffer, (unsigned)aligned.size, aligned.offset);
    entry->user_data = tag;
    read->in_ring = true;
    reads->in_ring++;
    if (++reads->unsubmitted >= SUBMIT_BATCH)
        submit(reads, 0);
}

static void reap(hw_read_queue *reads) {
    if (io_uring_cq_ready(&reads->ring) == 0)
        submit(reads, 1);
    if (reads->has_ring)
        take_completions(reads);
}

#endif

hw_status hw_read_queue_new(hw_context *context, hw_shards *shards, hw_read_queue **out) {
    /* The unused tail stands for the kernel's rings in the budget. */
    hw_read_queue *reads = *out = hw_alloc(context, 1, HW_READ_QUEUE_MEMORY - HW_PAGE);
    _Static_assert(sizeof *reads <= HW_READ_QUEUE_MEMORY / 4, "the rings need the rest");
    if (!reads)
        return hw_failure(context);
    reads->context = context;
    reads->shards = shards;
#ifdef HW_HAVE_URING
    reads->has_ring = io_uring_queue_init(HW_MAX_READS, &reads->ring, 0) == 0;
#endif
    return HW_OK;
}

void hw_read_queue_free(hw_read_queue *reads) {
    if (!reads)
        return;
#ifdef HW_HAVE_URING
    if (reads->has_ring)
        close_ring(reads);
#endif
    hw_free(reads->context, reads);
}

hw_status hw_read_queue_start(hw_read_queue *reads, unsigned tag, hw_extent extent,
                              uint8_t *buffer) {
    assert(tag < HW_MAX_READS && reads->in_ring + reads->completed_count < HW_MAX_READS);
    request *read = &reads->requests[tag];
    *read = (request){.extent = extent, .buffer = buffer, .file = -1};
#ifdef HW_HAVE_URING
    if (reads->has_ring && hw_shards_allow_async(reads->shards))
        HW_TRY(hw_shards_borrow(reads->shards, extent.section, extent.shard, &read->file));
    if (read->file >= 0) {
        add_to_ring(reads, tag);
        return HW_OK;
    }
#endif
    reads->completed[reads->completed_count++] = tag;
    return reads->in_ring == 0 ? hw_shards_prefetch(reads->shards, extent) : HW_OK;
}

void hw_read_queue_submit(hw_read_queue *reads) {
#ifdef HW_HAVE_URING
    if (reads->has_ring && reads->unsubmitted > 0)
        submit(reads, 0);
#else
    (void)reads;
#endif
}

static bool next_is_whole(const hw_read_queue *reads) {
    return reads->completed_count > 0 &&
           reads->requests[reads->completed[reads->completed_count - 1]].whole;
}

bool hw_read_queue_has_finished(hw_read_queue *reads) {
#ifdef HW_HAVE_URING
    if (reads->in_ring > 0)
        take_completions(reads);
#endif
    return next_is_whole(reads);
}

hw_status hw_read_queue_finish(hw_read_queue *reads, unsigned *tag) {
    assert(reads->in_ring + reads->completed_count > 0);
#ifdef HW_HAVE_URING
    /* A pread waits for the ring to drain, for only then is a descriptor sure to be free. */
    while (reads->in_ring > 0 && !next_is_whole(reads))
        reap(reads);
#endif
    *tag = reads->completed[--reads->completed_count];
    const request *read = &reads->requests[*tag];
    return read->whole ? HW_OK : hw_shards_read(reads->shards, read->extent, read->buffer);
}
