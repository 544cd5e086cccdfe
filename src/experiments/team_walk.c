/* Walks shared among a team. Each process leaves its walks and its facts in a directory of the
 * workspace, and the first joins them. Text, gzip members and zstd frames all join by
 * concatenation; NumPy arrays need one new header. */
#include "base/file.h"
#include "base/memory.h"
#include "base/random.h"
#include "experiments/record.h"
#include "experiments/workspace.h"
#include "output/atomic_file.h"
#include "output/output.h"
#include "output/result.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NPY_HEADER_BYTES = 128, COPY_BYTES = 1 << 20 };

static const char *const summed[] = {"walks", "steps", "bytes_read"};
static const char *const longest[] = {"seconds", "load_seconds"};

typedef struct team {
    hw_context *context;
    hw_walk_options options;
    const char *ending; /* of the output's name, where that selects a form */
    char *workspace;
    int lock;
    hw_atomic_file *sink; /* the output, in the first process */
} team;

static const char *ending_of(const char *output) {
    static const char *const endings[] = {".gz", ".zst", ".npy"};
    const char *dot = output ? strrchr(output, '.') : NULL;
    for (size_t i = 0; dot && i < HW_COUNT(endings); i++) {
        if (strcmp(dot, endings[i]) == 0)
            return endings[i];
    }
    return "";
}

static char *piece_directory(const team *work, uint64_t part) {
    return hw_format(work->context, "%s/%" PRIu64, work->workspace, part);
}

static char *piece_file(const team *work, uint64_t part) {
    return hw_format(work->context, "%s/%" PRIu64 "/walks%s", work->workspace, part, work->ending);
}

static hw_status save_facts(hw_dataset *dataset, const hw_result *walked, const char *directory) {
    hw_context *context = dataset->context;
    json_t *record = hw_record_new(dataset);
    for (size_t i = 0; i < HW_COUNT(summed); i++)
        (void)hw_record_set(context, record, summed[i],
                            json_integer((json_int_t)hw_result_fact_count(walked, summed[i])));
    for (size_t i = 0; i < HW_COUNT(longest); i++)
        (void)hw_record_set(context, record, longest[i],
                            json_real(fmax(hw_result_fact_number(walked, longest[i]), 0)));
    (void)hw_record_set(context, record, "digest",
                        json_string(hw_result_fact_text(walked, "digest")));
    (void)hw_record_set(context, record, "fingerprint", json_string(dataset->fingerprint));
    hw_status status = hw_record_save(context, record, directory);
    json_decref(record);
    return status;
}

static hw_status walk_piece(const team *work, hw_dataset *dataset, hw_result **walked) {
    hw_walk_options options = work->options;
    char *directory = piece_directory(work, options.part);
    char *file = piece_file(work, options.part);
    hw_status status = directory && file ? HW_OK : hw_failure(work->context);
    if (status == HW_OK) {
        hw_workspace_remove(directory);
        if (mkdir(directory, 0777) != 0)
            status = hw_fail_errno(work->context, errno,
                                   "cannot make %s, which every process must share", directory);
    }
    options.output = options.output ? file : NULL;
    if (status == HW_OK)
        status = hw_walk(dataset, &options, walked);
    if (status == HW_OK)
        status = save_facts(dataset, *walked, directory);
    hw_free(work->context, file);
    hw_free(work->context, directory);
    return status;
}

/* Adds another process's facts to `total`. */
static hw_status add_facts(const team *work, const hw_dataset *dataset, uint64_t part,
                           hw_result *total) {
    char *directory = piece_directory(work, part);
    json_t *record = NULL;
    hw_status status =
        directory ? hw_record_load(work->context, directory, &record) : hw_failure(work->context);
    hw_free(work->context, directory);
    const char *digest = json_string_value(json_object_get(record, "digest"));
    const char *fingerprint = json_string_value(json_object_get(record, "fingerprint"));
    if (!digest || !fingerprint || strcmp(fingerprint, dataset->fingerprint) != 0)
        status = hw_fail(work->context, HW_ERROR_INPUT,
                         "part %" PRIu64 " of the team walked another dataset", part);
    if (status == HW_OK) {
        for (size_t i = 0; i < HW_COUNT(summed); i++)
            hw_result_set_count(
                total, summed[i],
                hw_result_fact_count(total, summed[i]) +
                    (uint64_t)json_integer_value(json_object_get(record, summed[i])));
        for (size_t i = 0; i < HW_COUNT(longest); i++)
            hw_result_set_real(total, longest[i],
                               fmax(hw_result_fact_number(total, longest[i]),
                                    json_number_value(json_object_get(record, longest[i]))));
        char sum[17];
        (void)snprintf(sum, sizeof sum, "%016llx",
                       strtoull(hw_result_fact_text(total, "digest"), NULL, 16) +
                           strtoull(digest, NULL, 16));
        hw_result_set_text(total, "digest", sum);
    }
    json_decref(record);
    return hw_check(work->context);
}

