/* Finds the texts in a file. A container is a layer of compression or an archive. A text is what
 * is left when all containers are opened: the whole file, or one member of an archive or
 * of a directory. */
#ifndef HW_READ_STREAM_UNPACK_H
#define HW_READ_STREAM_UNPACK_H

#include "read/stream/stream.h"

#define HW_MAX_CONTAINERS 5

/* Where a text came from. */
typedef struct hw_origin {
    char name[768];
    char member[96];      /* empty outside an archive */
    char file[96];        /* the base name of the member, or else of the file */
    char folders[512];    /* those that may name columns, each with its slash */
    char containers[64];  /* outermost first; empty for a plain file */
    const char *encoding; /* unless it is binary */
    uint64_t plain_size;  /* of a regular file that is the text and can be opened again; else 0 */
    bool is_binary;  /* it is a NumPy array or a sparse matrix, whose bytes are given as they are */
    bool looks_utf8; /* although the caller chose another encoding, which was used */
} hw_origin;

#define HW_NUMPY_MAGIC "\x93NUMPY"

/* Whether these bytes open a zip whose first member is named as a part of a sparse matrix of
 * SciPy's. Such a zip is one binary text, unless a member is chosen. */
bool hw_is_sparse_matrix(hw_span start);

/* Starts zeroed, but for `input`. */
typedef struct hw_unpacker {
    hw_input_file *input;
    hw_stream *top; /* after hw_unpack_next, the text in UTF-8; NULL when none is left */
    hw_origin origin;
    uint64_t size; /* of the file; 0 where it is not known */
    bool is_directory, started;
    uint64_t texts;
    uint64_t candidates; /* archive members that could be data */
    uint64_t family;     /* of the first candidate; the others must share it, or be chosen */
    bool ambiguous;      /* one does not */
    uint64_t largest_read, doubtful_size; /* in bytes, as in hw_archive */
    bool has_konect;   /* its out.* file was read, so ent.*, rel.* and meta.* are what they seem */
    char listed[1024]; /* the first candidates' names */
} hw_unpacker;

/* Opens the file or directory. */
hw_status hw_unpack_open(hw_unpacker *self);

/* Moves to the first text, or from one that has been read to its end to the next. */
hw_status hw_unpack_next(hw_unpacker *self);

/* Frees the streams that are still open. */
void hw_unpack_close(hw_unpacker *self);

#endif
