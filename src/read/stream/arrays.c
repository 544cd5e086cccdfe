/* The arrays of a table in memory, as a typed table of one batch. */
#include "read/stream/arrays.h"

#include "read/stream/array_numbers.h"

hw_status hw_check_arrays(hw_context *context, const hw_source *options) {
    if (options->array_count == 0)
        return hw_fail(context, HW_ERROR_USAGE, "%s has no columns", options->path);
    for (size_t i = 0; i < options->array_count; i++) {
        const hw_array *array = &options->arrays[i];
        bool has_type = hw_is_number_type(array->type)
                            ? array->item_size == 4 || array->item_size == 8
                            : array->type == HW_TYPE_TEXT;
        if (!has_type || (!array->values && options->rows > 0))
            return hw_fail(context, HW_ERROR_USAGE,
                           "%s: column %zu needs values, which are text or numbers of 4 or 8 bytes",
                           options->path, i + 1);
        if (!array->name != !options->arrays[0].name)
            return hw_fail(context, HW_ERROR_USAGE, "%s: name every column, or none",
                           options->path);
    }
    return HW_OK;
}

static hw_status next_batch(hw_typed_table *table) {
    table->count = table->total - table->line;
    table->ended = table->count == 0;
    return HW_OK;
}

static hw_status add_text(hw_typed_table *table, size_t column, uint64_t row) {
    const hw_array *array = &table->columns[column].array;
    const char *text;
    memcpy(&text, (const char *)array->values + (ptrdiff_t)row * array->stride, sizeof text);
    return text ? hw_typed_add(table, column, HW_CELL_VALUE, hw_span_of(text)) : HW_OK;
}

static hw_status add_columns(hw_typed_table *table, const hw_source *options) {
    for (size_t i = 0; i < options->array_count; i++) {
        hw_array array = options->arrays[i];
        HW_TRY(hw_typed_add_column(table, array.name ? hw_span_of(array.name) : (hw_span){0}));
        array.name = table->columns[i].array.name;
        table->columns[i].array = array;
    }
    return HW_OK;
}

hw_status hw_read_arrays(hw_context *context, const hw_source *options, hw_typed_reader reader,
                         void *self) {
    hw_typed_table table = {context, options->path, next_batch, add_text, .total = options->rows};
    hw_status status = add_columns(&table, options);
    if (status == HW_OK)
        status = reader(self, &table);
    hw_typed_free(&table);
    return status;
}
