/* Runs trials in turn, reads their figures, and checks their memory budgets and digests. */
#include "bench.h"

#include <inttypes.h>
#include <jansson.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SECONDS, RATE, WALL, DEVICE_BYTES, FIGURES };
enum { SHOWN_OUTPUT = 1000 };
#define NO_LOSS 0.9 /* as far as a ratio can be trusted */

typedef struct measurements {
    double figures[FIGURES][MAX_REPEATS];
} measurements;

trial *add_trial(bench *run, const char *name_format, ...) {
    if (run->trial_count == MAX_TRIALS)
        die("a group can hold at most %d commands; give fewer peers", MAX_TRIALS);
    trial *item = &run->trials[run->trial_count++];
    *item = (trial){.threads = run->settings.threads,
                    .kind = "",
                    .digest_key = "digest",
                    .goal_over_baseline = NO_LOSS,
                    .seconds = NAN,
                    .rate = NAN};
    va_list arguments;
    va_start(arguments, name_format);
    vsnprintf(item->name, sizeof item->name, name_format, arguments);
    va_end(arguments);
    return item;
}

static void format_command(trial *item, const char *format, va_list arguments) {
    int length = vsnprintf(item->command, sizeof item->command, format, arguments);
    if (length < 0 || (size_t)length >= sizeof item->command)
        die("the command for '%s' is too long; put it in a script", item->name);
}

void set_command(trial *item, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_command(item, format, arguments);
    va_end(arguments);
}

void clear_trials(bench *run) {
    run->trial_count = 0;
}

static const char *in_folder(const bench *run, const char *name, char *path) {
    if (name[0] == '/')
        return name;
    snprintf(path, PATH_MAX, "%s/%s", run->settings.folder, name);
    return path;
}

static void export_count(const char *name, uint64_t value) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, value);
    if (setenv(name, text, 1) != 0)
        die("out of memory");
}

void export_dataset(const bench *run, const char *name) {
    char path[PATH_MAX];
    if (setenv("DATASET", in_folder(run, name, path), 1) != 0)
        die("out of memory");
}

static cost run_once(const bench *run, const trial *item, char **output) {
    char path[PATH_MAX];
    export_count("NODES", run->settings.nodes);
    export_count("THREADS", item->threads);
    export_count("WALKS", item->walks);
    export_count("LENGTH", item->length);
    if (item->dataset)
        export_dataset(run, item->dataset);
    if (item->warm)
        set_cached(in_folder(run, item->warm, path), true);
    if (item->cold)
        set_cached(in_folder(run, item->cold, path), false);
    return run_command(item->command, item->limit, output);
}

static const char *tail_of(const char *output) {
    return output + strlen(output) - hw_min(strlen(output), SHOWN_OUTPUT);
}

void ensure_file(const bench *run, const char *name, const char *format, ...) {
    char path[PATH_MAX], *output = NULL;
    if (access(in_folder(run, name, path), F_OK) == 0)
        return;
    trial maker = {.threads = run->settings.threads};
    va_list arguments;
    va_start(arguments, format);
    format_command(&maker, format, arguments);
    va_end(arguments);
    if (run_once(run, &maker, &output).outcome != MEASURED)
        die("cannot make %s:\n%s", path, tail_of(output));
    free(output);
}

json_t *load_kept(const bench *run, const trial *item, const char *kept) {
    char path[PATH_MAX];
    return item->cost.outcome == MEASURED ? json_load_file(in_folder(run, kept, path), 0, NULL)
                                          : NULL;
}

double number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* The number after the first `marker`, or NaN. */
static double number_after(const char *output, const char *marker) {
    const char *found = strstr(output, marker);
    if (!found)
        return NAN;
    char *end = NULL;
    double value = strtod(found + strlen(marker), &end);
    return end > found + strlen(marker) ? value : NAN;
}

/* Returns the work done, and notes the command's strategy and digest, if it has them. */
static double read_json(trial *item, const char *output) {
    json_t *json = json_loads(output, JSON_DISABLE_EOF_CHECK, NULL);
    const char *strategy = json_string_value(json_object_get(json, "strategy"));
    const char *digest = json_string_value(json_object_get(json, item->digest_key));
    snprintf(item->strategy, sizeof item->strategy, "%s", strategy ? strategy : "");
    snprintf(item->digest, sizeof item->digest, "%s", digest ? digest : "");
    double work = item->work_key ? number_at(json, item->work_key) : item->work;
    json_decref(json);
    return work;
}

