/* Reads a text as a table, row by row. Every tabular format uses it. */
#ifndef HW_READ_TABLE_TABLE_READER_H
#define HW_READ_TABLE_TABLE_READER_H

#include "read/detect/detect.h"

/* Detects the layout, chooses the columns, and takes the lines above the data. The layout's preview
 * lasts until the first row is taken. `*opened` is for hw_table_close, even after a failure. */
hw_status hw_table_open(hw_dump *dump, const hw_table_spec *spec, hw_table **opened);

/* Moves to the next good row and fills `values`; `*found` is false after the last. */
hw_status hw_table_next(hw_table *table, bool *found);

/* Adds the table's warnings if `status` is HW_OK, frees it, and returns `status`. */
hw_status hw_table_close(hw_table *table, hw_status status);

/* Opens a table, calls `take` for each good row, and closes it. */
hw_status hw_read_table(hw_dump *dump, const hw_table_spec *spec, hw_status (*take)(hw_table *));

/* Parses `values[index]`, and returns whether it is a real. Without --decimal, a decimal comma is
 * allowed unless commas separate the fields. */
bool hw_table_real(hw_table *table, size_t index, double *real);

/* Whether the number is like 1,250, and neither --decimal nor semicolons say which it is. */
bool hw_table_doubts_comma(const hw_table *table, hw_span number);

/* The weight of the current row, as hw_read_weight gives it; 1 if none is to be read. */
hw_status hw_table_weight(hw_table *table, hw_weight *weight);

/* ---- The columns in the read log (column_log.c) ---- */

/* Sets the JSON key columns_used, from the dump's first table with rows. */
void hw_log_columns_used(const hw_table *table);

/* A table about nodes may have their ids in another column than the one that was read. Only the
 * graph can tell, so the first values of the other columns go into the read log, under this JSON
 * key: {column in words: [hw_id_core_hash of each value]}. The builder takes them out again. */
#define HW_OTHER_COLUMNS_KEY "other_columns"
#define HW_OTHER_COLUMNS 24
#define HW_OTHER_COLUMN_ROWS 200

/* Logs the current row's fields but for its id, if it is among the dump's first rows. */
void hw_log_other_columns(hw_table *table);

#endif
