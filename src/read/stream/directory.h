/* A directory as an archive (see archive.h), whose members are the files in and below it. */
#ifndef HW_READ_STREAM_DIRECTORY_H
#define HW_READ_STREAM_DIRECTORY_H

#include "read/stream/archive.h"

/* Pushes the input's path as the bottom stream if it is a directory. Otherwise leaves `*top` NULL.
 * The input's bytes and checksum will be those of the files that are read, joined in order. */
hw_status hw_push_directory(hw_input_file *input, hw_stream **top);

#endif