/* A command that `may_fail` is then skipped: an older build lacks some commands and flags. */
static void measure_once(bench *run, trial *item, measurements *taken, size_t round,
                         bool may_fail) {
    if (round > 0 && item->cost.outcome != MEASURED)
        return;
    char *output = NULL;
    cost spent = run_once(run, item, &output);
    double seconds = item->marker ? number_after(output, item->marker) : spent.wall;
    if (item->subtract_loading)
        seconds -= number_after(output, "\"load_seconds\":");
    double work = read_json(item, output);
    bool unreadable = spent.outcome == MEASURED && (isnan(seconds) || isnan(work));
    if (may_fail && (unreadable || spent.outcome == FAILED)) {
        spent.outcome = SKIPPED;
    } else if (unreadable || spent.outcome == FAILED) {
        fprintf(stderr, "hopwalk-bench: '%s' %s:\n%s\n%s\n", item->name,
                unreadable ? "did not print its figures" : "failed", item->command,
                tail_of(output));
        spent.outcome = FAILED;
        run->failed = true;
    }
    free(output);
    item->cost.outcome = spent.outcome;
    item->cost.stderr_bytes = spent.stderr_bytes;
    item->cost.peak_bytes = fmax(item->cost.peak_bytes, spent.peak_bytes);
    taken->figures[SECONDS][round] = seconds;
    taken->figures[RATE][round] = work / seconds;
    taken->figures[WALL][round] = spent.wall;
    taken->figures[DEVICE_BYTES][round] = spent.device_bytes;
}

static int compare_reals(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_reals);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static void sum_up(trial *item, measurements *taken, size_t rounds) {
    if (item->cost.outcome == MEASURED) {
        item->seconds = median(taken->figures[SECONDS], rounds);
        item->rate = median(taken->figures[RATE], rounds);
        item->cost.wall = median(taken->figures[WALL], rounds);
        item->cost.device_bytes = median(taken->figures[DEVICE_BYTES], rounds);
    }
    print_trial(item);
}

static void check_digest(bench *run, const trial *item, const trial *other) {
    if (item->digest[0] && other->digest[0] && other->walks == item->walks &&
        other->length == item->length && strcmp(other->kind, item->kind) == 0 &&
        strcmp(other->digest, item->digest) != 0) {
        printf("  BROKEN: its %s is not that of '%s'\n", item->digest_key, other->name);
        run->failed = true;
    }
}

/* A fast run counts for nothing if it broke the memory bound or gave another result. */
static void check_budget_and_digest(bench *run, const trial *item) {
    if (item->budget != 0 && item->cost.peak_bytes > (double)item->budget) {
        printf("  BROKEN: its peak resident size is over its budget\n");
        run->failed = true;
    }
    for (const trial *other = run->trials; other < item; other++)
        check_digest(run, item, other);
    check_digest(run, item, baseline_of(run, item));
}

const trial *baseline_of(const bench *run, const trial *item) {
    return &run->baselines[item - run->trials];
}

/* Leaves the command empty if the baseline is not to run it. */
static void set_up_baseline(const bench *run, const trial *ours, trial *theirs) {
    *theirs = *ours;
    theirs->command[0] = '\0';
    snprintf(theirs->name, sizeof theirs->name, "baseline: %.69s", ours->name);
    if (run->settings.baseline && !ours->no_baseline && strstr(ours->command, "$HOPWALK"))
        set_command(theirs, "HOPWALK=$BASELINE; %s", ours->command);
}

void measure(bench *run) {
    measurements taken[MAX_TRIALS] = {0}, taken_by_baseline[MAX_TRIALS] = {0};
    size_t first = 0, rounds = run->settings.repeats;
    while (first < run->trial_count && run->trials[first].cost.outcome != PENDING)
        first++;
    for (size_t round = 0; round < rounds; round++) {
        for (size_t i = first; i < run->trial_count; i++) {
            trial *item = &run->trials[i], *baseline = &run->baselines[i];
            if (round == 0)
                set_up_baseline(run, item, baseline);
            /* The baseline goes first, so that the files that remain are this build's. */
            if (baseline->command[0])
                measure_once(run, baseline, &taken_by_baseline[i], round, true);
            measure_once(run, item, &taken[i], round, false);
            if (round + 1 < rounds)
                continue;
            if (baseline->command[0])
                sum_up(baseline, &taken_by_baseline[i], rounds);
            sum_up(item, &taken[i], rounds);
            print_figure(item->rate / baseline->rate, "at least", item->goal_over_baseline,
                         "times the baseline's speed");
            check_budget_and_digest(run, item);
        }
    }
}
