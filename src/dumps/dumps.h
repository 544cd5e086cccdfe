/* Reads one raw file, of any format, into records. */
#ifndef HW_DUMPS_DUMPS_H
#define HW_DUMPS_DUMPS_H

#include "dumps/records.h"

#include <jansson.h>

/* What a sink leaves unallocated for the reader: this, or a quarter of the budget up to 160 MiB. */
static inline size_t hw_dump_memory(const hw_context *context) {
    return hw_max(10 * HW_MIB, hw_min(context->memory / 4, 160 * HW_MIB));
}

/* `source` is complete (see hw_options_copy). `*report` is the caller's, an object with:
 *   name, role, format  the file's base name, what it was read as
 *   bytes, checksum     of the file as stored: XXH3-64 in hexadecimal
 *   rows                the rows or records read
 *   options             {flag: value} for each override given
 *   guessed             {what: text}, such as container, encoding, separator and header
 *   left_out            {reason in words: count}
 *   notes, warnings     [sentences] */
hw_status hw_dump_read(hw_context *context, const hw_source *source, const hw_record_sink *sink,
                       json_t **report);

#endif
