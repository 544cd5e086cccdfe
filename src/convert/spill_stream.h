/* Spill streams: sequences of records that are appended and later read in order. Many streams share
 * one temporary file, which is divided into extents of equal size. A stream holds its last extent
 * in memory, so a short one never reaches the disk. Threads may use a file at once, each with
 * streams of its own, and may read the same stream. */
#ifndef HW_CONVERT_SPILL_STREAM_H
#define HW_CONVERT_SPILL_STREAM_H

#include "base/bitpack.h"
#include "base/spill.h"

#include <assert.h>

#define HW_SPILL_MAX_RECORD (16 * HW_KIB)
#define HW_EXTENT_HEADER 16

typedef struct hw_spill_file {
    hw_spill spill;
    size_t extent_size; /* each stream being written, and each reader, allocates one extent */
    atomic_uint_least64_t extents; /* given to streams so far */
} hw_spill_file;

/* Chooses the extent size from the memory left. Close the file's `spill` when done. */
void hw_spill_file_init(hw_spill_file *file, hw_context *context, const char *temp_dir);

/* An empty stream is {.file = file}. */
typedef struct hw_spill_stream {
    hw_spill_file *file;
    uint64_t first, next; /* extents of the file: the stream's first, and where `tail` will go */
    uint64_t extents;     /* written so far */
    uint8_t *tail;        /* the extent being filled, or NULL */
    size_t used;          /* bytes of records in `tail` */
} hw_spill_stream;

/* Gives the stream an empty tail, after writing any that it has. */
hw_status hw_spill_stream_renew(hw_spill_stream *stream);

/* Appends a record of up to HW_SPILL_MAX_RECORD bytes, for the caller to fill before the next call.
 * The HW_PACK_SLACK bytes after it may be overwritten too. */
static inline hw_status hw_spill_stream_append(hw_spill_stream *stream, size_t size,
                                               uint8_t **record) {
    assert(size > 0 && size <= HW_SPILL_MAX_RECORD);
    if (!stream->tail ||
        HW_EXTENT_HEADER + stream->used + size + HW_PACK_SLACK > stream->file->extent_size)
        HW_TRY(hw_spill_stream_renew(stream));
    *record = stream->tail + HW_EXTENT_HEADER + stream->used;
    stream->used += size;
    return HW_OK;
}

/* Writes the tail out, after which the stream holds no memory until it is appended to. */
hw_status hw_spill_stream_flush(hw_spill_stream *stream);

/* Frees the stream's memory and leaves it empty. */
void hw_spill_stream_clear(hw_spill_stream *stream);

typedef enum hw_read_mode {
    HW_READ_KEEP,   /* the records can be read again */
    HW_READ_DISCARD /* this is the last read, so their disk space may be given back */
} hw_read_mode;

typedef struct hw_spill_reader {
    const hw_spill_stream *stream;
    hw_read_mode mode;
    uint64_t extent, extents_read; /* the next to read, and how many came before it */
    uint8_t *buffer;
    const uint8_t *at, *end; /* the caller moves `at` past each record that it reads */
} hw_spill_reader;

/* A reader at the start of the stream, which must not change until the reader is closed. */
hw_spill_reader hw_spill_reader_open(const hw_spill_stream *stream, hw_read_mode mode);

/* Makes `at` the start of the next record, or NULL after the last. */
hw_status hw_spill_reader_peek(hw_spill_reader *reader);

/* Frees the reader's buffer. Accepts a zeroed reader. */
void hw_spill_reader_close(hw_spill_reader *reader);

#endif
