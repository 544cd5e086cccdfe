/* Packs and unpacks columns. Each full group is one record of the column's spill stream, and the
 * values after the last full group wait in memory unless the column is sealed. */
#include "convert/column.h"

#include "base/bitpack.h"
#include "base/memory.h"

#include <assert.h>

static hw_status append_group(hw_spill_stream *stream, const uint64_t *values, size_t count) {
    hw_bit_spread spread = hw_bit_spread_of(values, 1, count);
    uint8_t *record = NULL;
    HW_TRY(hw_spill_stream_append(stream, hw_packed_size(spread, count), &record));
    hw_pack(values, 1, count, spread, record);
    return HW_OK;
}

hw_status hw_column_add(hw_column *column, const uint64_t *values, size_t stride, size_t count) {
    if (!column->pending)
        column->pending = hw_alloc(column->stream.file->spill.context, HW_GROUP, sizeof(uint64_t));
    if (!column->pending)
        return HW_ERROR_MEMORY;
    for (size_t done = 0; done < count;) {
        size_t held = column->count % HW_GROUP;
        size_t taken = hw_min(count - done, HW_GROUP - held);
        uint64_t *to = column->pending + held;
        for (size_t i = 0; i < taken; i++)
            to[i] = values[(done + i) * stride];
        done += taken;
        column->count += taken;
        if (held + taken == HW_GROUP)
            HW_TRY(append_group(&column->stream, column->pending, HW_GROUP));
    }
    return HW_OK;
}

hw_status hw_column_put(hw_column *column, uint64_t value) {
    if (!column->pending || column->count % HW_GROUP == HW_GROUP - 1)
        return hw_column_add(column, &value, 1, 1);
    column->pending[column->count++ % HW_GROUP] = value;
    return HW_OK;
}

hw_status hw_column_seal(hw_column *column) {
    if (column->count % HW_GROUP > 0)
        HW_TRY(append_group(&column->stream, column->pending, column->count % HW_GROUP));
    hw_free(column->stream.file->spill.context, column->pending);
    column->pending = NULL;
    return hw_spill_stream_flush(&column->stream);
}

void hw_column_clear(hw_column *column) {
    if (column->pending)
        hw_free(column->stream.file->spill.context, column->pending);
    hw_spill_stream_clear(&column->stream);
    *column = hw_column_empty(column->stream.file);
}

hw_status hw_column_rewrite(hw_column *column, hw_group_transform transform, void *self) {
    hw_column changed = hw_column_empty(column->stream.file);
    hw_column_cursor cursor;
    hw_column_cursor_open(&cursor, column, HW_READ_DISCARD);
    hw_status status = HW_OK;
    while (status == HW_OK && cursor.left > 0) {
        status = hw_column_cursor_load(&cursor);
        if (status == HW_OK && transform)
            status = transform(self, cursor.values, cursor.count);
        if (status == HW_OK)
            status = hw_column_add(&changed, cursor.values, 1, cursor.count);
    }
    hw_column_cursor_close(&cursor);
    hw_column_clear(column);
    *column = changed;
    return status;
}

void hw_column_cursor_open(hw_column_cursor *cursor, const hw_column *column, hw_read_mode mode) {
    *cursor = (hw_column_cursor){.column = column,
                                 .reader = hw_spill_reader_open(&column->stream, mode),
                                 .left = column->count};
}

void hw_column_cursor_close(hw_column_cursor *cursor) {
    hw_spill_reader_close(&cursor->reader);
}

hw_status hw_column_cursor_unpack(hw_column_cursor *cursor, uint64_t *values, size_t *count) {
    size_t size = hw_min(cursor->left, HW_GROUP);
    *count = 0;
    if (size == HW_GROUP || (size > 0 && !cursor->column->pending)) {
        HW_TRY(hw_spill_reader_peek(&cursor->reader));
        assert(cursor->reader.at);
        cursor->reader.at += hw_unpack(cursor->reader.at, values, 1, size);
    } else if (size > 0) {
        memcpy(values, cursor->column->pending, size * sizeof *values);
    }
    cursor->left -= size;
    *count = size;
    return HW_OK;
}

hw_status hw_column_cursor_load(hw_column_cursor *cursor) {
    cursor->at = 0;
    HW_TRY(hw_column_cursor_unpack(cursor, cursor->values, &cursor->count));
    if (cursor->column->bitmap)
        hw_id_set_rank(cursor->column->bitmap, cursor->values, cursor->count);
    return HW_OK;
}

hw_status hw_columns_visit(const hw_column *columns, unsigned width, hw_group_visitor visit,
                           void *self) {
    assert(width <= HW_MAX_VISITED_COLUMNS);
    hw_column_cursor cursors[HW_MAX_VISITED_COLUMNS];
    const uint64_t *groups[HW_MAX_VISITED_COLUMNS] = {0};
    for (unsigned i = 0; i < width; i++) {
        assert(columns[i].count == columns[0].count || columns[i].count == 0);
        hw_column_cursor_open(&cursors[i], &columns[i], HW_READ_KEEP);
        groups[i] = cursors[i].values;
    }
    hw_status status = HW_OK;
    for (uint64_t done = 0; status == HW_OK && done < columns[0].count; done += HW_GROUP) {
        for (unsigned i = 0; status == HW_OK && i < width; i++)
            status = hw_column_cursor_load(&cursors[i]);
        if (status == HW_OK)
            status = visit(self, groups, hw_min(HW_GROUP, columns[0].count - done));
    }
    for (unsigned i = 0; i < width; i++)
        hw_column_cursor_close(&cursors[i]);
    return status;
}
