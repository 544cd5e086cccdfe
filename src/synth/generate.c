/* hw_generate: checks the request, and has a model write its file or its directory. */
#include "base/memory.h"
#include "base/number.h"
#include "output/result.h"
#include "output/staging.h"
#include "synth/models.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define README "README.txt"
#define SIGNATURE "Generated data: hopwalk generate "
#define MAX_NODES (UINT64_C(1) << 40)
enum { MAX_EDGES_PER_NODE = 100000, MAX_SCALE = 100 };

static const hw_model *const models[] = {&hw_ba_model,     &hw_rmat_model,  &hw_barbell_model,
                                         &hw_amazon_model, &hw_mtime_model, &hw_checkins_model};

typedef struct job {
    hw_context *context;
    hw_generate_options options;
    const hw_model *model;
    char origin[160]; /* says that the data is generated, and how */
    hw_result *result;
    uint64_t rows, bytes;
    double start;
} job;

static bool writes_directory(const hw_model *model) {
    return model->files[0].name != NULL;
}

static size_t file_count(const hw_model *model) {
    size_t count = 0;
    while (count < HW_MODEL_MAX_FILES && model->files[count].write)
        count++;
    return count;
}

static hw_status check_size(job *work) {
    const hw_generate_options *options = &work->options;
    if (options->scale != 0)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "%s takes --nodes and --edges-per-node, not --scale", options->model);
    if (options->nodes == 0 || options->edges_per_node == 0)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "%s needs --nodes and --edges-per-node, such as 100000 and 8",
                       options->model);
    if (options->nodes > MAX_NODES || options->edges_per_node > MAX_EDGES_PER_NODE)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "--nodes can be at most 2^40, and --edges-per-node at most %d",
                       MAX_EDGES_PER_NODE);
    if (options->nodes <= options->edges_per_node)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "--nodes (%" PRIu64 ") must be more than --edges-per-node (%" PRIu64 ")",
                       options->nodes, options->edges_per_node);
    (void)snprintf(work->origin, sizeof work->origin,
                   SIGNATURE "%s --nodes %" PRIu64 " --edges-per-node %" PRIu64 " --seed %" PRIu64,
                   options->model, options->nodes, options->edges_per_node, work->context->seed);
    return HW_OK;
}

static hw_status check_scale(job *work) {
    hw_generate_options *options = &work->options;
    if (options->nodes != 0 || options->edges_per_node != 0)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "%s takes --scale, not --nodes or --edges-per-node", options->model);
    if (options->scale == 0)
        options->scale = 1;
    if (!(options->scale > 0 && options->scale <= MAX_SCALE))
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "--scale must be above 0 and at most %d; 1 is the paper's size", MAX_SCALE);
    if (strcmp(options->output, "-") == 0)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "%s writes a directory, not standard output; name one with -o",
                       options->model);
    (void)snprintf(work->origin, sizeof work->origin, SIGNATURE "%s --scale %s --seed %" PRIu64,
                   options->model, hw_real(options->scale, 0).text, work->context->seed);
    return HW_OK;
}

static const hw_model *find_model(const char *name) {
    for (size_t i = 0; name && i < HW_COUNT(models); i++) {
        if (strcmp(name, models[i]->name) == 0)
            return models[i];
    }
    return NULL;
}

/* `path` as one word for a shell, to be given to hw_free. */
static char *shell_word(hw_context *context, const char *path) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    const char *lead = path[0] == '-' && path[1] != '\0' ? "./" : "";
    if (path[strspn(path, plain)] == '\0')
        return hw_format(context, "%s%s", lead, path);
    char *word = hw_alloc(context, 4 * strlen(path) + 5, 1);
    if (!word)
        return NULL;
    char *at = stpcpy(stpcpy(word, "'"), lead);
    for (; *path; path++) {
        if (*path == '\'')
            at = stpcpy(at, "'\\'");
        *at++ = *path;
    }
    *at = '\'';
    return word;
}

/* The command that converts the model's files at `path`, to be given to hw_free. */
static char *convert_command(const job *work, const char *path) {
    char *word = shell_word(work->context, path);
    char *command =
        word ? hw_format(work->context, "hopwalk convert -o %s.hw", work->model->name) : NULL;
    for (size_t i = 0; command && i < file_count(work->model); i++) {
        const hw_model_file *file = &work->model->files[i];
        const char *slash = file->name && word[strlen(word) - 1] != '/' ? "/" : "";
        char *longer = hw_format(work->context, "%s %s%s%s%s", command, file->flags, word, slash,
                                 file->name ? file->name : "");
        hw_free(work->context, command);
        command = longer;
    }
    hw_free(work->context, word);
    return command;
}

/* Done before a file is published, so that nothing can fail once an old output has been replaced.
 */
static void account_for(job *work, const char *name, const hw_generated_file *out) {
    work->rows += out->rows;
    work->bytes += out->bytes;
    hw_result_add_text(work->result, name);
    hw_result_add_count(work->result, out->rows);
    hw_result_add_count(work->result, out->bytes);
    hw_result_set_count(work->result, "rows", work->rows);
    hw_result_set_count(work->result, "bytes", work->bytes);
    hw_result_set_real(work->result, "seconds", hw_now() - work->start);
}

