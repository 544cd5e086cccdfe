/* Writes, reads and checks hopwalk-report.json. Its checksum is the hash of all its other keys. */
#include "report/metadata.h"

#include "base/file.h"
#include "base/json.h"
#include "base/memory.h"
#include "output/result.h"
#include "report/document.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define METADATA_NAME "hopwalk-report"
#define METADATA_FILE METADATA_NAME ".json"
#define METADATA_FORMAT "hopwalk report 1"
#define METADATA_LIMIT (256 * HW_KIB)

static hw_status no_memory(hw_context *context) {
    return hw_fail(context, HW_ERROR_MEMORY, "out of memory for the record of a report");
}

hw_status hw_metadata_set(hw_context *context, json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0 ? HW_OK : no_memory(context);
}

static json_t *last_component(const char *path) {
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && path[start - 1] != '/')
        start--;
    char name[256];
    (void)snprintf(name, sizeof name, "%.*s", (int)(end - start), path + start);
    return hw_json_text(name);
}

/* The readers recognise the mark that hw_generate leaves in each dump. */
static bool is_generated(const hw_dataset *dataset) {
    const json_t *dumps = json_object_get(dataset->provenance, "sources");
    for (size_t i = 0; i < json_array_size(dumps); i++) {
        const json_t *guessed = json_object_get(json_array_get(dumps, i), "guessed");
        const char *origin = json_string_value(json_object_get(guessed, "origin"));
        if (origin && strcmp(origin, "generated") == 0)
            return true;
    }
    return false;
}

json_t *hw_metadata_new(const hw_dataset *dataset) {
    hw_context *context = dataset->context;
    json_t *metadata = json_object();
    (void)hw_metadata_set(context, metadata, "format", json_string(METADATA_FORMAT));
    (void)hw_metadata_set(context, metadata, "dataset", last_component(dataset->path));
    (void)hw_metadata_set(context, metadata, "generated", json_boolean(is_generated(dataset)));
    if (hw_check(context) == HW_OK)
        return metadata;
    json_decref(metadata);
    return NULL;
}

/* Returns JSON text for hw_free, or NULL without memory. Avoids json_dumps, which silently drops a
 * key when its buffer cannot grow. */
static char *to_text(hw_context *context, const json_t *value, size_t flags) {
    size_t size = hw_json_dump(value, NULL, 0, flags);
    char *text = size ? hw_alloc(context, size + 1, 1) : NULL;
    if (text && hw_json_dump(value, text, size, flags) == size)
        return text;
    hw_free(context, text);
    return NULL;
}

hw_status hw_metadata_hash(hw_context *context, const json_t *value, uint64_t *hash) {
    char *text = to_text(context, value, JSON_COMPACT | JSON_SORT_KEYS);
    if (!text)
        return no_memory(context);
    *hash = XXH3_64bits(text, strlen(text));
    hw_free(context, text);
    return HW_OK;
}

static hw_status checksum_of(hw_context *context, const json_t *metadata, char checksum[17]) {
    uint64_t hash = 0;
    HW_TRY(hw_metadata_hash(context, metadata, &hash));
    (void)snprintf(checksum, 17, "%016" PRIx64, hash);
    return HW_OK;
}

hw_status hw_metadata_save(hw_context *context, json_t *metadata, const char *directory) {
    char checksum[17];
    HW_TRY(checksum_of(context, metadata, checksum));
    HW_TRY(hw_metadata_set(context, metadata, "checksum", json_string(checksum)));
    char *text = to_text(context, metadata, JSON_INDENT(2));
    (void)json_object_del(metadata, "checksum");
    if (!text)
        return no_memory(context);
    hw_document file = hw_document_open(context, directory, METADATA_NAME, "json");
    if (file.output)
        (void)hw_output_write(file.output, text, strlen(text));
    hw_document_printf(&file, "\n");
    hw_free(context, text);
    return hw_document_close(&file);
}

void hw_metadata_remove(const char *directory) {
    int folder = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        (void)unlinkat(folder, METADATA_FILE, 0);
        (void)close(folder);
    }
}

static hw_status parse(hw_context *context, const char *path, const char *text, size_t size,
                       json_t **metadata) {
    json_error_t error;
    bool out_of_memory;
    *metadata = hw_json_load(text, size, JSON_REJECT_DUPLICATES, &error, &out_of_memory);
    if (out_of_memory)
        return no_memory(context);
    const char *format = json_string_value(json_object_get(*metadata, "format"));
    const char *stated = json_string_value(json_object_get(*metadata, "checksum"));
    char expected[17] = "";
    char found[17] = "-";
    if (format && stated) {
        (void)snprintf(expected, sizeof expected, "%s", stated);
        (void)json_object_del(*metadata, "checksum");
        HW_TRY(checksum_of(context, *metadata, found));
    }
    if (!format || strcmp(expected, found) != 0)
        return hw_fail(context, HW_ERROR_CORRUPT, "%s is damaged; run that part again", path);
    if (strcmp(format, METADATA_FORMAT) != 0)
        return hw_fail(context, HW_ERROR_TOO_NEW, "%s needs a later release of hopwalk", path);
    return HW_OK;
}

static hw_status read_metadata(hw_context *context, const char *directory, const char *path,
                               char *text, size_t *size) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0 && (errno == ENOENT || errno == ENOTDIR))
        return hw_fail(context, HW_ERROR_INPUT,
                       "%s is not a finished part: it has no " METADATA_FILE ". Parts are what "
                       "evaluate and reproduce write with --part I/N",
                       directory);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot open %s", path);
    hw_status status = hw_read(context, file, path, text, METADATA_LIMIT, size);
    (void)close(file);
    return status;
}

hw_status hw_metadata_load(hw_context *context, const char *directory, json_t **metadata) {
    char *path = hw_format(context, "%s/" METADATA_FILE, directory);
    char *text = hw_alloc(context, METADATA_LIMIT, 1);
    size_t size = 0;
    hw_status status = hw_check(context);
    if (status == HW_OK && path && text)
        status = read_metadata(context, directory, path, text, &size);
    if (status == HW_OK)
        status = parse(context, path, text, size, metadata);
    hw_free(context, text);
    hw_free(context, path);
    return status;
}

bool hw_is_report(int directory) {
    int copy = openat(directory, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = copy < 0 ? NULL : fdopendir(copy);
    if (!listing) {
        if (copy >= 0)
            (void)close(copy);
        return false;
    }
    bool marked = false;
    bool flat = true;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        struct stat about;
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        marked |= strcmp(entry->d_name, METADATA_FILE) == 0;
        flat &= fstatat(directory, entry->d_name, &about, AT_SYMLINK_NOFOLLOW) == 0 &&
                !S_ISDIR(about.st_mode);
    }
    (void)closedir(listing);
    return marked && flat;
}
