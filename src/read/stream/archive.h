/* What zip, tar and a directory have in common: a stream that gives the bytes of one member after
 * another. It also keeps track of members that must not be read: a copy that a later one of the
 * same name replaces, and a zip's symbolic link. Both show only further on in the file, so they
 * are passed over where the archive could be listed first, and refused otherwise. */
#ifndef HW_READ_STREAM_ARCHIVE_H
#define HW_READ_STREAM_ARCHIVE_H

#include "base/hash_index.h"
#include "read/stream/stream.h"

/* Each kind of archive is a struct that opens with this one. */
typedef struct hw_archive {
    hw_stream stream;
    /* Moves to the next member, as hw_archive_next does, and sets the fields that describe it. */
    hw_status (*next)(struct hw_archive *self, const char **path);
    /* Frees what the kind of archive holds. */
    void (*close)(struct hw_archive *self);
    bool is_empty;        /* the current member is known to have no bytes */
    uint64_t size;        /* its bytes; 0 where that is not known */
    bool is_link;         /* it is a link, and has none */
    const char *original; /* of a hard link: the path of the member that has its bytes; else NULL */
    bool skips_unread;    /* `next` can pass over the rest of it without reading it */
    hw_block_array members;
    hw_hash_index index; /* over those, by path */
    size_t reserved_entries;
    char name[768];
} hw_archive;

/* Pushes a zeroed archive of `size` bytes, like hw_stream_push. The caller sets `next`, `close`
 * and the stream's `pull`. */
void *hw_archive_push(hw_input_file *input, hw_stream **top, size_t size, const char *kind);

/* The stream as an archive; NULL if it is none. */
hw_archive *hw_as_archive(hw_stream *stream);

/* The name in messages of the whole archive, and not of its current member. */
const char *hw_archive_name(const hw_archive *self);

/* Moves to the next regular file that is not known to be replaced, or link. `*path` lasts until
 * the next call; it is NULL once the archive has been read to its end and found whole. */
hw_status hw_archive_next(hw_archive *self, const char **path);

/* Takes one entry of a listing that is made before any member is read. */
hw_status hw_archive_expect(hw_archive *self, const char *path, bool is_link);

/* Notes that the current member counts as data. Fails if an earlier copy of it did. */
hw_status hw_archive_use(hw_archive *self, const char *path);

/* Whether a member has counted as data. */
bool hw_archive_has_used(const hw_archive *self, const char *path);

/* For a member that has turned out to be a symbolic link: fails if it counted as data. */
hw_status hw_archive_check_link(hw_archive *self, const char *path);

/* Fails with a message that calls the archive damaged, and gives the cause. */
hw_status hw_archive_fail(hw_archive *self, const char *cause);

/* ---- The kinds of archive: directory.c, tar.c and zip.c ---- */

/* Pushes the input's path as the bottom stream if it is a directory, whose members are the files in
 * and below it. Otherwise leaves `*top` NULL. The input's bytes and checksum will be those of the
 * files that are read, joined in order. */
hw_status hw_push_directory(hw_input_file *input, hw_stream **top);

/* Pushes an archive if `start`, the first 512 bytes or more of `*top`, is tar. Otherwise leaves
 * `*top` as it is. */
hw_status hw_push_tar(hw_stream **top, hw_span start);

/* Pushes an archive if `start`, the first bytes of `*top`, is zip. Otherwise leaves `*top` as it
 * is. */
hw_status hw_push_zip(hw_stream **top, hw_span start);

#endif
