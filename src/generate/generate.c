/* hw_generate: checks the options, finds the model, and has it write its file or its directory. */
#include "base/memory.h"
#include "base/number.h"
#include "generate/models.h"
#include "output/result.h"
#include "output/staging.h"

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

typedef struct generator {
    hw_context *context;
    hw_generate_options options;
    const hw_model *model;
    char origin[160]; /* says that the data is generated, and how */
    hw_result *result;
    uint64_t rows, bytes;
    double start;
} generator;

static bool writes_directory(const hw_model *model) {
    return model->files[0].name != NULL;
}

static size_t file_count(const hw_model *model) {
    size_t count = 0;
    while (count < HW_MODEL_MAX_FILES && model->files[count].write)
        count++;
    return count;
}

/* For a model that writes one file. Like check_scale, it also fills in `origin`. */
static hw_status check_size(generator *self) {
    const hw_generate_options *options = &self->options;
    if (options->scale != 0)
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "%s takes --nodes and --edges-per-node, not --scale", options->model);
    if (options->nodes == 0 || options->edges_per_node == 0)
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "%s needs --nodes and --edges-per-node, such as 100000 and 8",
                       options->model);
    if (options->nodes > MAX_NODES || options->edges_per_node > MAX_EDGES_PER_NODE)
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "--nodes can be at most 2^40, and --edges-per-node at most %d",
                       MAX_EDGES_PER_NODE);
    if (options->nodes <= options->edges_per_node)
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "--nodes (%" PRIu64 ") must be more than --edges-per-node (%" PRIu64 ")",
                       options->nodes, options->edges_per_node);
    (void)snprintf(self->origin, sizeof self->origin,
                   SIGNATURE "%s --nodes %" PRIu64 " --edges-per-node %" PRIu64 " --seed %" PRIu64,
                   options->model, options->nodes, options->edges_per_node, self->context->seed);
    return HW_OK;
}

static hw_status check_scale(generator *self) {
    hw_generate_options *options = &self->options;
    if (options->nodes != 0 || options->edges_per_node != 0)
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "%s takes --scale, not --nodes or --edges-per-node", options->model);
    if (options->scale == 0)
        options->scale = 1;
    if (!(options->scale > 0 && options->scale <= MAX_SCALE))
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "--scale must be above 0 and at most %d; 1 is the paper's size", MAX_SCALE);
    if (strcmp(options->output, "-") == 0)
        return hw_fail(self->context, HW_ERROR_USAGE,
                       "%s writes a directory, not standard output; name one with -o",
                       options->model);
    (void)snprintf(self->origin, sizeof self->origin, SIGNATURE "%s --scale %s --seed %" PRIu64,
                   options->model, hw_real(options->scale, 0).text, self->context->seed);
    return HW_OK;
}

static const hw_model *find_model(const char *name) {
    for (size_t i = 0; name && i < HW_COUNT(models); i++) {
        if (strcmp(name, models[i]->name) == 0)
            return models[i];
    }
    return NULL;
}

/* `path`, quoted if need be as one word for a shell. Free it with hw_free. */
static char *shell_word(hw_context *context, const char *path) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    const char *prefix = path[0] == '-' && path[1] != '\0' ? "./" : "";
    if (path[strspn(path, plain)] == '\0')
        return hw_format(context, "%s%s", prefix, path);
    char *word = hw_alloc(context, 4 * strlen(path) + 5, 1);
    if (!word)
        return NULL;
    char *at = stpcpy(stpcpy(word, "'"), prefix);
    for (; *path; path++) {
        if (*path == '\'')
            at = stpcpy(at, "'\\'");
        *at++ = *path;
    }
    *at = '\'';
    return word;
}

/* The command that converts the model's files at `path`. Free it with hw_free. */
static char *convert_command(const generator *self, const char *path) {
    char *word = shell_word(self->context, path);
    char *command =
        word ? hw_format(self->context, "hopwalk convert -o %s.hw", self->model->name) : NULL;
    for (size_t i = 0; command && i < file_count(self->model); i++) {
        const hw_model_file *file = &self->model->files[i];
        const char *slash = file->name && word[strlen(word) - 1] != '/' ? "/" : "";
        char *longer = hw_format(self->context, "%s %s%s%s%s", command, file->flags, word, slash,
                                 file->name ? file->name : "");
        hw_free(self->context, command);
        command = longer;
    }
    hw_free(self->context, word);
    return command;
}

