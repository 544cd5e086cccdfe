/* A stream over a zip or tar archive, which gives the bytes of one member after another. */
#ifndef HW_INPUT_ARCHIVE_H
#define HW_INPUT_ARCHIVE_H

#include "input/stream.h"

/* Puts an archive on `*top` if `start`, its first 512 bytes or more, calls for one. */
hw_status hw_push_archive(hw_stream **top, hw_span start);

bool hw_is_archive(const hw_stream *stream);

/* Moves to the next regular file. `*member` is its path, which lasts until the next call; or NULL
 * once the archive has been read to its end and found whole. */
hw_status hw_archive_next(hw_stream *stream, const char **member);

#endif
