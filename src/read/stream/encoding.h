/* Text encodings: finding a stream's, and turning it into UTF-8. */
#ifndef HW_READ_STREAM_ENCODING_H
#define HW_READ_STREAM_ENCODING_H

#include "read/stream/stream.h"

/* HW_ERROR_USAGE unless iconv knows the name. */
hw_status hw_check_encoding(hw_context *context, const char *name);

/* Whether the start of a text has characters beyond ASCII, and all of them are UTF-8. */
bool hw_looks_utf8(hw_span start);

/* Skips any byte-order mark, sets `*encoding`, and pushes a converter to UTF-8 if one is needed.
 * A byte-order mark, or evident UTF-16 or UTF-32, overrides the input's encoding. An invalid
 * sequence becomes the byte 0xff, so that it is reported later, with its line, if it is used. */
hw_status hw_push_decoder(hw_stream **top, const char **encoding);

#endif
