/* Streams that decompress gzip, bzip2, xz and zstd, and check every checksum in the data. */
#ifndef HW_READ_STREAM_COMPRESSION_H
#define HW_READ_STREAM_COMPRESSION_H

#include "read/stream/stream.h"

/* Pushes a decompressor if `start`, the first bytes of `*top`, has a known magic number.
 * Otherwise leaves `*top` as it is. */
hw_status hw_push_decompressor(hw_stream **top, hw_span start);

#endif
