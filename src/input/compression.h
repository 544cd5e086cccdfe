/* Streams that undo gzip, bzip2, xz and zstd. Every checksum that the data carries is checked. */
#ifndef HW_INPUT_COMPRESSION_H
#define HW_INPUT_COMPRESSION_H

#include "input/stream.h"

/* Puts a decompressor on `*top` if `start`, its first bytes, calls for one. */
hw_status hw_push_decompressor(hw_stream **top, hw_span start);

#endif
