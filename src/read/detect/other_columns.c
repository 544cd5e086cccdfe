/* Logs the first values of the columns that were not read as ids. */
#include "read/detect/other_columns.h"

#include "read/detect/id_core.h"

#include <stdio.h>

void hw_log_other_columns(hw_table *table) {
    if (table->dump->rows > HW_OTHER_COLUMN_ROWS || table->rows_before > 0)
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
