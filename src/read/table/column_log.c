/* Logs which of a table's columns are used, and for what, and samples of the others. */
#include "read/table/table_reader.h"

#include "output/result.h"
#include "read/detect/id_core.h"

#include <stdio.h>

static void log_use(hw_read_log *log, const char *role, size_t column, hw_span name) {
    json_t *number = column < HW_MAX_COLUMNS ? json_integer((json_int_t)column + 1) : json_null();
    json_t *text = name.length == 0   ? json_null()
                   : hw_is_utf8(name) ? json_stringn(name.text, name.length)
                                      : hw_json_text(hw_excerpt_of(name).text);
    json_t *entry = json_pack("{ss so so}", "role", role, "number", number, "name", text);
    log->out_of_memory |=
        json_array_append_new(json_object_get(log->root, "columns_used"), entry) != 0;
}

void hw_log_columns_used(const hw_table *table) {
    const hw_weight_column *weights = &table->weights;
    hw_read_log *log = table->dump->log;
    if (table->rows_before > 0)
        return;
    hw_read_log_set(log, NULL, "columns_used", json_array());
    for (size_t i = 0; i < table->count; i++)
        log_use(log, i < table->spec->count ? table->spec->columns[i].meaning : "attribute",
                table->chosen[i], table->names[i]);
    if (weights->is_read)
        log_use(log, "weight", weights->column,
                weights->name ? hw_span_of(weights->name) : weights->column_name);
}

void hw_log_other_columns(hw_table *table) {
    if (table->dump->rows > HW_OTHER_COLUMN_ROWS || table->rows_before > 0 ||
        table->dump->options->first_id)
        return;
    hw_read_log *log = table->dump->log;
    if (!json_object_get(log->root, HW_OTHER_COLUMNS_KEY))
        hw_read_log_set(log, NULL, HW_OTHER_COLUMNS_KEY, json_object());
    hw_field fields[HW_OTHER_COLUMNS];
    hw_row names = {fields, HW_OTHER_COLUMNS, 0, 0};
    hw_span header = table->header_line;
    bool named = header.length > 0 && hw_take_row(&table->layout.dialect, &header, &names) &&
                 names.width == table->width;
    for (size_t column = 0; column < hw_min(table->width, HW_OTHER_COLUMNS); column++) {
        if (column == table->chosen[0])
            continue;
        char key[sizeof(hw_excerpt) + 32];
        (void)snprintf(key, sizeof key, named ? "%zu ('%s')" : "%zu%.0s", column + 1,
                       hw_excerpt_of(hw_row_at(&names, column)).text);
        json_t *columns = json_object_get(log->root, HW_OTHER_COLUMNS_KEY);
        if (!json_object_get(columns, key))
            hw_read_log_set(log, HW_OTHER_COLUMNS_KEY, key, json_array());
        uint64_t hash = hw_id_core_hash(hw_row_at(&table->row, column));
        log->out_of_memory |= json_array_append_new(json_object_get(columns, key),
                                                    json_integer((json_int_t)hash)) != 0;
    }
}
