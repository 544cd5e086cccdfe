/* An evaluation as a file: its head, its arrays as they lie in memory, and an XXH3 checksum of each
 * in turn, seeded with the one before. */
#include "stats/ledger.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define MAGIC "hopwalk-partial"
#define VERSION 1
#define ARRAYS 5

struct span {
    void *data;
    size_t size;
};

static void list_arrays(const hw_evaluation *evaluation, struct span spans[ARRAYS]) {
    const hw_ledger_terms *terms = &evaluation->head.terms;
    spans[0] = (struct span){evaluation->settings, terms->settings * sizeof(hw_ledger_setting)};
    spans[1] = (struct span){evaluation->keys, terms->keys * sizeof(hw_ledger_key)};
    spans[2] = (struct span){evaluation->text, terms->text_size};
    spans[3] = (struct span){evaluation->costs, terms->settings * sizeof(hw_ledger_cost)};
    spans[4] =
        (struct span){evaluation->cells, terms->settings * terms->keys * sizeof(hw_ledger_cell)};
}

static uint64_t checksum(const hw_ledger_head *head, const struct span spans[ARRAYS]) {
    uint64_t hash = XXH3_64bits(head, sizeof *head);
    for (size_t i = 0; i < ARRAYS; i++)
        hash = XXH3_64bits_withSeed(spans[i].data, spans[i].size, hash);
    return hash;
}

hw_status hw_evaluation_save(const hw_evaluation *evaluation, hw_output *output) {
    hw_ledger_head head = evaluation->head;
    memcpy(head.magic, MAGIC, sizeof head.magic);
    head.version = VERSION;
    struct span spans[ARRAYS];
    list_arrays(evaluation, spans);
    HW_TRY(hw_output_write(output, &head, sizeof head));
    for (size_t i = 0; i < ARRAYS; i++)
        HW_TRY(hw_output_write(output, spans[i].data, spans[i].size));
    uint64_t hash = checksum(&head, spans);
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

/* Also bounds every count by the file's size, before anything is allocated. */
static bool head_is_sound(const hw_evaluation *evaluation, uint64_t file_size) {
    const hw_ledger_head *head = &evaluation->head;
    const hw_ledger_terms *terms = &head->terms;
    if (terms->settings == 0 || terms->keys == 0 || terms->text_size == 0 ||
        terms->text_size > file_size ||
        terms->keys > file_size / sizeof(hw_ledger_cell) / terms->settings)
        return false;
    struct span spans[ARRAYS];
    list_arrays(evaluation, spans);
    uint64_t size = sizeof *head + sizeof(uint64_t);
    for (size_t i = 0; i < ARRAYS; i++)
        size += spans[i].size;
    return size == file_size && terms->runs > 0 && head->count <= terms->runs &&
           head->first <= terms->runs - head->count &&
           terms->fingerprint[sizeof terms->fingerprint - 1] == '\0';
}

static bool offsets_are_sound(const hw_evaluation *evaluation) {
    const hw_ledger_terms *terms = &evaluation->head.terms;
    uint64_t size = terms->text_size;
    bool sound = evaluation->text[size - 1] == '\0' && terms->statistic < size;
    for (uint64_t i = 0; i < terms->settings; i++)
        sound &= evaluation->settings[i].method < size && evaluation->settings[i].linked <= 1;
    for (uint64_t i = 0; i < terms->keys; i++) {
        const hw_ledger_key *key = &evaluation->keys[i];
        sound &= key->statistic < size && (key->text < size || key->text == HW_NO_TEXT);
    }
    return sound;
}

static hw_status read_head(hw_evaluation *evaluation, int file, const char *path) {
    hw_context *context = evaluation->context;
    struct stat status;
    if (fstat(file, &status) != 0)
        return hw_fail_errno(context, errno, "cannot read %s", path);
    HW_TRY(read_exactly(context, file, path, &evaluation->head, sizeof evaluation->head));
    if (memcmp(evaluation->head.magic, MAGIC, sizeof evaluation->head.magic) != 0)
        return hw_fail(context, HW_ERROR_CORRUPT,
                       "%s is not a part of an evaluation, or is damaged", path);
    if (evaluation->head.version != VERSION)
        return hw_fail(context, HW_ERROR_TOO_NEW,
                       "%s is damaged, or was written by another release of hopwalk; run that "
                       "part again",
                       path);
    return head_is_sound(evaluation, (uint64_t)status.st_size) ? HW_OK : damaged(context, path);
}

static hw_status read_all(hw_evaluation *evaluation, int file, const char *path) {
    hw_context *context = evaluation->context;
    const hw_ledger_terms *terms = &evaluation->head.terms;
    HW_TRY(read_head(evaluation, file, path));
    HW_TRY(hw_ledger_make_sums(evaluation));
    evaluation->settings = hw_alloc(context, terms->settings, sizeof(hw_ledger_setting));
    evaluation->keys = hw_alloc(context, terms->keys, sizeof(hw_ledger_key));
    evaluation->text = hw_alloc(context, terms->text_size, 1);
    if (!evaluation->settings || !evaluation->keys || !evaluation->text)
        return HW_ERROR_MEMORY;
    struct span spans[ARRAYS];
    list_arrays(evaluation, spans);
    for (size_t i = 0; i < ARRAYS; i++)
        HW_TRY(read_exactly(context, file, path, spans[i].data, spans[i].size));
    uint64_t hash = 0;
    HW_TRY(read_exactly(context, file, path, &hash, sizeof hash));
    if (hash != checksum(&evaluation->head, spans) || !offsets_are_sound(evaluation))
        return damaged(context, path);
    return HW_OK;
}

hw_status hw_evaluation_load(hw_context *context, const char *path, hw_evaluation **evaluation) {
    *evaluation = NULL;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot open %s", path);
    hw_status status = hw_ledger_new(context, evaluation);
    if (status == HW_OK)
        status = read_all(*evaluation, file, path);
    close(file);
    if (status != HW_OK) {
        hw_evaluation_free(*evaluation);
        *evaluation = NULL;
    }
    return status;
}
