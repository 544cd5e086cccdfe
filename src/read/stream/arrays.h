/* Writes a table in memory as text, so that the readers of files can read it. A row is a line, with
 * tabs between its fields. Text is in double quotes, which keep it exact. */
#ifndef HW_READ_STREAM_ARRAYS_H
#define HW_READ_STREAM_ARRAYS_H

#include "read/stream/stream.h"

/* HW_ERROR_USAGE unless the source's arrays are described in a way that can be read. */
hw_status hw_check_arrays(hw_context *context, const hw_source *source);

/* Pushes the rows of `input->table` as the bottom stream. The names are not among them. */
hw_status hw_stream_open_arrays(hw_input_file *input, hw_stream **top);

/* The names as a line that is equal to no row, for hw_free. NULL after recording the error. */
char *hw_arrays_header(hw_context *context, const hw_source *source);

#endif
