/* A tar archive as a stream of members (see archive.h). */
#ifndef HW_READ_STREAM_TAR_H
#define HW_READ_STREAM_TAR_H

#include "read/stream/archive.h"

/* Pushes an archive if `start`, the first 512 bytes or more of `*top`, is tar. Otherwise leaves
 * `*top` as it is. */
hw_status hw_push_tar(hw_stream **top, hw_span start);

#endif
