/* Looks up ids, one at a time or from an array that one scan loads. They are dense integers, a
 * column of integers, or rows of text. Stored ids are sorted by the length of their text and then
 * by its bytes, so finding one is a binary search.
 */
#include "store/ids.h"

#include "base/memory.h"
#include "store/locate.h"
#include "store/scan.h"

hw_ids hw_ids_of(const hw_dataset *dataset, hw_layer layer, hw_reader *reader) {
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    const char *name = layer == HW_LAYER_AUX ? HW_SECTION_AUX_IDS : HW_SECTION_TARGET_IDS;
    return (hw_ids){reader, hw_dataset_section(dataset, "%s", name), shape->first_id, shape->nodes};
}

hw_status hw_ids_put(const hw_ids *ids, uint64_t node, char **at) {
    if (ids->section && ids->section->layout == HW_ROWS) {
        size_t length;
        HW_TRY(hw_reader_text(ids->reader, ids->section, node, *at, &length));
        *at += length;
        return HW_OK;
    }
    uint64_t id = ids->first_id + node;
    if (ids->section)
        HW_TRY(hw_reader_value(ids->reader, ids->section, node, &id));
    *at = hw_put_decimal(*at, id);
    return HW_OK;
}

hw_status hw_ids_find(const hw_ids *ids, const char *id, size_t length, uint64_t *node) {
    *node = UINT64_MAX;
    if (!ids->section) {
        uint64_t value;
        if (hw_parse_plain_integer(id, length, &value) && value - ids->first_id < ids->nodes)
            *node = value - ids->first_id;
        return HW_OK;
    }
    for (uint64_t low = 0, high = ids->nodes; low < high && *node == UINT64_MAX;) {
        uint64_t middle = low + (high - low) / 2;
        char text[HW_ID_ROOM], *end = text;
        HW_TRY(hw_ids_put(ids, middle, &end));
        size_t found = (size_t)(end - text);
        int order = found == length ? memcmp(text, id, length) : found < length ? -1 : 1;
        if (order == 0)
            *node = middle;
        else if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return HW_OK;
}

static hw_status find_start(hw_dataset *dataset, const hw_ids *ids, const char *id,
                            uint64_t *node) {
    if (!id)
        return hw_fail(dataset->context, HW_ERROR_USAGE, "a start's id is NULL");
    HW_TRY(hw_ids_find(ids, id, strlen(id), node));
    if (*node == UINT64_MAX)
        return hw_fail(dataset->context, HW_ERROR_NOT_FOUND,
                       "cannot start from \"%s\": %s has no target node with that id", id,
                       dataset->path);
    return HW_OK;
}

hw_status hw_find_starts(hw_dataset *dataset, const char *const *ids, size_t count,
                         uint64_t *nodes) {
    hw_reader *reader = NULL;
    hw_status status = count ? hw_reader_new(dataset, HW_READER_MIN_MEMORY, &reader) : HW_OK;
    hw_ids stored = hw_ids_of(dataset, HW_LAYER_TARGET, reader);
    for (size_t i = 0; status == HW_OK && i < count; i++)
        status = find_start(dataset, &stored, ids[i], &nodes[i]);
    hw_reader_free(reader);
    return status;
}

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
