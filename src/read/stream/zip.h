/* A zip archive as a stream of members (see archive.h). */
#ifndef HW_READ_STREAM_ZIP_H
#define HW_READ_STREAM_ZIP_H

#include "read/stream/archive.h"

/* Pushes an archive if `start`, the first bytes of `*top`, is zip. Otherwise leaves `*top` as it
 * is. */
hw_status hw_push_zip(hw_stream **top, hw_span start);

#endif
