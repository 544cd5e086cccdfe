/* Loads the rows of a typed table into its store. There a row is a row_header and its cells, and a
 * cell is a cell_header and its text. */
#include "read/stream/typed_table.h"

#include "base/memory.h"
#include "read/stream/array_numbers.h"
#include "read/stream/lines.h"

#include <xxhash.h>
#ifdef HW_HAVE_XXH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

/* The first rows are more than a preview takes, unless they are long. */
enum { START_ROWS = 256 };
#define START_BYTES HW_MIB

typedef struct row_header {
    uint64_t line, size; /* the size is that of its cells */
} row_header;

typedef struct cell_header {
    uint64_t length;
    uint32_t column, kind;
} cell_header;

hw_status hw_typed_add_column(hw_typed_table *self, hw_span name) {
    HW_TRY(hw_grow(self->context, &self->columns, &self->column_capacity, self->width + 1,
                   sizeof *self->columns));
    char *copy = name.text ? hw_format(self->context, "%.*s", (int)name.length, name.text) : NULL;
    self->columns[self->width++].array.name = copy;
    return copy || !name.text ? HW_OK : HW_ERROR_MEMORY;
}

char *hw_typed_reserve(hw_typed_table *self, size_t most) {
    size_t needed = self->stored + sizeof(cell_header) + most + HW_LINE_PADDING;
    if (needed > self->capacity &&
        hw_grow(self->context, &self->store, &self->capacity, needed, 1) != HW_OK)
        return NULL;
    return self->store + self->stored + sizeof(cell_header);
}

/* Moves the text that was just written into the open list. One that is no value takes its place. */
static void commit_item(hw_typed_table *self, hw_cell_kind kind, size_t length) {
    const char *text = self->store + self->stored + sizeof(cell_header);
    cell_header list;
    memcpy(&list, self->store + self->open_list, sizeof list);
    if (list.kind != HW_CELL_LIST)
        return;
    if (kind == HW_CELL_UNREADABLE)
        list = (cell_header){0, list.column, kind};
    char *item = memmove(self->store + self->open_list + sizeof list + list.length, text, length);
    /* No id may hold either character, but a NUL would end the item. */
    for (char *at = item; (at = memchr(at, '\0', (size_t)(item + length - at)));)
        *at = '\1';
    item[length] = '\0';
    list.length += length + (list.kind == HW_CELL_LIST);
    memcpy(self->store + self->open_list, &list, sizeof list);
    self->stored = self->open_list + sizeof list + list.length;
}

void hw_typed_commit(hw_typed_table *self, size_t column, hw_cell_kind kind, size_t length) {
    if (self->open_list) {
        commit_item(self, kind, length);
    } else if (length > 0 || kind != HW_CELL_VALUE) {
        cell_header cell = {length, (uint32_t)column, kind};
        memcpy(self->store + self->stored, &cell, sizeof cell);
        self->stored += sizeof cell + length;
    }
}

hw_status hw_typed_add(hw_typed_table *self, size_t column, hw_cell_kind kind, hw_span text) {
    char *room = hw_typed_reserve(self, text.length);
    if (!room)
        return HW_ERROR_MEMORY;
    memcpy(room, text.text, text.length);
    hw_typed_commit(self, column, kind, text.length);
    return HW_OK;
}

hw_status hw_typed_add_number(hw_typed_table *self, size_t column, const hw_array *array,
                              uint64_t row) {
    char *room = hw_typed_reserve(self, HW_NUMBER_ROOM);
    if (!room)
        return HW_ERROR_MEMORY;
    bool is_rounded = array->type == HW_TYPE_REAL && array->item_size < 8 &&
                      fabs(hw_array_real(array, row)) >= hw_array_exact_bound(array);
    hw_typed_commit(self, column, is_rounded ? HW_CELL_ROUNDED : HW_CELL_VALUE,
                    (size_t)(hw_put_array_number(room, array, row) - room));
    return HW_OK;
}

hw_status hw_typed_open_list(hw_typed_table *self, size_t column) {
    size_t start = self->stored;
    HW_TRY(hw_typed_add(self, column, HW_CELL_LIST, hw_span_of("")));
    self->open_list = start;
    self->columns[column].has_lists = true;
    return HW_OK;
}

void hw_typed_close_list(hw_typed_table *self) {
    self->open_list = 0;
}

/* Adds the batch's next row: the cells of the columns that are used, or else of the others. */
static hw_status add_cells(hw_typed_table *self, bool unused) {
    for (size_t i = 0; i < self->width; i++) {
        const hw_typed_column *column = &self->columns[i];
        if (column->is_unused != unused)
            continue;
        if (!hw_is_number_type(column->array.type))
            HW_TRY(self->add_cell(self, i, self->at));
        else if (!column->present || hw_bit_at(column->present, column->first_bit + self->at))
            HW_TRY(hw_typed_add_number(self, i, &column->array, self->at));
    }
    return HW_OK;
}

