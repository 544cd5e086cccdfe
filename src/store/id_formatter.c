/* Chooses between the id array and cached readers, and loads the array with one scan. */
#include "store/id_formatter.h"

#include "base/memory.h"
#include "store/locate.h"
#include "store/scan.h"

/* Loading the array pays once there is a look-up for every so many nodes. */
enum { NODES_PER_LOOKUP = 64 };

static uint64_t memory_to_load(const hw_section *ids) {
    return (ids->rows + 1) * sizeof(uint64_t) + (ids->layout == HW_ROWS ? ids->items : 0) +
           HW_SCAN_MEMORY;
}

static hw_status load_text(hw_id_formatter *formatter, hw_dataset *dataset, const hw_section *ids,
                           hw_scan *scan) {
    formatter->text = hw_alloc(dataset->context, ids->items + HW_SHORT_ID_BYTES, 1);
    if (!formatter->text)
        return hw_failure(dataset->context);
    for (uint64_t row = 0, used = 0; row < ids->rows;) {
        hw_row_piece piece;
        HW_TRY(hw_scan_piece(scan, &piece));
        if (piece.count > ids->items - used || piece.first + piece.count > HW_MAX_ID)
            return hw_fail_no_such_row(dataset, ids, row);
        for (size_t i = 0; i < piece.count; i++)
            formatter->text[used++] = (char)piece.items[i];
        if (piece.last)
            formatter->cells[++row] = used;
    }
    return HW_OK;
}

static hw_status load_array(hw_id_formatter *formatter, hw_dataset *dataset,
                            const hw_section *ids) {
    formatter->cells = hw_alloc(dataset->context, ids->rows + 1, sizeof *formatter->cells);
    if (!formatter->cells)
        return hw_failure(dataset->context);
    hw_scan *scan;
    hw_status status = hw_scan_open(dataset, ids, &scan);
    if (status == HW_OK)
        status = ids->layout == HW_ROWS ? load_text(formatter, dataset, ids, scan)
                                        : hw_scan_values(scan, formatter->cells, ids->rows);
    hw_scan_free(scan);
    return status;
}

hw_status hw_id_formatters_open(hw_dataset *dataset, hw_layer layer, double lookups,
                                size_t array_memory, size_t reader_memory,
                                hw_id_formatter *formatters, unsigned count) {
    hw_ids ids = hw_ids_of(dataset, layer, NULL);
    formatters[0] = (hw_id_formatter){.ids = ids};
    if (ids.section && memory_to_load(ids.section) <= array_memory &&
        lookups > (double)ids.nodes / NODES_PER_LOOKUP)
        HW_TRY(load_array(&formatters[0], dataset, ids.section));
    for (unsigned i = 1; i < count; i++)
        formatters[i] = formatters[0];
    for (unsigned i = 0; i < count && ids.section && !formatters[i].cells; i++)
        HW_TRY(hw_reader_new(dataset, reader_memory, &formatters[i].ids.reader));
    return HW_OK;
}

void hw_id_formatters_close(hw_context *context, hw_id_formatter *formatters, unsigned count) {
    for (unsigned i = 0; i < count; i++)
        hw_reader_free(formatters[i].ids.reader);
    hw_free(context, formatters[0].cells);
    hw_free(context, formatters[0].text);
}
