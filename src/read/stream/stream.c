/* Buffering and memory accounting for all streams, and the stream that reads a file. */
#include "read/stream/stream.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>
#ifdef HW_HAVE_XXH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

static uint64_t whole_mebibytes(uint64_t bytes) {
    return bytes / HW_MIB + (bytes % HW_MIB > 0);
}

hw_status hw_input_file_reserve(hw_input_file *input, uint64_t bytes, const char *what) {
    size_t asked = hw_min(bytes, HW_MAX_RESERVED + 1);
    size_t total = atomic_fetch_add(&input->reserved, asked) + asked;
    if (total <= hw_min(input->reservable, HW_MAX_RESERVED))
        return HW_OK;
    hw_input_file_release(input, asked);
    if (total > HW_MAX_RESERVED)
        return hw_fail(input->context, HW_ERROR_INPUT,
                       "%s needs %" PRIu64 " MiB, past the limit of %zu MiB for one input; "
                       "decompress the file with its own tool and pipe it in as -",
                       what, whole_mebibytes(bytes), HW_MAX_RESERVED / HW_MIB);
    /* Four more mebibytes cover the fixed buffers at their largest. */
    return hw_fail(input->context, HW_ERROR_MEMORY,
                   "%s needs %" PRIu64 " MiB, more than this budget leaves for reading; use "
                   "--memory %" PRIu64 "M or more",
                   what, whole_mebibytes(bytes), 4 * (whole_mebibytes(total) + 4));
}

void hw_input_file_release(hw_input_file *input, size_t bytes) {
    atomic_fetch_sub(&input->reserved, bytes);
}

void *hw_stream_push(hw_input_file *input, hw_stream **top, size_t size, const char *kind) {
    hw_stream *stream = hw_alloc(input->context, 1, size);
    if (!stream)
        return NULL;
    stream->input = input;
    stream->upstream = *top;
    stream->kind = kind;
    stream->name = *top ? (*top)->name : input->name;
    *top = stream;
    return stream;
}

void hw_stream_pop(hw_stream **top) {
    hw_stream *stream = *top;
    hw_context *context = stream->input->context;
    *top = stream->upstream;
    if (stream->release)
        stream->release(stream);
    hw_input_file_release(stream->input, stream->reserved);
    hw_memory_refund(context, stream->reserved);
    hw_free(context, stream->buffer);
    hw_free(context, stream);
}

hw_status hw_stream_reserve(hw_stream *stream, uint64_t bytes) {
    if (bytes <= stream->reserved)
        return HW_OK;
    char what[1024];
    (void)snprintf(what, sizeof what, "%s: the %s window", stream->name, stream->kind);
    size_t more = bytes - stream->reserved;
    HW_TRY(hw_input_file_reserve(stream->input, more, what));
    hw_status status = hw_memory_charge(stream->input->context, more);
    if (status == HW_OK)
        stream->reserved = bytes;
    else
        hw_input_file_release(stream->input, more);
    return status;
}

/* Adds to `*filled` what one pull gives. */
static hw_status pull_once(hw_stream *stream, char *data, size_t size, size_t *filled) {
    size_t got = 0;
    HW_TRY(hw_check(stream->input->context));
    HW_TRY(stream->pull(stream, data + *filled, size - *filled, &got));
    stream->ended = got == 0;
    *filled += got;
    return HW_OK;
}

hw_status hw_stream_peek(hw_stream *stream, size_t wanted, hw_span *ahead) {
    *ahead = hw_span_of("");
    if (!stream->buffer)
        stream->buffer = hw_alloc(stream->input->context, HW_STREAM_BUFFER, 1);
    if (!stream->buffer)
        return HW_ERROR_MEMORY;
    while (stream->end - stream->at < wanted && !stream->ended) {
        memmove(stream->buffer, stream->buffer + stream->at, stream->end - stream->at);
        stream->end -= stream->at;
        stream->at = 0;
        HW_TRY(pull_once(stream, stream->buffer, HW_STREAM_BUFFER, &stream->end));
    }
    *ahead = hw_span_between(stream->buffer + stream->at, stream->buffer + stream->end);
    return HW_OK;
}

