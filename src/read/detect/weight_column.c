/* Finds a table's weights. They are in a column or, as NetworkX writes them, in a dictionary that
 * ends the row: 0 1 {'weight': 2}. */
#include "read/detect/columns.h"

#include "read/dump/dump.h"

enum { THIRD_COLUMN = 2 };

static hw_status refuse_column(const hw_table *table, const char *cause) {
    const hw_table_layout *layout = &table->layout;
    return hw_refuse(table->dump, hw_line_of_row(layout, layout->first_row),
                     "--edge-weights names '%s', %s (%zu columns, numbered from 1; %s%s)",
                     hw_excerpt_of(hw_span_of(table->dump->options->edge_weights)).text, cause,
                     table->width, table->header_copy ? "header: " : "no header",
                     hw_excerpt_of(table->header_line).text);
}

hw_status hw_choose_weight_column(hw_table *table, size_t column) {
    const hw_table_layout *layout = &table->layout;
    const hw_preview *preview = &layout->preview;
    hw_dump *dump = table->dump;
    if (hw_counts_edges(dump->options) && column != SIZE_MAX)
        hw_log_warning(dump,
                       "--edge-weights count counted the rows of each edge; for the values in the "
                       "column called count, give its number, %zu",
                       column + 1);
    if (!hw_reads_weights(dump->options))
        return HW_OK;
    table->weights = (hw_weight_column){.is_read = true, .column = THIRD_COLUMN};
    if (layout->first_row >= preview->count)
        return HW_OK;
    bool is_third = column == SIZE_MAX || column == THIRD_COLUMN;
    if (is_third && hw_span_starts(hw_preview_at(preview, layout->first_row, THIRD_COLUMN), "{")) {
        table->weights.name = column == SIZE_MAX ? dump->options->edge_weights : "weight";
        return HW_OK;
    }
    if (column == SIZE_MAX && table->spec->fixed_columns && hw_asks_for_values(dump))
        column = THIRD_COLUMN;
    size_t widest = table->width;
    for (size_t row = layout->first_row; row < preview->count; row++)
        widest = hw_max(widest, preview->rows[row].row.width);
    if (column >= widest && (column == SIZE_MAX || column < HW_FIRST_FOLDER_COLUMN))
        return refuse_column(table, "which is not in this table");
    for (size_t i = 0; i < table->count; i++)
        if (table->chosen[i] == column)
            return refuse_column(table, table->spec->columns[i].is_id
                                            ? "which is read as ids; --columns can name others"
                                            : "which is read as coordinates");
    table->weights.column = column;
    table->weights.row_width = table->width;
    if (table->header_copy && table->row.width > column && table->chosen[0] == 0)
        table->weights.row_width = hw_min(table->width, table->row.width);
    return HW_OK;
}
