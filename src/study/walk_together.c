/* hw_walk_together: walks divided among a team of processes. Each process writes its piece of the
 * walks, and its result's facts, in a directory of the workspace, and the first process joins them.
 * Text, gzip members and zstd frames join by concatenation; NumPy arrays need one new header. */
#include "base/file.h"
#include "base/memory.h"
#include "base/random.h"
#include "output/atomic_file.h"
#include "output/npy.h"
#include "output/output.h"
#include "output/result.h"
#include "report/metadata.h"
#include "study/workspace.h"
#include "walks/cycle.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COPY_BYTES = 1 << 20 };

/* The team's value of these facts is the sum, or the maximum, of its processes' values. */
static const char *const summed_facts[] = {"walks", "steps", "bytes_read"};
static const char *const max_facts[] = {"seconds", "load_seconds"};

typedef struct team_walk {
    hw_context *context;
    hw_walk_options options;
    const char *extension; /* the output's, if it selects a format; otherwise "" */
    char *workspace;
    int lock;
    hw_atomic_file *output; /* NULL except in the first process */
} team_walk;

static const char *extension_of(const char *output) {
    static const char *const extensions[] = {".gz", ".zst", ".npy"};
    for (size_t i = 0; i < HW_COUNT(extensions); i++) {
        if (hw_has_ending(output, extensions[i]))
            return extensions[i];
    }
    return "";
}

static char *part_directory(const team_walk *team, uint64_t part) {
    return hw_format(team->context, "%s/%" PRIu64, team->workspace, part);
}

static char *part_file(const team_walk *team, uint64_t part) {
    return hw_format(team->context, "%s/%" PRIu64 "/walks%s", team->workspace, part,
                     team->extension);
}

static hw_status save_facts(hw_dataset *dataset, const hw_result *walked, const char *directory) {
    hw_context *context = dataset->context;
    json_t *metadata = hw_metadata_new(dataset);
    for (size_t i = 0; i < HW_COUNT(summed_facts); i++)
        (void)hw_metadata_set(
            context, metadata, summed_facts[i],
            json_integer((json_int_t)hw_result_fact_count(walked, summed_facts[i])));
    for (size_t i = 0; i < HW_COUNT(max_facts); i++)
        (void)hw_metadata_set(context, metadata, max_facts[i],
                              json_real(fmax(hw_result_fact_number(walked, max_facts[i]), 0)));
    (void)hw_metadata_set(context, metadata, "digest",
                          json_string(hw_result_fact_text(walked, "digest")));
    (void)hw_metadata_set(context, metadata, "fingerprint", json_string(dataset->fingerprint));
    hw_status status = hw_metadata_save(context, metadata, directory);
    json_decref(metadata);
    return status;
}

static hw_status walk_part(const team_walk *team, hw_dataset *dataset, hw_result **walked) {
    hw_walk_options options = team->options;
    char *directory = part_directory(team, options.part);
    char *file = part_file(team, options.part);
    hw_status status = directory && file ? HW_OK : hw_failure(team->context);
    if (status == HW_OK) {
        hw_workspace_remove(directory);
        if (mkdir(directory, 0777) != 0)
            status = hw_fail_errno(team->context, errno,
                                   "cannot make %s, which every process must share", directory);
    }
    options.output = options.output ? file : NULL;
    if (status == HW_OK)
        status = hw_walk(dataset, &options, walked);
    if (status == HW_OK)
        status = save_facts(dataset, *walked, directory);
    hw_free(team->context, file);
    hw_free(team->context, directory);
    return status;
}

/* Adds another process's facts to `total`. */
static hw_status add_facts(const team_walk *team, const hw_dataset *dataset, uint64_t part,
                           hw_result *total) {
    char *directory = part_directory(team, part);
    json_t *metadata = NULL;
    hw_status status = directory ? hw_metadata_load(team->context, directory, &metadata)
                                 : hw_failure(team->context);
    hw_free(team->context, directory);
    const char *digest = json_string_value(json_object_get(metadata, "digest"));
    const char *fingerprint = json_string_value(json_object_get(metadata, "fingerprint"));
    if (!digest || !fingerprint || strcmp(fingerprint, dataset->fingerprint) != 0)
        status = hw_fail(team->context, HW_ERROR_INPUT,
                         "part %" PRIu64 " of the team walked another dataset", part);
    if (status == HW_OK) {
        for (size_t i = 0; i < HW_COUNT(summed_facts); i++)
            hw_result_set_count(
                total, summed_facts[i],
                hw_result_fact_count(total, summed_facts[i]) +
                    (uint64_t)json_integer_value(json_object_get(metadata, summed_facts[i])));
        for (size_t i = 0; i < HW_COUNT(max_facts); i++)
            hw_result_set_real(total, max_facts[i],
                               fmax(hw_result_fact_number(total, max_facts[i]),
                                    json_number_value(json_object_get(metadata, max_facts[i]))));
        char sum[17];
        (void)snprintf(sum, sizeof sum, "%016llx",
                       strtoull(hw_result_fact_text(total, "digest"), NULL, 16) +
                           strtoull(digest, NULL, 16));
        hw_result_set_text(total, "digest", sum);
    }
    json_decref(metadata);
    return hw_check(team->context);
}

