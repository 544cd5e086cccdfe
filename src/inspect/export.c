/* hw_export: checks the options, counts what will be written, and calls the exporter for the
 * format. */
#include "inspect/export_arrays.h"
#include "inspect/export_text.h"
#include "output/result.h"

#include <string.h>

static bool ends_with(const char *text, const char *ending) {
    size_t length = strlen(text);
    return length >= strlen(ending) && strcmp(text + length - strlen(ending), ending) == 0;
}

static hw_status choose_by_name(hw_context *context, const char *path, hw_export_format *format) {
    if (ends_with(path, ".npy") || ends_with(path, ".npz"))
        return hw_fail(context, HW_ERROR_USAGE,
                       "NumPy arrays are written as a directory: give --format csr -o DIR");
    bool market =
        ends_with(path, ".mtx") || ends_with(path, ".mtx.gz") || ends_with(path, ".mtx.zst");
    *format = market ? HW_EXPORT_MTX : HW_EXPORT_EDGES;
    return HW_OK;
}

/* Also settles HW_EXPORT_BY_NAME. */
static hw_status check_options(hw_context *context, const char *path, hw_export_options *options) {
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the export needs a path");
    if (options->format == HW_EXPORT_BY_NAME)
        HW_TRY(choose_by_name(context, path, &options->format));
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

static hw_adjacency adjacency_of(const hw_export_options *options) {
    if (options->layer == HW_LAYER_TARGET)
        return options->undirected ? HW_ADJACENCY_TARGET : HW_ADJACENCY_OUT;
    return options->layer == HW_LAYER_AUX ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET_LINKS;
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
    hw_matrix matrix = hw_matrix_of(dataset, adjacency_of(&settings));
    bool arrays = settings.format == HW_EXPORT_CSR;
    uint64_t entries = matrix.symmetric && !arrays ? matrix.items / 2 : matrix.items;
    entries = settings.format == HW_EXPORT_IDS ? matrix.rows : entries;

    hw_result *summary = hw_result_new(context, NULL);
    hw_result_set_count(summary, "rows", matrix.rows);
    hw_result_set_count(summary, "columns", matrix.columns);
    hw_result_set_count(summary, "entries", entries);
    if (entries == 0)
        hw_result_warn(summary, "the layer has no %s",
                       settings.format == HW_EXPORT_IDS ? "nodes" : "edges");
    hw_status status = hw_check(context);
    if (status == HW_OK)
        status = arrays ? hw_export_arrays(&matrix, path)
                        : hw_export_text(&matrix, settings.format, path);
    return hw_result_finish(context, summary, status, result);
}
