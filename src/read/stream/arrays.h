/* The two kinds of table that a caller can give in memory: arrays (arrays.c) and an Arrow stream
 * (arrow.c). */
#ifndef HW_READ_STREAM_ARRAYS_H
#define HW_READ_STREAM_ARRAYS_H

#include "read/stream/typed_table.h"

/* HW_ERROR_USAGE unless the dump's arrays are described in a way that can be read. */
hw_status hw_check_arrays(hw_context *context, const hw_source *options);

/* Reads a table, which lasts only for the call. */
typedef hw_status (*hw_typed_reader)(void *self, hw_typed_table *table);

/* Each calls `reader` with the dump's table. */
hw_status hw_read_arrays(hw_context *context, const hw_source *options, hw_typed_reader reader,
                         void *self);
hw_status hw_read_arrow(hw_context *context, const hw_source *options, hw_typed_reader reader,
                        void *self);

#endif