hw_status hw_stream_read(hw_stream *stream, char *data, size_t size, size_t *got) {
    *got = hw_min(size, stream->end - stream->at);
    if (*got > 0)
        memcpy(data, stream->buffer + stream->at, *got);
    stream->at += *got;
    while (*got < size && !stream->ended)
        HW_TRY(pull_once(stream, data, size, got));
    return HW_OK;
}

typedef struct file_stream {
    hw_stream stream;
    int file;
    bool owned, exhausted;
    uint64_t size, position; /* a stream that can seek reads at its own position */
    XXH3_state_t *hash;
} file_stream;

static hw_status pull_file(hw_stream *stream, char *data, size_t size, size_t *got) {
    file_stream *self = (file_stream *)stream;
    hw_input_file *input = stream->input;
    /* A terminal would wait for a second end of input. */
    if (self->exhausted)
        return HW_OK;
    HW_TRY(stream->can_seek ? hw_read_at(input->context, self->file, input->name, data, size,
                                         self->position, got)
                            : hw_read(input->context, self->file, input->name, data, size, got));
    self->position += *got;
    XXH3_64bits_update(self->hash, data, *got);
    input->bytes += *got;
    self->exhausted = *got < size;
    if (self->exhausted)
        input->checksum = XXH3_64bits_digest(self->hash);
    if (input->only_listed)
        return HW_OK;
    return hw_progress(input->context, "reading", input->bytes, self->size, "bytes");
}

hw_status hw_stream_seek(hw_stream *stream, uint64_t offset) {
    file_stream *self = (file_stream *)stream;
    stream->at = stream->end = 0;
    stream->ended = self->exhausted = false;
    /* A damaged header may ask for more than a file can hold. */
    self->position = hw_min(offset, self->size);
    return HW_OK;
}

hw_status hw_stream_seek_ahead(hw_stream *stream, uint64_t count) {
    file_stream *self = (file_stream *)stream;
    size_t buffered = stream->end - stream->at;
    if (count <= buffered) {
        hw_stream_skip(stream, count);
        return HW_OK;
    }
    return hw_stream_seek(stream, self->position + hw_min(count - buffered, self->size));
}

static void release_file(hw_stream *stream) {
    file_stream *self = (file_stream *)stream;
    if (self->owned && self->file >= 0)
        close(self->file);
    XXH3_freeState(self->hash);
}

/* NULL after recording the error. */
static file_stream *push_file(hw_input_file *input, hw_stream **top) {
    file_stream *self = hw_stream_push(input, top, sizeof *self, "file");
    if (!self)
        return NULL;
    self->stream.pull = pull_file;
    self->stream.release = release_file;
    if (!(self->hash = XXH3_createState())) {
        (void)hw_fail(input->context, HW_ERROR_MEMORY, "out of memory while opening %s",
                      input->name);
        return NULL;
    }
    XXH3_64bits_reset(self->hash);
    return self;
}

hw_status hw_stream_open_at(hw_input_file *input, hw_stream **top, int file, uint64_t size) {
    file_stream *self = push_file(input, top);
    if (!self)
        return HW_ERROR_MEMORY;
    self->file = file;
    self->size = size;
    self->stream.can_seek = true;
    return HW_OK;
}

hw_status hw_stream_open_file(hw_input_file *input, hw_stream **top, uint64_t *size) {
    hw_context *context = input->context;
    file_stream *self = push_file(input, top);
    if (!self)
        return HW_ERROR_MEMORY;
    self->owned = strcmp(input->path, "-") != 0;
    /* A named pipe waits for its writer in hw_read, which can be cancelled, and not here. */
    self->file = self->owned ? open(input->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : STDIN_FILENO;
    struct stat info;
    if (self->file < 0 || fstat(self->file, &info) != 0)
        return hw_fail_errno(context, errno, "cannot open %s", input->name);
    *size = self->size = S_ISREG(info.st_mode) ? (uint64_t)info.st_size : 0;
    self->stream.can_seek =
        self->owned && self->size > 0 && (input->only_listed || input->dry_run_rows);
    (void)posix_fadvise(self->file, 0, 0, POSIX_FADV_SEQUENTIAL);
    return HW_OK;
}
