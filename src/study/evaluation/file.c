/* A part file is an evaluation's header, its five arrays as they lie in memory, and a checksum: the
 * XXH3 of each of those in turn, seeded with the one before. */
#include "study/evaluation/file.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define MAGIC "hopwalk-partial"
#define VERSION 1
#define ARRAYS 5

struct array {
    void *data;
    size_t size;
};

static void list_arrays(const hw_evaluation *evaluation, struct array arrays[ARRAYS]) {
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    arrays[0] =
        (struct array){evaluation->settings, spec->settings * sizeof(hw_evaluation_setting)};
    arrays[1] = (struct array){evaluation->keys, spec->keys * sizeof(hw_evaluation_key)};
    arrays[2] = (struct array){evaluation->text, spec->text_size};
    arrays[3] = (struct array){evaluation->costs, spec->settings * sizeof(hw_evaluation_cost)};
    arrays[4] =
        (struct array){evaluation->cells, spec->settings * spec->keys * sizeof(hw_evaluation_cell)};
}

static uint64_t checksum(const hw_evaluation_header *header, const struct array arrays[ARRAYS]) {
    uint64_t hash = XXH3_64bits(header, sizeof *header);
    for (size_t i = 0; i < ARRAYS; i++)
        hash = XXH3_64bits_withSeed(arrays[i].data, arrays[i].size, hash);
    return hash;
}

hw_status hw_evaluation_save(const hw_evaluation *evaluation, hw_output *output) {
    hw_evaluation_header header = evaluation->header;
    memcpy(header.magic, MAGIC, sizeof header.magic);
    header.version = VERSION;
    struct array arrays[ARRAYS];
    list_arrays(evaluation, arrays);
    HW_TRY(hw_output_write(output, &header, sizeof header));
    for (size_t i = 0; i < ARRAYS; i++)
        HW_TRY(hw_output_write(output, arrays[i].data, arrays[i].size));
    uint64_t hash = checksum(&header, arrays);
    return hw_output_write(output, &hash, sizeof hash);
}

static hw_status damaged(hw_context *context, const char *path) {
    return hw_fail(context, HW_ERROR_CORRUPT, "%s is damaged or cut short; run that part again",
                   path);
}

static hw_status read_exactly(hw_context *context, int file, const char *path, void *data,
                              size_t size) {
    size_t got = 0;
    HW_TRY(hw_read(context, file, path, data, size, &got));
    return got == size ? HW_OK : damaged(context, path);
}

/* Also bounds every count by the file's size, so it must pass before anything is allocated. */
static bool header_is_valid(const hw_evaluation *evaluation, uint64_t file_size) {
    const hw_evaluation_header *header = &evaluation->header;
    const hw_evaluation_spec *spec = &header->spec;
    if (spec->settings == 0 || spec->keys == 0 || spec->text_size == 0 ||
        spec->text_size > file_size ||
        spec->keys > file_size / sizeof(hw_evaluation_cell) / spec->settings)
        return false;
    struct array arrays[ARRAYS];
    list_arrays(evaluation, arrays);
    uint64_t size = sizeof *header + sizeof(uint64_t);
    for (size_t i = 0; i < ARRAYS; i++)
        size += arrays[i].size;
    return size == file_size && spec->runs > 0 && header->count <= spec->runs &&
           header->first <= spec->runs - header->count &&
           spec->fingerprint[sizeof spec->fingerprint - 1] == '\0';
}

static bool offsets_are_valid(const hw_evaluation *evaluation) {
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    uint64_t size = spec->text_size;
    bool valid = evaluation->text[size - 1] == '\0' && spec->statistic < size;
    for (uint64_t i = 0; i < spec->settings; i++)
        valid &= evaluation->settings[i].method < size && evaluation->settings[i].linked <= 1;
    for (uint64_t i = 0; i < spec->keys; i++) {
        const hw_evaluation_key *key = &evaluation->keys[i];
        valid &= key->statistic < size && (key->text < size || key->text >= HW_LEVEL_TEXT);
        if (valid && spec->flags & HW_KEYS_IN_GROUPS)
            valid = key->statistic + strlen(evaluation->text + key->statistic) + 1 < size;
    }
    return valid;
}

static hw_status read_header(hw_evaluation *evaluation, int file, const char *path) {
    hw_context *context = evaluation->context;
    struct stat status;
    if (fstat(file, &status) != 0)
        return hw_fail_errno(context, errno, "cannot read %s", path);
    HW_TRY(read_exactly(context, file, path, &evaluation->header, sizeof evaluation->header));
    if (memcmp(evaluation->header.magic, MAGIC, sizeof evaluation->header.magic) != 0)
        return hw_fail(context, HW_ERROR_CORRUPT,
                       "%s is not a part of an evaluation, or is damaged", path);
    if (evaluation->header.version != VERSION)
        return hw_fail(context, HW_ERROR_TOO_NEW,
                       "%s is damaged, or was written by another release of hopwalk; run that "
                       "part again",
                       path);
    return header_is_valid(evaluation, (uint64_t)status.st_size) ? HW_OK : damaged(context, path);
}

static hw_status read_all(hw_evaluation *evaluation, int file, const char *path) {
    hw_context *context = evaluation->context;
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    HW_TRY(read_header(evaluation, file, path));
    HW_TRY(hw_evaluation_alloc_sums(evaluation));
    evaluation->settings = hw_alloc(context, spec->settings, sizeof(hw_evaluation_setting));
    evaluation->keys = hw_alloc(context, spec->keys, sizeof(hw_evaluation_key));
    evaluation->text = hw_alloc(context, spec->text_size, 1);
    if (!evaluation->settings || !evaluation->keys || !evaluation->text)
        return HW_ERROR_MEMORY;
    struct array arrays[ARRAYS];
    list_arrays(evaluation, arrays);
    for (size_t i = 0; i < ARRAYS; i++)
        HW_TRY(read_exactly(context, file, path, arrays[i].data, arrays[i].size));
    uint64_t hash = 0;
    HW_TRY(read_exactly(context, file, path, &hash, sizeof hash));
    if (hash != checksum(&evaluation->header, arrays) || !offsets_are_valid(evaluation))
        return damaged(context, path);
    return HW_OK;
}

hw_status hw_evaluation_load(hw_context *context, const char *path, hw_evaluation **evaluation) {
    *evaluation = NULL;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot open %s", path);
    hw_status status = hw_evaluation_new(context, evaluation);
    if (status == HW_OK)
        status = read_all(*evaluation, file, path);
    close(file);
    if (status != HW_OK) {
        hw_evaluation_free(*evaluation);
        *evaluation = NULL;
    }
    return status;
}
