/* Bytes pulled through a chain: a file, its containers, and at last a change of encoding. */
#ifndef HW_INPUT_STREAM_H
#define HW_INPUT_STREAM_H

#include "base/context.h"
#include "input/span.h"

#define HW_STREAM_BUFFER (64 * HW_KIB)
/* The most that windows and long lines may take together, whatever the budget. */
#define HW_MAX_RESERVED (152 * HW_MIB)

/* What the streams of one file share. */
typedef struct hw_input_file {
    hw_context *context;
    const char *path;
    const char *name;     /* the path, as messages give it */
    const char *member;   /* may be NULL */
    const char *encoding; /* may be NULL */
    size_t memory;        /* for everything; it is a quarter of the budget, within bounds */
    size_t spare;         /* the part of that for decompression windows and long lines */
    atomic_size_t reserved;
    uint64_t bytes, checksum; /* of the file as stored, once it has been read to its end */
    uint64_t members_skipped;
} hw_input_file;

/* Takes `bytes` of the spare memory, or refuses `what` and names the budget that would do. Safe
 * from any thread. */
hw_status hw_input_file_reserve(hw_input_file *intake, uint64_t bytes, const char *what);
void hw_input_file_release(hw_input_file *intake, size_t bytes);

typedef struct hw_stream hw_stream;

/* Each kind of stream is a struct that opens with this one. */
struct hw_stream {
    hw_input_file *intake;
    hw_stream *source;
    const char *kind;
    const char *name; /* of the file or member that these bytes belong to */
    /* Gives at least one byte, or none at the end. */
    hw_status (*pull)(hw_stream *stream, char *data, size_t size, size_t *got);
    void (*release)(hw_stream *stream);
    size_t held; /* by hw_stream_hold */
    bool ended;
    char *buffer;
    size_t at, end;
};

/* Puts a zeroed stream of `size` bytes on top of `*top`. NULL after recording the error. */
void *hw_stream_push(hw_input_file *intake, hw_stream **top, size_t size, const char *kind);
void hw_stream_pop(hw_stream **top);

/* Accounts for a library that is about to use `bytes` in all for this stream. */
hw_status hw_stream_hold(hw_stream *stream, uint64_t bytes);

/* Shows at least `wanted` bytes (at most HW_STREAM_BUFFER), unless the stream ends first. */
hw_status hw_stream_peek(hw_stream *stream, size_t wanted, hw_span *ahead);

/* Takes bytes that were just shown. */
static inline void hw_stream_skip(hw_stream *stream, size_t count) {
    stream->at += count;
}

/* `*got` is short only at the end. */
hw_status hw_stream_read(hw_stream *stream, char *data, size_t size, size_t *got);

/* The bottom of a chain: the intake's file. `*size` is 0 where it is not known. */
hw_status hw_stream_open_file(hw_input_file *intake, hw_stream **top, uint64_t *size);

#endif
