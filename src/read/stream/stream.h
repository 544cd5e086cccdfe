/* A stack of byte streams. At the bottom is a file; each stream above it decompresses, unpacks
 * or decodes the bytes of the one below, its upstream. */
#ifndef HW_READ_STREAM_STREAM_H
#define HW_READ_STREAM_STREAM_H

#include "base/context.h"
#include "base/span.h"

#define HW_STREAM_BUFFER (64 * HW_KIB)

/* The most that decompression windows and long lines may take together, whatever the budget. */
#define HW_MAX_RESERVED (152 * HW_MIB)

/* Adds an item to a list for a message, as far as it fits. */
static inline void hw_append_item(char *list, size_t size, const char *separator,
                                  const char *item) {
    size_t used = strlen(list);
    (void)snprintf(list + used, size - used, "%s%s", used ? separator : "", item);
}

/* What the streams of one file share. */
typedef struct hw_input_file {
    hw_context *context;
    const char *path;
    const char *name;     /* the path, as messages give it */
    const char *member;   /* the archive members to read, or NULL */
    const char *encoding; /* the user's choice, or NULL */
    size_t memory;        /* for everything; it is a quarter of the budget, within bounds */
    size_t reservable;    /* the part of that for decompression windows and long lines */
    atomic_size_t reserved;
    uint64_t bytes, checksum; /* of the file as stored, once it has been read to its end */
    uint64_t members_skipped;
    /* Of those, the likeliest to be data: one that was passed over for its name, and one for being
     * a link. Each is empty if there is none. */
    hw_excerpt doubtful_member, linked_member;
    uint64_t copies_skipped; /* members that a later one of the same name replaces */
    bool only_listed;        /* this is a look at an archive's names, before the real reading */
    /* Which of an ego network's files are the data: a bit for each hw_ego_file. With none, they are
     * members like any other. */
    unsigned ego_files;
    uint64_t egos_skipped; /* lists of an ego's friends that `member` left out */
    /* For a dry run, the count of rows that have been read; else NULL. Once there are some, and a
     * mebibyte has been taken, the text ends at a line's end and no other follows. */
    const uint64_t *dry_run_rows;
    bool ended_early; /* that has happened */
} hw_input_file;

/* Takes `bytes` of the reservable memory, or fails with a message that says `what` needed it and
 * how large a budget would be enough. Safe from any thread. */
hw_status hw_input_file_reserve(hw_input_file *input, uint64_t bytes, const char *what);

/* Gives back reserved bytes. */
void hw_input_file_release(hw_input_file *input, size_t bytes);

typedef struct hw_stream hw_stream;

/* Each kind of stream is a struct that opens with this one. */
struct hw_stream {
    hw_input_file *input;
    hw_stream *upstream;
    const char *kind; /* "gzip", "tar" and so on, for messages */
    const char *name; /* of the file or member that these bytes belong to */
    /* Gives at least one byte, or none at the end. */
    hw_status (*pull)(hw_stream *stream, char *data, size_t size, size_t *got);
    void (*release)(hw_stream *stream);
    size_t reserved; /* by hw_stream_reserve */
    bool ended;
    bool can_seek; /* it is a regular file whose checksum is not wanted */
    char *buffer;
    size_t at, end; /* the unread part of the buffer */
};

/* Puts a zeroed stream of `size` bytes on top of `*top`. NULL after recording the error. */
void *hw_stream_push(hw_input_file *input, hw_stream **top, size_t size, const char *kind);

/* Frees the top stream, and leaves its upstream in `*top`. */
void hw_stream_pop(hw_stream **top);

/* Charges the budget for memory that a library allocates for this stream. `bytes` is the new
 * total; a smaller one than before does nothing. */
hw_status hw_stream_reserve(hw_stream *stream, uint64_t bytes);

/* Shows at least `wanted` bytes (at most HW_STREAM_BUFFER), unless the stream ends first. */
hw_status hw_stream_peek(hw_stream *stream, size_t wanted, hw_span *ahead);

/* Consumes `count` of the bytes that hw_stream_peek just showed. */
static inline void hw_stream_skip(hw_stream *stream, size_t count) {
    stream->at += count;
}

/* Consumes `size` bytes into `data`. `*got` is less only at the end of the stream. */
hw_status hw_stream_read(hw_stream *stream, char *data, size_t size, size_t *got);

/* Pushes the input's file as the bottom stream. `*size` is 0 where it is not known. */
hw_status hw_stream_open_file(hw_input_file *input, hw_stream **top, uint64_t *size);

/* Pushes a stream that can seek over the `size` bytes of an open file, which stays the caller's.
 * Any number of these can read one file. */
hw_status hw_stream_open_at(hw_input_file *input, hw_stream **top, int file, uint64_t size);

/* Moves a stream that can seek to `offset`; or on by `count` bytes. */
hw_status hw_stream_seek(hw_stream *stream, uint64_t offset);
hw_status hw_stream_seek_ahead(hw_stream *stream, uint64_t count);

/* ---- compression.c: gzip, bzip2, xz and zstd, with every checksum in the data checked ---- */

/* Pushes a decompressor if `start`, the first bytes of `*top`, has a known magic number.
 * Otherwise leaves `*top` as it is. */
hw_status hw_push_decompressor(hw_stream **top, hw_span start);

/* ---- encoding.c: finding the encoding of a text, and turning it into UTF-8 ---- */

/* HW_ERROR_USAGE unless iconv knows the name. */
hw_status hw_check_encoding(hw_context *context, const char *name);

/* Whether the start of a text has characters beyond ASCII, and all of them are UTF-8. */
bool hw_looks_utf8(hw_span start);

/* Skips any byte-order mark, sets `*encoding`, and pushes a converter to UTF-8 if one is needed.
 * A byte-order mark, or evident UTF-16 or UTF-32, overrides the input's encoding. An invalid
 * sequence becomes the byte 0xff, so that it is reported later, with its line, if it is used. */
hw_status hw_push_decoder(hw_stream **top, const char **encoding);

#endif
