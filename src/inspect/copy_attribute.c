/* hw_dataset_attribute: describes an attribute, and copies it into the caller's arrays. */
#include "output/result.h"
#include "store/locate.h"
#include "store/scan.h"

#include <inttypes.h>
#include <string.h>

enum { NODES_PER_REPORT = 4096 };

/* `cells` takes 8 bytes for each target node. */
static hw_status copy_cells(hw_dataset *dataset, const hw_section *section, void *cells) {
    const uint64_t nodes = hw_dataset_nodes(dataset, HW_LAYER_TARGET);
    uint64_t values[NODES_PER_REPORT];
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, section, &scan);
    for (uint64_t node = 0; status == HW_OK && node < nodes; node += NODES_PER_REPORT) {
        size_t count = hw_min(NODES_PER_REPORT, nodes - node);
        status = hw_progress(dataset->context, "reading", node, nodes, "nodes");
        if (status == HW_OK && (status = hw_scan_values(scan, values, count)) == HW_OK)
            memcpy((char *)cells + node * sizeof *values, values, count * sizeof *values);
    }
    hw_scan_free(scan);
    return status;
}

static hw_status copy_text(hw_dataset *dataset, const hw_section *labels, hw_scan *scan,
                           char *text) {
    uint64_t used = 0;
    for (uint64_t row = 0; row < labels->rows;) {
        hw_row_piece piece;
        HW_TRY(hw_scan_piece(scan, &piece));
        if (piece.count > labels->items - used)
            return hw_fail_no_such_row(dataset, labels, row);
        for (size_t i = 0; i < piece.count; i++)
            text[row + used++] = (char)piece.items[i];
        if (piece.last)
            text[row++ + used] = '\0';
        HW_TRY(hw_check(dataset->context));
    }
    return HW_OK;
}

static hw_status copy_attribute(hw_dataset *dataset, const hw_attribute_options *options,
                                hw_result *result) {
    if (!options->name)
        return hw_fail(dataset->context, HW_ERROR_USAGE, "no attribute was named");
    hw_attribute_sections found;
    HW_TRY(hw_find_attribute_sections(dataset, options->name, &found));
    const hw_section *labels = found.labels, *numbers = found.numbers;
    const uint64_t text_bytes = labels ? labels->items + labels->rows : 0;
    hw_result_set_text(result, "type", numbers ? "number" : "text");
    hw_result_set_count(result, "values", labels ? labels->rows : 0);
    hw_result_set_count(result, "text_bytes", text_bytes);
    if (options->numbers && !numbers)
        return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                       "not every value of the attribute '%s' is a number", options->name);
    if (options->text && options->text_capacity < text_bytes)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "the values take %" PRIu64 " bytes, but there is room for only %zu",
                       text_bytes, options->text_capacity);
    if (options->numbers)
        HW_TRY(copy_cells(dataset, numbers, options->numbers));
    if (options->codes)
        HW_TRY(copy_cells(dataset, found.codes, options->codes));
    if (!options->text || !labels)
        return HW_OK;
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, labels, &scan);
    if (status == HW_OK)
        status = copy_text(dataset, labels, scan, options->text);
    hw_scan_free(scan);
    return status;
}

hw_status hw_dataset_attribute(hw_dataset *dataset, const hw_attribute_options *options,
                               hw_result **out) {
    hw_context *context = dataset->context;
    hw_begin(context);
    hw_attribute_options copied;
    hw_status status = hw_options_copy(context, &copied, sizeof copied, options);
    hw_result *result = status == HW_OK ? hw_result_new(context, NULL) : NULL;
    status = result ? copy_attribute(dataset, &copied, result) : hw_failure(context);
    return hw_result_finish(context, result, status, out);
}