/* Called before a file is published, so that nothing can fail after an old output is replaced. */
static void add_file_to_result(generator *self, const char *name, const hw_generated_file *out) {
    self->rows += out->rows;
    self->bytes += out->bytes;
    hw_result_add_text(self->result, name);
    hw_result_add_count(self->result, out->rows);
    hw_result_add_count(self->result, out->bytes);
    hw_result_set_count(self->result, "rows", self->rows);
    hw_result_set_count(self->result, "bytes", self->bytes);
    hw_result_set_real(self->result, "seconds", hw_now() - self->start);
}

static hw_status write_file(generator *self, const hw_model_file *file, const char *path) {
    hw_generated_file out = {.context = self->context,
                             .name = file->name ? file->name : "generating"};
    hw_status status = hw_output_open(self->context, path, &out.output);
    if (status == HW_OK && file->columns) {
        status = hw_output_print(out.output, "# %s\n# %s\n", self->origin, file->columns);
        out.bytes = strlen(self->origin) + strlen(file->columns) + strlen("# \n# \n");
    }
    if (status == HW_OK)
        status = file->write(&out, &self->options);
    add_file_to_result(self, file->name ? file->name : path, &out);
    return hw_output_close(out.output, status == HW_OK ? hw_check(self->context) : status);
}

static hw_status write_readme(const generator *self, const char *directory) {
    char *path = hw_format(self->context, "%s/" README, directory);
    char *command = path ? convert_command(self, ".") : NULL;
    hw_output *output = NULL;
    hw_status status =
        command ? hw_output_open(self->context, path, &output) : hw_failure(self->context);
    if (status == HW_OK)
        status = hw_output_print(output,
                                 "%s\n\nNothing here was observed. To make a dataset of it:\n\n"
                                 "    %s\n",
                                 self->origin, command);
    hw_free(self->context, command);
    hw_free(self->context, path);
    return hw_output_close(output, status);
}

static bool is_generated_name(const char *name) {
    for (size_t i = 0; i < HW_COUNT(models); i++) {
        for (size_t j = 0; writes_directory(models[i]) && j < file_count(models[i]); j++) {
            if (strcmp(name, models[i]->files[j].name) == 0)
                return true;
        }
    }
    return strcmp(name, README) == 0;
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

/* An hw_directory_recogniser. A directory to which anything was added must not be replaced. */
static bool is_generated_directory(int directory) {
    size_t count;
    return has_our_readme(directory) &&
           hw_directory_holds_only(directory, is_generated_name, &count);
}

static hw_status write_directory(generator *self) {
    hw_staging *staging = NULL;
    hw_status status =
        hw_staging_open(self->context, self->options.output, is_generated_directory, &staging);
    if (status == HW_OK)
        status = write_readme(self, hw_staging_path(staging));
    for (size_t i = 0; status == HW_OK && i < file_count(self->model); i++) {
        const hw_model_file *file = &self->model->files[i];
        char *path = hw_format(self->context, "%s/%s", hw_staging_path(staging), file->name);
        status = path ? write_file(self, file, path) : hw_failure(self->context);
        hw_free(self->context, path);
    }
    return hw_staging_close(staging, status);
}

static hw_status run(generator *self) {
    char *command = convert_command(self, self->options.output);
    if (!command)
        return hw_failure(self->context);
    hw_result_set_text(self->result, "model", self->model->name);
    hw_result_set_count(self->result, "seed", self->context->seed);
    hw_result_set_text(self->result, "convert", command);
    hw_free(self->context, command);
    HW_TRY(hw_check(self->context));
    return writes_directory(self->model)
               ? write_directory(self)
               : write_file(self, &self->model->files[0], self->options.output);
}

hw_status hw_generate(hw_context *context, const hw_generate_options *options, hw_result **result) {
    static const char *const columns[] = {"file", "rows", "bytes", NULL};
    hw_begin(context);
    if (result)
        *result = NULL;
    generator self = {.context = context, .start = hw_now()};
    HW_TRY(hw_options_copy(context, &self.options, sizeof self.options, options));
    self.model = find_model(self.options.model);
    if (!self.model)
        return hw_fail(
            context, HW_ERROR_USAGE,
            "there is no model '%s'; choose ba, rmat, barbell, amazon, mtime or checkins",
            self.options.model ? self.options.model : "");
    if (!self.options.output || self.options.output[0] == '\0')
        return hw_fail(context, HW_ERROR_USAGE, "name the output with -o");
    HW_TRY(writes_directory(self.model) ? check_scale(&self) : check_size(&self));
    self.result = hw_result_new(context, columns);
    return hw_result_finish(context, self.result, run(&self), result);
}
