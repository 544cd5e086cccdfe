/* Reads and writes the manifest file. Its first line has the same form in every format version,
 * so that any release can tell a damaged manifest from a newer one. */
#include "store/manifest_file.h"

#include "base/file.h"
#include "base/json.h"
#include "base/memory.h"
#include "store/page.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define MAGIC "hopwalk-dataset "
#define LARGEST (16 * HW_MIB)

enum { LINE_ROOM = 64, PARSED_BYTES_PER_BYTE = 12, OLDEST_XXHASH = 800 };

static size_t first_line(char *line, unsigned version, const char *body, size_t size) {
    return (size_t)snprintf(line, LINE_ROOM, MAGIC "%u %016" PRIx64 "\n", version,
                            hw_checksum(body, size) + version);
}

/* The build checks the header, but an older shared library has the same name and other hashes. */
static hw_status check_xxhash(hw_context *context) {
    unsigned version = XXH_versionNumber();
    if (version >= OLDEST_XXHASH)
        return HW_OK;
    return hw_fail(context, HW_ERROR_UNSUPPORTED,
                   "hopwalk needs xxHash 0.8 or later for its checksums, but runs with 0.%u; "
                   "install a later libxxhash",
                   version / 100);
}

static int open_manifest(int directory) {
    return hw_open_at(directory, HW_MANIFEST, O_RDONLY | O_NONBLOCK);
}

bool hw_is_dataset(int directory) {
    char start[sizeof MAGIC - 1];
    int file = open_manifest(directory);
    if (file < 0)
        return false;
    size_t done = 0;
    while (done < sizeof start) {
        ssize_t got = read(file, start + done, sizeof start - done);
        if (got == 0 || (got < 0 && errno != EINTR))
            break;
        done += got > 0 ? (size_t)got : 0;
    }
    (void)close(file);
    return done == sizeof start && memcmp(start, MAGIC, sizeof start) == 0;
}

hw_status hw_manifest_damaged(hw_dataset *dataset, const char *format, ...) {
    char cause[256];
    HW_FORMAT_INTO(cause, format);
    return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                   "%s/" HW_MANIFEST " is damaged: %s; restore the file, or convert again",
                   dataset->path, cause);
}

hw_status hw_manifest_too_new(hw_dataset *dataset, const char *kind, const char *name) {
    return hw_fail(dataset->context, HW_ERROR_TOO_NEW,
                   "%s needs a later hopwalk than " HW_VERSION ": it uses the %s %s", dataset->path,
                   kind, name);
}

static hw_status parse(hw_dataset *dataset, const char *text, size_t size) {
    if (strncmp(text, MAGIC, sizeof MAGIC - 1) != 0)
        return hw_fail(dataset->context, HW_ERROR_NOT_DATASET,
                       "%s is not a dataset, or %s/" HW_MANIFEST " is damaged: it lacks the mark",
                       dataset->path, dataset->path);
    const char *newline = memchr(text, '\n', size);
    size_t head = newline ? (size_t)(newline - text) + 1 : size;
    unsigned version = (unsigned)strtoul(text + sizeof MAGIC - 1, NULL, 10);
    char line[LINE_ROOM];
    if (version == 0 || first_line(line, version, text + head, size - head) != head ||
        memcmp(line, text, head) != 0)
        return hw_manifest_damaged(dataset, "it fails its checksum");
    if (version > HW_FORMAT_VERSION) {
        (void)snprintf(line, sizeof line, "%u", version);
        return hw_manifest_too_new(dataset, "format version", line);
    }
    HW_TRY(hw_memory_charge(dataset->context, size * PARSED_BYTES_PER_BYTE));
    dataset->manifest_memory = size * PARSED_BYTES_PER_BYTE;
    dataset->version = version;
    dataset->bytes = size;
    json_error_t error;
    bool out_of_memory;
    dataset->manifest =
        hw_json_load(text + head, size - head, JSON_REJECT_DUPLICATES, &error, &out_of_memory);
    if (out_of_memory)
        return hw_fail(dataset->context, HW_ERROR_MEMORY, "out of memory reading %s/" HW_MANIFEST,
                       dataset->path);
    return dataset->manifest ? HW_OK : hw_manifest_damaged(dataset, "%s", error.text);
}

