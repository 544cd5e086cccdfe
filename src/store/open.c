/* Opens a dataset's directory, reads its manifest, and frees the handle again. */
#include "store/dataset.h"

#include "base/file.h"
#include "base/memory.h"
#include "store/manifest_file.h"
#include "store/reader.h"

#include <errno.h>
#include <fcntl.h>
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

/* Opens the directory that `original` has open. */
static hw_status share_directory(hw_dataset *dataset, const hw_dataset *original) {
    dataset->directory = fcntl(original->directory, F_DUPFD_CLOEXEC, 0);
    if (dataset->directory < 0)
        return hw_fail_errno(dataset->context, errno, "cannot open %s", dataset->path);
    if (!hw_is_dataset(dataset->directory))
        return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                       "%s is damaged, or was replaced while in use", dataset->path);
    return HW_OK;
}

/* `original` may be NULL. */
static hw_status new_dataset(hw_context *context, const char *path, const hw_dataset *original,
                             hw_dataset **out) {
    *out = NULL;
    hw_dataset *dataset = hw_alloc(context, 1, sizeof *dataset);
    if (!dataset)
        return hw_failure(context);
    dataset->context = context;
    dataset->directory = -1;
    dataset->link.keeper = original ? hw_keeper_share(original->link.keeper) : hw_keeper_new();
    if (!dataset->link.keeper) {
        hw_dataset_free(dataset);
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory");
    }
    hw_memory_add_keeper(context, &dataset->link);
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    dataset->path = hw_format(context, "%.*s", (int)length, path);
    hw_status status = !dataset->path ? hw_failure(context)
                       : original     ? share_directory(dataset, original)
                                      : open_directory(dataset);
    if (status == HW_OK)
        *out = dataset;
    else
        hw_dataset_free(dataset);
    return status;
}

hw_status hw_dataset_new(hw_context *context, const char *path, hw_dataset **out) {
    return new_dataset(context, path, NULL, out);
}

static hw_status open_dataset(hw_context *context, const char *path, const hw_dataset *original,
                              hw_dataset **dataset) {
    hw_begin(context);
    *dataset = NULL;
    if (!path)
        return hw_fail(context, HW_ERROR_USAGE, "no dataset was named");
    HW_TRY(new_dataset(context, path, original, dataset));
    hw_status status = hw_manifest_read(*dataset);
    if (status != HW_OK) {
        hw_dataset_free(*dataset);
        *dataset = NULL;
    }
    return status;
}

hw_status hw_dataset_open(hw_context *context, const char *path, hw_dataset **dataset) {
    return open_dataset(context, path, NULL, dataset);
}

hw_status hw_dataset_reopen(hw_context *context, const hw_dataset *dataset, hw_dataset **reopened) {
    return open_dataset(context, dataset->path, dataset, reopened);
}

void hw_dataset_free(hw_dataset *dataset) {
    if (!dataset)
        return;
    hw_context *context = dataset->context;
    hw_memory_remove_keeper(context, &dataset->link);
    hw_keeper_free(dataset->link.keeper);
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
