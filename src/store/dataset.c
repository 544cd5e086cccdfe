/* The handle on a dataset, and its table of sections. */
#include "store/dataset.h"

#include "base/file.h"
#include "base/memory.h"
#include "store/manifest.h"
#include "store/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static hw_status open_directory(hw_dataset *dataset) {
    const char *path = dataset->path;
    dataset->directory = hw_open_at(AT_FDCWD, path, O_RDONLY | O_DIRECTORY);
    if (dataset->directory >= 0)
        return HW_OK;
    if (errno == ENOTDIR)
        return hw_fail(dataset->context, HW_ERROR_NOT_DATASET,
                       "%s is a file, not a dataset; make one from it first, with "
                       "hopwalk convert %s -o DATASET",
                       path, path);
    if (errno == ENOENT)
        return hw_fail(dataset->context, HW_ERROR_NOT_DATASET,
                       "there is no dataset at %s; hopwalk convert makes one", path);
    return hw_fail_errno(dataset->context, errno, "cannot open %s", path);
}

hw_status hw_dataset_new(hw_context *context, const char *path, hw_dataset **out) {
    *out = NULL;
    hw_dataset *dataset = hw_alloc(context, 1, sizeof *dataset);
    if (!dataset)
        return hw_failure(context);
    dataset->context = context;
    dataset->directory = -1;
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    dataset->path = hw_format(context, "%.*s", (int)length, path);
    hw_status status = dataset->path ? open_directory(dataset) : hw_failure(context);
    if (status == HW_OK)
        *out = dataset;
    else
        hw_dataset_free(dataset);
    return status;
}

hw_status hw_dataset_open(hw_context *context, const char *path, hw_dataset **dataset) {
    hw_begin(context);
    *dataset = NULL;
    if (!path)
        return hw_fail(context, HW_ERROR_USAGE, "no dataset was named");
    HW_TRY(hw_dataset_new(context, path, dataset));
    hw_status status = hw_manifest_read(*dataset);
    if (status != HW_OK) {
        hw_dataset_free(*dataset);
        *dataset = NULL;
    }
    return status;
}

void hw_dataset_free(hw_dataset *dataset) {
    if (!dataset)
        return;
    hw_context *context = dataset->context;
    hw_reader_free(dataset->reader);
    if (dataset->directory >= 0)
        (void)close(dataset->directory);
    for (size_t i = 0; i < dataset->section_count; i++)
        hw_free(context, dataset->sections[i]);
    hw_free(context, dataset->sections);
    json_decref(dataset->manifest);
    hw_memory_refund(context, dataset->manifest_memory);
    hw_free(context, dataset->path);
    hw_free(context, dataset);
}

hw_status hw_dataset_add(hw_dataset *dataset, const hw_section *section, const hw_section **added) {
    hw_context *context = dataset->context;
    HW_TRY(hw_grow(context, &dataset->sections, &dataset->section_capacity,
                   dataset->section_count + 1, sizeof(hw_section *)));
    hw_section *copy = hw_alloc(context, 1, sizeof *copy);
    if (!copy)
        return hw_failure(context);
    *copy = *section;
    *added = dataset->sections[dataset->section_count++] = copy;
    dataset->bytes += section->bytes;
    return HW_OK;
}

uint64_t hw_dataset_nodes(const hw_dataset *dataset, hw_layer layer) {
    return layer == HW_LAYER_TARGET || layer == HW_LAYER_AUX ? dataset->shape.layers[layer].nodes
                                                             : 0;
}

const hw_section *hw_dataset_section(const hw_dataset *dataset, const char *format, ...) {
    char name[sizeof dataset->sections[0]->name];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < dataset->section_count; i++)
        if (strcmp(dataset->sections[i]->name, name) == 0)
            return dataset->sections[i];
    return NULL;
}

const hw_section *hw_dataset_adjacency(const hw_dataset *dataset, hw_adjacency adjacency) {
    static const char *const names[HW_ADJACENCIES] = {HW_SECTION_TARGET, HW_SECTION_OUT,
                                                      HW_SECTION_AUX, HW_SECTION_TARGET_LINKS,
                                                      HW_SECTION_AUX_LINKS};
    if (adjacency == HW_ADJACENCY_OUT && !dataset->shape.directed)
        adjacency = HW_ADJACENCY_TARGET;
    return hw_dataset_section(dataset, "%s", names[adjacency]);
}
