/* A stream over a zip or tar archive, which gives the bytes of one member after another. */
#ifndef HW_INPUT_ARCHIVE_H
#define HW_INPUT_ARCHIVE_H

#include "input/stream.h"

/* Pushes an archive stream if `start`, the first 512 bytes or more of `*top`, is zip or tar.
 * Otherwise leaves `*top` as it is. */
hw_status hw_push_archive(hw_stream **top, hw_span start);

/* Whether the stream was pushed by hw_push_archive. */
bool hw_is_archive(const hw_stream *stream);

/* Moves to the next regular file. `*member` is its path, which lasts until the next call; or NULL
 * once the archive has been read to its end and found whole. */
hw_status hw_archive_next(hw_stream *stream, const char **member);

#endif