static hw_status write_file(job *work, const hw_model_file *file, const char *path) {
    hw_generated_file out = {.context = work->context,
                             .name = file->name ? file->name : "generating"};
    hw_status status = hw_output_open(work->context, path, &out.output);
    if (status == HW_OK && file->columns) {
        status = hw_output_print(out.output, "# %s\n# %s\n", work->origin, file->columns);
        out.bytes = strlen(work->origin) + strlen(file->columns) + strlen("# \n# \n");
    }
    if (status == HW_OK)
        status = file->write(&out, &work->options);
    account_for(work, file->name ? file->name : path, &out);
    return hw_output_close(out.output, status == HW_OK ? hw_check(work->context) : status);
}

static hw_status write_readme(const job *work, const char *directory) {
    char *path = hw_format(work->context, "%s/" README, directory);
    char *command = path ? convert_command(work, ".") : NULL;
    hw_output *output = NULL;
    hw_status status =
        command ? hw_output_open(work->context, path, &output) : hw_failure(work->context);
    if (status == HW_OK)
        status = hw_output_print(output,
                                 "%s\n\nNothing here was observed. To make a dataset of it:\n\n"
                                 "    %s\n",
                                 work->origin, command);
    hw_free(work->context, command);
    hw_free(work->context, path);
    return hw_output_close(output, status);
}

static bool is_generated_name(const char *name) {
    for (size_t i = 0; i < HW_COUNT(models); i++) {
        for (size_t j = 0; writes_directory(models[i]) && j < file_count(models[i]); j++) {
            if (strcmp(name, models[i]->files[j].name) == 0)
                return true;
        }
    }
    return strcmp(name, README) == 0 || strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

static bool has_our_readme(int directory) {
    char opening[sizeof SIGNATURE] = {0};
    int readme = openat(directory, README, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (readme < 0)
        return false;
    for (size_t used = 0; used < sizeof opening - 1;) {
        ssize_t got = read(readme, opening + used, sizeof opening - 1 - used);
        if (got > 0)
            used += (size_t)got;
        else if (got == 0 || errno != EINTR)
            break;
    }
    close(readme);
    return strcmp(opening, SIGNATURE) == 0;
}

/* A directory to which anything was added is no longer ours to remove. */
static bool is_generated_directory(int directory) {
    bool ours = has_our_readme(directory);
    int listed = openat(directory, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = listed < 0 ? NULL : fdopendir(listed);
    if (!listing) {
        if (listed >= 0)
            close(listed);
        return false;
    }
    for (const struct dirent *entry; ours && (entry = readdir(listing));)
        ours = is_generated_name(entry->d_name);
    closedir(listing);
    return ours;
}

static hw_status write_directory(job *work) {
    hw_staging *staging = NULL;
    hw_status status =
        hw_staging_open(work->context, work->options.output, is_generated_directory, &staging);
    if (status == HW_OK)
        status = write_readme(work, hw_staging_path(staging));
    for (size_t i = 0; status == HW_OK && i < file_count(work->model); i++) {
        const hw_model_file *file = &work->model->files[i];
        char *path = hw_format(work->context, "%s/%s", hw_staging_path(staging), file->name);
        status = path ? write_file(work, file, path) : hw_failure(work->context);
        hw_free(work->context, path);
    }
    return hw_staging_close(staging, status);
}

static hw_status run(job *work) {
    char *command = convert_command(work, work->options.output);
    if (!command)
        return hw_failure(work->context);
    hw_result_set_text(work->result, "model", work->model->name);
    hw_result_set_count(work->result, "seed", work->context->seed);
    hw_result_set_text(work->result, "convert", command);
    hw_free(work->context, command);
    HW_TRY(hw_check(work->context));
    return writes_directory(work->model)
               ? write_directory(work)
               : write_file(work, &work->model->files[0], work->options.output);
}

hw_status hw_generate(hw_context *context, const hw_generate_options *options, hw_result **result) {
    static const char *const columns[] = {"file", "rows", "bytes", NULL};
    hw_begin(context);
    if (result)
        *result = NULL;
    job work = {.context = context, .start = hw_now()};
    HW_TRY(hw_options_copy(context, &work.options, sizeof work.options, options));
    work.model = find_model(work.options.model);
    if (!work.model)
        return hw_fail(
            context, HW_ERROR_USAGE,
            "there is no model '%s'; choose ba, rmat, barbell, amazon, mtime or checkins",
            work.options.model ? work.options.model : "");
    if (!work.options.output || work.options.output[0] == '\0')
        return hw_fail(context, HW_ERROR_USAGE, "name the output with -o");
    HW_TRY(writes_directory(work.model) ? check_scale(&work) : check_size(&work));
    work.result = hw_result_new(context, columns);
    return hw_result_finish(context, work.result, run(&work), result);
}
