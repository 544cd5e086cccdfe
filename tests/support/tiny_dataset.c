/* The tiny dataset's files. */
#include "support/tiny_dataset.h"

#include "store/shards.h"
#include "support/support.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct path {
    char text[512];
} path;

static path path_of(const char *directory, const tiny_dataset_file *file) {
    path joined;
    snprintf(joined.text, sizeof joined.text, "%s/%s", directory, file->name);
    return joined;
}

tiny_dataset *tiny_dataset_new(hw_codec codec, const char *directory) {
    const char *original = codec == HW_CODEC_PACKED ? HW_FIXTURES "/format-1/packed.hw"
                                                    : HW_FIXTURES "/format-1/zstd.hw";
    tiny_dataset *copy = calloc(1, sizeof *copy);
    hw_context *context = hw_context_new();
    hw_dataset *dataset;
    if (!copy || !context || hw_dataset_open(context, original, &dataset) != HW_OK ||
        dataset->section_count >= TINY_DATASET_FILES || mkdir(directory, 0777) != 0)
        abort();
    snprintf(copy->path, sizeof copy->path, "%s", directory);
    for (; copy->count <= dataset->section_count; copy->count++) {
        tiny_dataset_file *file = &copy->files[copy->count];
        if (copy->count > 0)
            file->section = *dataset->sections[copy->count - 1];
        snprintf(file->name, sizeof file->name, "%s",
                 copy->count > 0 ? hw_shard_name_of(&file->section, 0).text : "manifest");
        file->bytes = (uint8_t *)read_whole_file(path_of(original, file).text, &file->size);
        tiny_dataset_restore(copy, file);
    }
    hw_dataset_free(dataset);
    hw_context_free(context);
    return copy;
}

void tiny_dataset_free(tiny_dataset *copy) {
    for (size_t i = 0; i < copy->count; i++) {
        tiny_dataset_put(copy, &copy->files[i], NULL, 0);
        free(copy->files[i].bytes);
    }
    rmdir(copy->path);
    free(copy);
}

void tiny_dataset_put(const tiny_dataset *copy, const tiny_dataset_file *file, const void *bytes,
                      size_t size) {
    path name = path_of(copy->path, file);
    if (!bytes) {
        unlink(name.text);
        return;
    }
    int descriptor = open(name.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0 || write(descriptor, bytes, size) != (ssize_t)size ||
        ftruncate(descriptor, (off_t)size) != 0 || close(descriptor) != 0)
        abort();
}

void tiny_dataset_restore(const tiny_dataset *copy, const tiny_dataset_file *file) {
    tiny_dataset_put(copy, file, file->bytes, file->size);
}

void tiny_dataset_forge(const tiny_dataset *copy, const tiny_dataset_file *file, uint8_t *bytes,
                        size_t size) {
    const size_t version_at = strlen("hopwalk-dataset "), body_at = version_at + strlen("1 ") + 17;
    if (file == copy->files) {
        char checksum[17];
        snprintf(checksum, sizeof checksum, "%016" PRIx64,
                 hw_checksum(bytes + body_at, size - body_at) + bytes[version_at] - '0');
        memcpy(bytes + version_at + 2, checksum, 16);
    }
    /* Every stored page starts with the same eight bytes, which is how the next one is found. */
    for (size_t page = 0, at = 0, end; file != copy->files && at < size; page++, at = end) {
        const uint8_t *next = memmem(file->bytes + at + 8, size - at - 8, file->bytes, 8);
        end = next ? (size_t)(next - file->bytes) : size;
        hw_page_header_write(bytes + at, &file->section, page,
                             hw_checksum(bytes + at + HW_PAGE_HEADER, end - at - HW_PAGE_HEADER));
    }
    tiny_dataset_put(copy, file, bytes, size);
}