/* Turns the header of the first piece into that of the whole array. */
static hw_status rewrite_header(const team *work, char *header, uint64_t rows) {
    char *shape = memmem(header, NPY_HEADER_BYTES, "'shape': (", strlen("'shape': ("));
    if (!shape || header[NPY_HEADER_BYTES - 1] != '\n')
        return hw_fail(work->context, HW_ERROR_CORRUPT, "a piece of the walks is damaged");
    size_t room = (size_t)(header + NPY_HEADER_BYTES - 1 - shape);
    char text[NPY_HEADER_BYTES];
    int length = snprintf(text, sizeof text, "'shape': (%" PRIu64 ", %" PRIu64 "), }", rows,
                          work->options.length + 1);
    memset(shape, ' ', room);
    memcpy(shape, text, hw_min((size_t)length, room));
    return HW_OK;
}

static hw_status copy_piece(const team *work, uint64_t part, int file, const char *path,
                            char *buffer, uint64_t walks) {
    size_t got = 0;
    if (strcmp(work->ending, ".npy") == 0) {
        HW_TRY(hw_read(work->context, file, path, buffer, NPY_HEADER_BYTES, &got));
        HW_TRY(rewrite_header(work, buffer, walks));
        if (part == 1)
            HW_TRY(hw_atomic_file_write(work->sink, buffer, got));
    }
    do {
        HW_TRY(hw_read(work->context, file, path, buffer, COPY_BYTES, &got));
        HW_TRY(hw_atomic_file_write(work->sink, buffer, got));
        HW_TRY(hw_progress(work->context, "joining", part - 1, work->options.parts, "pieces"));
    } while (got == COPY_BYTES);
    return HW_OK;
}

static hw_status join_pieces(const team *work, uint64_t walks) {
    char *buffer = hw_alloc(work->context, COPY_BYTES, 1);
    hw_status status = buffer ? HW_OK : hw_failure(work->context);
    for (uint64_t part = 1; part <= work->options.parts && status == HW_OK; part++) {
        char *path = piece_file(work, part);
        int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
        if (file < 0) {
            status = hw_fail_errno(work->context, errno, "cannot open %s", path ? path : "a piece");
        } else {
            status = copy_piece(work, part, file, path, buffer, walks);
            (void)close(file);
            (void)unlink(path);
        }
        hw_free(work->context, path);
    }
    hw_free(work->context, buffer);
    return status;
}

static hw_status prepare(team *work, const hw_dataset *dataset) {
    hw_context *context = work->context;
    const hw_walk_options *options = &work->options;
    struct stat about;
    bool regular = options->output && strcmp(options->output, "-") != 0 &&
                   (stat(options->output, &about) != 0 || S_ISREG(about.st_mode));
    uint64_t identity =
        hw_mix(hw_mix(hw_mix(dataset->salt + context->seed) + options->walks) + options->length);
    work->ending = ending_of(options->output);
    work->workspace = hw_workspace_name(context, regular ? options->output : NULL, identity);
    if (!work->workspace || options->part > 1)
        return hw_check(context);
    if (options->output) {
        work->sink = hw_alloc(context, 1, sizeof *work->sink);
        if (!work->sink)
            return hw_failure(context);
        HW_TRY(hw_atomic_file_open(context, options->output, work->sink));
    }
    return hw_workspace_enter(context, work->workspace, &work->lock);
}

static hw_status walk_together(team *work, hw_dataset *dataset, hw_meet_callback meet, void *user,
                               hw_result **walked) {
    const hw_walk_options *options = &work->options;
    if (!meet || options->part == 0 || options->part > options->parts)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "a team needs a way to meet, and each process its part, counted from 1");
    HW_TRY(prepare(work, dataset));
    HW_TRY(hw_team_meet(work->context, meet, user));
    HW_TRY(walk_piece(work, dataset, walked));
    HW_TRY(hw_team_meet(work->context, meet, user));
    if (options->part > 1)
        return HW_OK;
    for (uint64_t part = 2; part <= options->parts; part++)
        HW_TRY(add_facts(work, dataset, part, *walked));
    return work->sink ? join_pieces(work, hw_result_fact_count(*walked, "walks")) : HW_OK;
}

hw_status hw_walk_together(hw_dataset *dataset, const hw_walk_options *options,
                           hw_meet_callback meet, void *user, hw_result **result) {
    team work = {.context = dataset->context, .lock = -1};
    hw_result *walked = NULL;
    hw_begin(work.context);
    if (result)
        *result = NULL;
    hw_status status = hw_options_copy(work.context, &work.options, sizeof work.options, options);
    if (status == HW_OK)
        status = walk_together(&work, dataset, meet, user, &walked);
    if (work.sink)
        status = hw_atomic_file_close(work.sink, status);
    hw_free(work.context, work.sink);
    hw_workspace_leave(work.workspace, work.lock, true);
    hw_free(work.context, work.workspace);
    return hw_result_finish(work.context, walked, status, work.options.part == 1 ? result : NULL);
}
