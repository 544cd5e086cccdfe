/* Reads a typed table as the same table in a file would be read. */
#ifndef HW_READ_TABLE_READ_TYPED_H
#define HW_READ_TABLE_READ_TYPED_H

#include "read/dump/dump.h"
#include "read/stream/typed_table.h"

/* Reads the table in the format that the dump's `choose` gives for it, and sets `*format` to that;
 * to NULL if it has no rows. `format_name` takes the place of the dump's own. The dump is left as
 * it was, but for its counts. */
hw_status hw_read_typed(hw_dump *dump, hw_typed_table *typed, const char *format_name,
                        const hw_dump_format **format);

#endif