static hw_status read_whole(hw_dataset *dataset, int file, const char *name) {
    hw_context *context = dataset->context;
    struct stat about;
    if (fstat(file, &about) != 0)
        return hw_fail_errno(context, errno, "cannot read %s", name);
    size_t size = (size_t)about.st_size;
    if (!S_ISREG(about.st_mode) || size > LARGEST)
        return hw_manifest_damaged(dataset, "it is not a file of at most 16 MiB");
    char *text = hw_alloc(context, size + 1, 1);
    hw_status status = text ? hw_read(context, file, name, text, size, &size) : hw_failure(context);
    if (text && status == HW_OK)
        status = parse(dataset, text, size);
    hw_free(context, text);
    return status;
}

/* Whether the dataset's path now names another directory than the one that is open. */
static bool was_replaced(const hw_dataset *dataset) {
    struct stat opened, named;
    return fstat(dataset->directory, &opened) == 0 && stat(dataset->path, &named) == 0 &&
           (opened.st_dev != named.st_dev || opened.st_ino != named.st_ino);
}

hw_status hw_manifest_load(hw_dataset *dataset) {
    hw_context *context = dataset->context;
    HW_TRY(check_xxhash(context));
    char *name = hw_format(context, "%s/" HW_MANIFEST, dataset->path);
    if (!name)
        return hw_failure(context);
    hw_status status;
    int file = open_manifest(dataset->directory);
    if (file >= 0) {
        status = read_whole(dataset, file, name);
        (void)close(file);
    } else if (errno != ENOENT) {
        status = hw_fail_errno(context, errno, "cannot read %s", name);
    } else if (was_replaced(dataset)) {
        status = hw_fail(context, HW_ERROR_CORRUPT,
                         "%s was replaced while it was being opened; try again", dataset->path);
    } else {
        status = hw_fail(context, HW_ERROR_NOT_DATASET,
                         "%s is not a dataset, for %s is missing; hopwalk convert makes one",
                         dataset->path, name);
    }
    hw_free(context, name);
    return status;
}

static hw_status write_whole(hw_dataset *dataset, const char *name, const char *body, size_t size) {
    hw_context *context = dataset->context;
    int file = hw_open_at(AT_FDCWD, name, O_WRONLY | O_CREAT | O_EXCL);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot create %s", name);
    char line[LINE_ROOM];
    size_t head = first_line(line, HW_FORMAT_VERSION, body, size);
    dataset->bytes += head + size;
    if (hw_write(context, file, name, line, head) == HW_OK &&
        hw_write(context, file, name, body, size) == HW_OK)
        return hw_sync_close(context, file, name);
    (void)close(file);
    return hw_check(context);
}

hw_status hw_manifest_save(hw_dataset *dataset, const json_t *manifest) {
    hw_context *context = dataset->context;
    HW_TRY(check_xxhash(context));
    size_t size = hw_json_dump(manifest, NULL, 0, JSON_INDENT(1));
    char *body = hw_alloc(context, size + 1, 1);
    char *name = hw_format(context, "%s/" HW_MANIFEST, dataset->path);
    hw_status status;
    if (!body || !name)
        status = hw_check(context);
    else if (size == 0 || size >= LARGEST - LINE_ROOM ||
             hw_json_dump(manifest, body, size, JSON_INDENT(1)) != size)
        status = hw_fail(context, HW_ERROR_MEMORY, "out of memory writing %s", name);
    else {
        body[size] = '\n';
        status = write_whole(dataset, name, body, size + 1);
    }
    hw_free(context, body);
    hw_free(context, name);
    return status;
}