hw_status hw_typed_fetch(hw_typed_table *self) {
    if (self->start_only && self->line >= HW_DRY_RUN_ROWS && !self->ended)
        self->ended = self->ended_early = true;
    while (self->at == self->count && !self->ended) {
        self->at = self->count = 0;
        HW_TRY(hw_check(self->context));
        HW_TRY(self->next_batch(self));
    }
    return HW_OK;
}

static void hash(hw_typed_table *self, size_t which, const void *data, size_t size) {
    if (self->is_in_file)
        return;
    XXH3_64bits_update(self->hashes[which], data, size);
    self->bytes += size;
}

void hw_typed_pass(hw_typed_table *self, size_t count, const uint64_t *pairs,
                   const uint64_t *weights) {
    self->at += count;
    self->line += count;
    hash(self, 0, pairs, 2 * count * sizeof *pairs);
    if (weights)
        hash(self, 1, weights, count * sizeof *weights);
}

/* Adds the cells of the next row, unless the table has ended. */
static hw_status add_row(hw_typed_table *self) {
    if (!self->add_cell)
        return self->next_batch(self);
    HW_TRY(hw_typed_fetch(self));
    if (self->ended)
        return HW_OK;
    size_t start = self->stored;
    self->line++;
    HW_TRY(add_cells(self, false));
    /* A row that lacks only the values that are used is a bad row, and not an empty one. */
    if (self->stored == start)
        HW_TRY(add_cells(self, true));
    self->at++;
    return HW_OK;
}

/* Adds the next row to the store, if there is one. `*size` is that of its cells. */
static hw_status load_row(hw_typed_table *self, size_t *size) {
    size_t start = self->stored;
    if (!hw_typed_reserve(self, sizeof(row_header)))
        return HW_ERROR_MEMORY;
    self->stored += sizeof(row_header);
    do
        HW_TRY(self->ended ? HW_OK : add_row(self));
    while ((*size = self->stored - start - sizeof(row_header)) == 0 && !self->ended &&
           self->add_cell && !self->keeps_empty_rows);
    if (self->ended) {
        self->stored = start;
        return HW_OK;
    }
    memcpy(self->store + start, &(row_header){self->line, *size}, sizeof(row_header));
    hash(self, 0, self->store + start + sizeof(row_header), *size);
    return HW_OK;
}

hw_status hw_typed_load_start(hw_typed_table *self) {
    for (size_t i = 0; i < HW_COUNT(self->hashes) && !self->is_in_file; i++) {
        if (!(self->hashes[i] = XXH3_createState()))
            return hw_fail(self->context, HW_ERROR_MEMORY, "out of memory while reading %s",
                           self->name);
        XXH3_64bits_reset(self->hashes[i]);
    }
    for (size_t rows = 0, size; rows < START_ROWS && self->stored < START_BYTES && !self->ended;
         rows += size > 0)
        HW_TRY(load_row(self, &size));
    self->is_previewed = true;
    return HW_OK;
}

uint64_t hw_typed_show(hw_typed_table *self, size_t *place) {
    if (*place == self->stored)
        return 0;
    row_header row;
    memcpy(&row, self->store + *place, sizeof row);
    const char *at = self->store + *place + sizeof row, *end = at + row.size;
    for (size_t i = 0; i < self->width; i++)
        self->columns[i].cell = (hw_cell){{at, 0}, HW_CELL_VALUE};
    for (cell_header cell; at < end; at += sizeof cell + cell.length) {
        memcpy(&cell, at, sizeof cell);
        self->columns[cell.column].cell =
            (hw_cell){{at + sizeof cell, cell.length}, (hw_cell_kind)cell.kind};
    }
    *place += sizeof row + row.size;
    return row.line;
}

hw_status hw_typed_next(hw_typed_table *self, uint64_t *line) {
    if (self->taken == self->stored) {
        size_t size;
        self->taken = self->stored = 0;
        HW_TRY(load_row(self, &size));
    }
    *line = hw_typed_show(self, &self->taken);
    return HW_OK;
}

hw_status hw_typed_progress(const hw_typed_table *self) {
    return self->is_in_file
               ? hw_check(self->context)
               : hw_progress(self->context, "reading", self->line, self->total, "rows");
}

hw_excerpt hw_typed_name(const hw_typed_table *self, size_t column) {
    const char *name = self->columns[column].array.name;
    char digits[HW_DECIMAL_ROOM];
    return hw_excerpt_of(name && *name ? hw_span_of(name) : hw_span_of_integer(digits, column + 1));
}

uint64_t hw_typed_checksum(const hw_typed_table *self) {
    return XXH3_64bits_digest(self->hashes[0]) ^ XXH3_64bits_digest(self->hashes[1]);
}

void hw_typed_free(hw_typed_table *self) {
    for (size_t i = 0; i < self->width; i++)
        hw_free(self->context, (char *)self->columns[i].array.name);
    hw_free(self->context, self->columns);
    hw_free(self->context, self->store);
    for (size_t i = 0; i < HW_COUNT(self->hashes); i++)
        XXH3_freeState(self->hashes[i]);
}
