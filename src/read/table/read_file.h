/* Reads one raw file into records, in the format that the caller chooses for each of its texts. */
#ifndef HW_READ_TABLE_READ_FILE_H
#define HW_READ_TABLE_READ_FILE_H

#include "read/dump/dump.h"

#include <jansson.h>

/* The memory that reading needs, which a sink must leave free: a quarter of the budget, but from
 * 10 to 160 MiB. */
static inline size_t hw_dump_memory(const hw_context *context) {
    return hw_max(10 * HW_MIB, hw_min(context->memory / 4, 160 * HW_MIB));
}

/* The command line's name for a role; NULL for a value that is not a role. */
const char *hw_role_name(hw_role role);

/* Reads the dump into `sink`. `options` must be complete (see hw_options_copy) and
 * valid. `*log` is NULL on failure. Otherwise the caller owns it, an object with:
 *   name, role, format  the file's base name, what it was read as
 *   bytes, checksum     of the file as stored, or the values read from memory: XXH3-64 in
 * hexadecimal. Both are absent if a dry run ended early first_records       see first_records.h
 *   rows                the rows or records read
 *   options             {flag: value} for each override given
 *   guessed             {what: text}, such as container, encoding, separator and header
 *   left_out            {reason in words: count}
 *   notes, warnings     [sentences]
 *   columns_used        [{role, number from 1, name}] of a table; the number is null for a column
 *                       that is not in the text, and the name for one that has none
 *   other_columns       for a table about nodes; see table_reader.h
 * A file without rows is refused, unless its name shows it to be one of several pieces. */
hw_status hw_read_file(hw_context *context, const hw_source *options, hw_format_chooser choose,
                       const hw_record_sink *sink, json_t **log);

/* A list of nodes is a table with an id in each row (node_list.c). It lies below the other formats
 * because walks also read their start nodes with it. */
extern const hw_dump_format hw_nodes_format;

/* An hw_format_chooser for a file that can only be a list of nodes. It refuses JSON. */
hw_status hw_choose_node_list(hw_dump *dump, hw_span start, const hw_dump_format **format);

#endif
