/* hw_export: chooses the layer and the form. */
#include "inspect/export.h"

#include "output/result.h"

static hw_matrix matrix_of(hw_dataset *dataset, const hw_export_options *options) {
    hw_matrix matrix = {dataset, .row_layer = options->layer, .column_layer = options->layer};
    hw_adjacency adjacency =
        options->layer == HW_LAYER_AUX ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET;
    if (options->layer == HW_LAYER_LINKS) {
        adjacency = HW_ADJACENCY_TARGET_LINKS;
        matrix.row_layer = HW_LAYER_TARGET;
        matrix.column_layer = HW_LAYER_AUX;
    } else if (options->layer == HW_LAYER_TARGET && dataset->shape.directed &&
               !options->undirected) {
        adjacency = HW_ADJACENCY_OUT;
    } else {
        matrix.symmetric = true;
    }
    matrix.section = hw_dataset_adjacency(dataset, adjacency);
    matrix.items = matrix.section ? matrix.section->items : 0;
    matrix.rows = dataset->shape.layers[matrix.row_layer].nodes;
    matrix.columns = dataset->shape.layers[matrix.column_layer].nodes;
    return matrix;
}

static hw_status check_options(hw_context *context, const char *path,
                               const hw_export_options *options) {
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the export needs a path");
    if ((unsigned)options->layer > HW_LAYER_LINKS || (unsigned)options->format > HW_EXPORT_CSR)
        return hw_fail(context, HW_ERROR_USAGE, "there is no such layer or format to export");
    if (options->format == HW_EXPORT_IDS && options->layer == HW_LAYER_LINKS)
        return hw_fail(context, HW_ERROR_USAGE,
                       "links have no ids of their own; export those of --layer target or aux");
    if (options->format == HW_EXPORT_CSR && path[0] == '-' && path[1] == '\0')
        return hw_fail(context, HW_ERROR_USAGE,
                       "CSR arrays are several files; name a directory for them with -o");
    return HW_OK;
}

hw_status hw_export(hw_dataset *dataset, const char *path, const hw_export_options *options,
                    hw_result **result) {
    hw_context *context = dataset->context;
    hw_begin(context);
    if (result)
        *result = NULL;
    hw_export_options settings;
    HW_TRY(hw_options_copy(context, &settings, sizeof settings, options));
    HW_TRY(check_options(context, path, &settings));
    hw_matrix matrix = matrix_of(dataset, &settings);
    bool arrays = settings.format == HW_EXPORT_CSR;
    uint64_t entries = matrix.symmetric && !arrays ? matrix.items / 2 : matrix.items;
    entries = settings.format == HW_EXPORT_IDS ? matrix.rows : entries;

    hw_result *made = hw_result_new(context, NULL);
    hw_result_set_count(made, "rows", matrix.rows);
    hw_result_set_count(made, "columns", matrix.columns);
    hw_result_set_count(made, "entries", entries);
    if (entries == 0)
        hw_result_warn(made, "the layer has no %s",
                       settings.format == HW_EXPORT_IDS ? "nodes" : "edges");
    hw_status status = hw_check(context);
    if (status == HW_OK)
        status = arrays ? hw_export_arrays(&matrix, path)
                        : hw_export_text(&matrix, settings.format, path);
    return hw_result_finish(context, made, status, result);
}
