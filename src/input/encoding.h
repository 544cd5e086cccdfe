/* Text encodings: finding a stream's, and turning it into UTF-8. */
#ifndef HW_INPUT_ENCODING_H
#define HW_INPUT_ENCODING_H

#include "input/stream.h"

/* HW_ERROR_USAGE unless iconv knows the name. */
hw_status hw_check_encoding(hw_context *context, const char *name);

/* Whether the start of a text has characters beyond ASCII, and all of them are UTF-8. */
bool hw_looks_utf8(hw_span start);

/* Takes off a byte-order mark, and puts a converter on `*top` unless it is UTF-8 already. What the
 * text shows to be its encoding counts for more than the intake's. A sequence that is not in the
 * encoding becomes the byte 0xff, so that whoever needs that text can name its line. */
hw_status hw_push_decoder(hw_stream **top, const char **encoding);

#endif
