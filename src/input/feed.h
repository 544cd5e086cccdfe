/* Carries a file's texts to their reader in blocks. Given a second thread, reading, hashing,
 * decompressing and decoding happen there, ahead of the reader. */
#ifndef HW_INPUT_FEED_H
#define HW_INPUT_FEED_H

#include "input/lines.h"
#include "input/unpack.h"

/* Reads one text. If it returns HW_ERROR_INPUT without recording an error, the file is read a
 * little further for a deeper cause, such as a wrong CRC; that is then recorded instead. */
typedef hw_status (*hw_text_reader)(void *self, hw_lines *lines, const hw_origin *origin);

/* The caller sets the intake's context, path, name, member, encoding and memory. */
hw_status hw_feed_texts(hw_input_file *intake, hw_text_reader reader, void *self);

#endif
