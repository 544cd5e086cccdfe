/* A typed table is one whose values need not be split out of text: a table in memory, an Arrow
 * stream, a NumPy array or JSON Lines. It comes in batches of rows, and is read a row at a time, as
 * cells. A cell is one value, written as it would be in a file. Its first rows are kept, so that
 * they can be previewed before they are read. */
#ifndef HW_READ_STREAM_TYPED_TABLE_H
#define HW_READ_STREAM_TYPED_TABLE_H

#include "base/context.h"
#include "base/span.h"

/* The rows that are enough for a dry run. */
#define HW_DRY_RUN_ROWS 65536

typedef enum hw_cell_kind {
    HW_CELL_VALUE,     /* empty if it is missing */
    HW_CELL_ROUNDED,   /* a value from a short float that is too large to tell integers apart */
    HW_CELL_LIST,      /* values, each ended by a NUL */
    HW_CELL_UNREADABLE /* the text says what is there instead, such as "a struct" */
} hw_cell_kind;

typedef struct hw_cell {
    hw_span text;
    hw_cell_kind kind;
} hw_cell;

typedef struct hw_typed_column {
    /* Its name and its values in this batch, where a number may have 1, 2, 4 or 8 bytes. With
     * HW_TYPE_NONE, the table's `add_cell` gives them. */
    hw_array array;
    const uint8_t *present; /* NULL, or a bit for each row, which is 0 for a missing number */
    uint64_t first_bit;
    bool is_unused; /* its cells may be left out */
    bool has_lists;
    hw_cell cell; /* of the current row; its text may be overwritten */
} hw_typed_column;

/* Each kind of typed table is a struct that opens with this one. It starts zeroed, but for the
 * fields down to `total`. */
typedef struct hw_typed_table {
    hw_context *context;
    const char *name; /* in messages */
    /* Sets `count` and the columns for the next batch, or `ended`. */
    hw_status (*next_batch)(struct hw_typed_table *self);
    /* Adds the value in a row of this batch, unless it is missing. If NULL, `next_batch` adds the
     * cells of one row itself, and sets `line`; a row that it leaves empty is kept. */
    hw_status (*add_cell)(struct hw_typed_table *self, size_t column, uint64_t row);
    /* The columns are the JSON keys of the first rows, so they have no order and no one type. */
    bool has_keys;
    bool is_in_file;
    uint64_t total; /* of rows; 0 if it is not known */

    hw_typed_column *columns;
    size_t width, column_capacity;
    uint64_t at, count; /* the next row of the batch, and its number of rows */
    bool ended;
    uint64_t line;         /* of the last row that was loaded, from 1 */
    bool keeps_empty_rows; /* otherwise a row without any value is passed over */
    bool is_previewed;     /* the first rows are loaded, so no column can be added */
    bool start_only;       /* a dry run: the table ends early, once enough rows have been read */
    bool ended_early;

    /* What its reader has found. */
    hw_span items;        /* of the current row's list, those that are still to be read */
    bool takes_all_keys;  /* so one that comes too late to be a column is a loss */
    bool has_rounded_ids; /* it has warned of them */

    char *store; /* the rows that are loaded */
    size_t stored, capacity;
    size_t taken;                   /* of the bytes stored */
    size_t open_list;               /* where the list that is being added starts; else 0 */
    struct XXH3_state_s *hashes[2]; /* of cells and pairs, and of weights; unless it is in a file */
    uint64_t bytes;                 /* that were hashed */
} hw_typed_table;

/* ---- For the kinds of typed table ---- */

/* Adds a column with a copy of the name, which is NULL for none. */
hw_status hw_typed_add_column(hw_typed_table *self, hw_span name);

/* Adds a cell to the row that is being loaded, or an item to the list that is open. */
hw_status hw_typed_add(hw_typed_table *self, size_t column, hw_cell_kind kind, hw_span text);

/* The same in two steps, for text that is written in place: room for `most` bytes, which is NULL
 * after recording the error; and the cell of `length` bytes that was written there. */
char *hw_typed_reserve(hw_typed_table *self, size_t most);
void hw_typed_commit(hw_typed_table *self, size_t column, hw_cell_kind kind, size_t length);

/* Adds the number in a row of `array`. NaN is missing. */
hw_status hw_typed_add_number(hw_typed_table *self, size_t column, const hw_array *array,
                              uint64_t row);

/* Between these two, what is added are the items of a list. Lists do not nest. */
hw_status hw_typed_open_list(hw_typed_table *self, size_t column);
void hw_typed_close_list(hw_typed_table *self);

/* ---- For their reader ---- */

/* Loads the first rows, which hw_typed_next then gives before the others. */
hw_status hw_typed_load_start(hw_typed_table *self);

/* Sets each column's `cell` from the loaded row at `*place`, which is 0 for the first, and moves
 * that on. Returns the row's line, or 0 if no row is loaded there. */
uint64_t hw_typed_show(hw_typed_table *self, size_t *place);

/* Takes the next row, and sets each column's `cell`. `*line` is 0 after the last. */
hw_status hw_typed_next(hw_typed_table *self, uint64_t *line);

/* For reading numbers straight from the batches, once no row is waiting in the store. The first
 * moves on to a batch with rows left, or sets `ended`. The second passes over `count` of those,
 * which were read as these pairs and weights (or NULL). */
hw_status hw_typed_fetch(hw_typed_table *self);
void hw_typed_pass(hw_typed_table *self, size_t count, const uint64_t *pairs,
                   const uint64_t *weights);

/* Reports the rows read, unless the table lies in a file, whose bytes are reported. */
hw_status hw_typed_progress(const hw_typed_table *self);

/* A column's name, or else its number, for a message. */
hw_excerpt hw_typed_name(const hw_typed_table *self, size_t column);

/* XXH3-64 of the values that were read. */
uint64_t hw_typed_checksum(const hw_typed_table *self);

/* Frees what these functions allocated. */
void hw_typed_free(hw_typed_table *self);

#endif
