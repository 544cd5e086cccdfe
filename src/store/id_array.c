/* Loads a dictionary with one scan. */
#include "store/id_array.h"

#include "base/memory.h"
#include "store/locate.h"
#include "store/scan.h"

uint64_t hw_id_array_memory(const hw_section *ids) {
    return (ids->rows + 1) * sizeof(uint64_t) + (ids->layout == HW_ROWS ? ids->items : 0) +
           HW_SCAN_MEMORY;
}

static hw_status load_text(hw_id_array *table, hw_dataset *dataset, const hw_section *ids,
                           hw_scan *scan) {
    table->text = hw_alloc(dataset->context, ids->items + 16, 1);
    if (!table->text)
        return hw_failure(dataset->context);
    for (uint64_t row = 0, used = 0; row < ids->rows;) {
        hw_row_piece piece;
        HW_TRY(hw_scan_piece(scan, &piece));
        if (piece.count > ids->items - used || piece.first + piece.count > HW_MAX_ID)
            return hw_fail_no_such_row(dataset, ids, row);
        for (size_t i = 0; i < piece.count; i++)
            table->text[used++] = (char)piece.items[i];
        if (piece.last)
            table->cells[++row] = used;
    }
    return HW_OK;
}

hw_status hw_id_array_load(hw_id_array *table, hw_dataset *dataset, const hw_section *ids) {
    table->cells = hw_alloc(dataset->context, ids->rows + 1, sizeof *table->cells);
    if (!table->cells)
        return hw_failure(dataset->context);
    hw_scan *scan;
    hw_status status = hw_scan_open(dataset, ids, &scan);
    if (status == HW_OK)
        status = ids->layout == HW_ROWS ? load_text(table, dataset, ids, scan)
                                        : hw_scan_values(scan, table->cells, ids->rows);
    hw_scan_free(scan);
    return status;
}

void hw_id_array_release(hw_id_array *table, hw_context *context) {
    hw_free(context, table->cells);
    hw_free(context, table->text);
}