static bool is_npy(const team_walk *team) {
    return strcmp(team->extension, ".npy") == 0;
}

/* Appends a piece to the output, without its NumPy header if it has one. */
static hw_status copy_piece(const team_walk *team, uint64_t part, int file, const char *path,
                            char *buffer) {
    size_t got = 0;
    if (is_npy(team)) {
        HW_TRY(hw_read(team->context, file, path, buffer, HW_NPY_HEADER_BYTES, &got));
        if (got != HW_NPY_HEADER_BYTES || buffer[got - 1] != '\n')
            return hw_fail(team->context, HW_ERROR_CORRUPT, "a piece of the walks is damaged");
    }
    do {
        HW_TRY(hw_read(team->context, file, path, buffer, COPY_BYTES, &got));
        HW_TRY(hw_atomic_file_write(team->output, buffer, got));
        HW_TRY(hw_progress(team->context, "joining", part - 1, team->options.parts, "pieces"));
    } while (got == COPY_BYTES);
    return HW_OK;
}

static hw_status join_pieces(const team_walk *team, const hw_dataset *dataset, uint64_t walks) {
    if (is_npy(team)) {
        char header[HW_NPY_HEADER_BYTES];
        size_t item_size = hw_npy_node_size(hw_walk_node_count(dataset, &team->options));
        hw_npy_header(header, 'i', item_size, walks, team->options.length + 1);
        HW_TRY(hw_atomic_file_write(team->output, header, sizeof header));
    }
    char *buffer = hw_alloc(team->context, COPY_BYTES, 1);
    hw_status status = buffer ? HW_OK : hw_failure(team->context);
    for (uint64_t part = 1; part <= team->options.parts && status == HW_OK; part++) {
        char *path = part_file(team, part);
        int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
        if (file < 0) {
            status = hw_fail_errno(team->context, errno, "cannot open %s", path ? path : "a piece");
        } else {
            status = copy_piece(team, part, file, path, buffer);
            (void)close(file);
            (void)unlink(path);
        }
        hw_free(team->context, path);
    }
    hw_free(team->context, buffer);
    return status;
}

static hw_status prepare(team_walk *team, const hw_dataset *dataset) {
    hw_context *context = team->context;
    const hw_walk_options *options = &team->options;
    struct stat info;
    bool regular = options->output && strcmp(options->output, "-") != 0 &&
                   (stat(options->output, &info) != 0 || S_ISREG(info.st_mode));
    uint64_t job_hash =
        hw_mix(hw_mix(hw_mix(dataset->salt + context->seed) + options->walks) + options->length);
    team->extension = extension_of(options->output);
    team->workspace = hw_workspace_path(context, regular ? options->output : NULL, job_hash);
    if (!team->workspace || options->part > 1)
        return hw_check(context);
    if (options->output) {
        team->output = hw_alloc(context, 1, sizeof *team->output);
        if (!team->output)
            return hw_failure(context);
        HW_TRY(hw_atomic_file_open(context, options->output, team->output));
    }
    return hw_workspace_open(context, team->workspace, &team->lock);
}

static hw_status walk_together(team_walk *team, hw_dataset *dataset, hw_meet_callback meet,
                               void *user, hw_result **walked) {
    const hw_walk_options *options = &team->options;
    if (!meet || options->part == 0 || options->part > options->parts)
        return hw_fail(team->context, HW_ERROR_USAGE,
                       "a team needs a way to meet, and each process its part, counted from 1");
    HW_TRY(prepare(team, dataset));
    HW_TRY(hw_team_barrier(team->context, meet, user));
    HW_TRY(walk_part(team, dataset, walked));
    HW_TRY(hw_team_barrier(team->context, meet, user));
    if (options->part > 1)
        return HW_OK;
    for (uint64_t part = 2; part <= options->parts; part++)
        HW_TRY(add_facts(team, dataset, part, *walked));
    return team->output ? join_pieces(team, dataset, hw_result_fact_count(*walked, "walks"))
                        : HW_OK;
}

hw_status hw_walk_together(hw_dataset *dataset, const hw_walk_options *options,
                           hw_meet_callback meet, void *user, hw_result **result) {
    team_walk team = {.context = dataset->context, .lock = -1};
    hw_result *walked = NULL;
    hw_begin(team.context);
    if (result)
        *result = NULL;
    hw_status status = hw_options_copy(team.context, &team.options, sizeof team.options, options);
    if (status == HW_OK)
        status = walk_together(&team, dataset, meet, user, &walked);
    if (team.output)
        status = hw_atomic_file_close(team.output, status);
    hw_free(team.context, team.output);
    hw_workspace_close(team.workspace, team.lock, true, walked);
    hw_free(team.context, team.workspace);
    return hw_result_finish(team.context, walked, status, team.options.part == 1 ? result : NULL);
}
