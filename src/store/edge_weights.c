/* Finds, decodes and scans the weights of edges and links. */
#include "store/edge_weights.h"

#include "base/memory.h"

struct hw_weight_scan {
    hw_dataset *dataset;
    hw_adjacency adjacency;
    hw_scan *codes;     /* NULL without weights */
    hw_row_piece piece; /* what is left of it */
};

bool hw_dataset_has_edge_weights(const hw_dataset *dataset, hw_layer layer) {
    return (unsigned)layer <= HW_LAYER_LINKS && dataset->shape.edge_weights[layer].present;
}

const hw_section *hw_weights_section(const hw_dataset *dataset, hw_adjacency adjacency) {
    const hw_section *edges = hw_dataset_adjacency(dataset, adjacency);
    return edges ? hw_dataset_section(dataset, "%s" HW_SUFFIX_WEIGHTS, edges->name) : NULL;
}

hw_status hw_weights_decode(hw_dataset *dataset, hw_adjacency adjacency, const uint64_t *codes,
                            double *weights, size_t count) {
    const hw_weight_scale scale = dataset->shape.edge_weights[hw_layer_of(adjacency)].scale;
    uint64_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = hw_max(largest, codes[i]);
        weights[i] = hw_code_value(scale, codes[i]);
    }
    if (largest < (scale.is_decimal ? HW_DECIMAL_CODE_BOUND : hw_real_bits(INFINITY)))
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                   "%s is damaged: section %s holds a value that is no weight", dataset->path,
                   hw_weights_section(dataset, adjacency)->name);
}

hw_status hw_fail_unmatched_rows(hw_dataset *dataset, const hw_section *section) {
    return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                   "%s is damaged: the rows of section %s do not match those of its edges",
                   dataset->path, section->name);
}

hw_status hw_read_weights(hw_dataset *dataset, hw_reader *reader, hw_adjacency adjacency,
                          uint64_t node, uint64_t first, double *weights, size_t count) {
    const hw_section *section = hw_weights_section(dataset, adjacency);
    uint64_t codes[1024], length;
    for (size_t done = 0; done < count; done += HW_COUNT(codes)) {
        size_t size = hw_min(count - done, HW_COUNT(codes));
        HW_TRY(hw_reader_items(reader, section, node, first + done, codes, size, &length));
        if (length < first + count)
            return hw_fail_unmatched_rows(dataset, section);
        HW_TRY(hw_weights_decode(dataset, adjacency, codes, weights + done, size));
    }
    return HW_OK;
}

hw_status hw_weight_scan_open(hw_dataset *dataset, hw_adjacency adjacency, hw_weight_scan **out) {
    *out = NULL;
    hw_weight_scan *scan = hw_alloc(dataset->context, 1, sizeof *scan);
    if (!scan)
        return hw_failure(dataset->context);
    *scan = (hw_weight_scan){.dataset = dataset, .adjacency = adjacency};
    const hw_section *section = hw_weights_section(dataset, adjacency);
    hw_status status = section ? hw_scan_open(dataset, section, &scan->codes) : HW_OK;
    if (status == HW_OK)
        *out = scan;
    else
        hw_weight_scan_free(scan);
    return status;
}

hw_status hw_weight_scan_next(hw_weight_scan *scan, double *weights, size_t count) {
    for (size_t i = 0; !scan->codes && weights && i < count; i++)
        weights[i] = 1;
    for (size_t done = 0; scan->codes && done < count;) {
        hw_row_piece *piece = &scan->piece;
        if (piece->count == 0)
            HW_TRY(hw_scan_piece(scan->codes, piece));
        size_t taken = hw_min(count - done, piece->count);
        if (weights)
            HW_TRY(hw_weights_decode(scan->dataset, scan->adjacency, piece->items, weights + done,
                                     taken));
        piece->items += taken;
        piece->count -= taken;
        done += taken;
    }
    return HW_OK;
}

void hw_weight_scan_free(hw_weight_scan *scan) {
    if (!scan)
        return;
    hw_scan_free(scan->codes);
    hw_free(scan->dataset->context, scan);
}

hw_weight_shape hw_weight_shape_of(const hw_weight_totals *totals, hw_weight_scale scale) {
    double count = (double)hw_max(totals->count, 1);
    double mean = isfinite(totals->sum) ? totals->sum / count : totals->scaled_sum / count * 0x1p64;
    return (hw_weight_shape){.present = totals->count > 0,
                             .scale = scale,
                             .min = totals->min,
                             .max = totals->max,
                             .mean = fmin(fmax(mean, totals->min), totals->max),
                             .zeros = totals->zeros,
                             .hash = totals->hash};
}
