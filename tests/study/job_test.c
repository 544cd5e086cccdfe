/* However a job is divided or interrupted, it ends in the same files. */
#include "support.h"

#include "base/context.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NODES = 300, RUNS = 25 };

/* A ring with chords, each node linked to one of a path of ten. */
static const char *build(sandbox *sandbox, const char *name, uint64_t stride) {
    const char *path = sandbox_path(sandbox, "%s", name);
    hw_builder *builder = NULL;
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, NULL, &builder));
    for (uint64_t node = 0; node < NODES; node++) {
        const uint64_t edges[] = {node, (node + 1) % NODES, node, node * node * stride % NODES};
        const uint64_t link[] = {node, node * node % 11 % 10};
        const uint64_t step[] = {node % 9, node % 9 + 1};
        assert_ok(sandbox->context, hw_builder_add_edges(builder, HW_LAYER_TARGET, edges, 2));
        assert_ok(sandbox->context, hw_builder_add_edges(builder, HW_LAYER_LINKS, link, 1));
        assert_ok(sandbox->context, hw_builder_add_edges(builder, HW_LAYER_AUX, step, 1));
    }
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    return path;
}

static hw_reproduce_options experiment(const char *dataset) {
    return (hw_reproduce_options){.size = sizeof(hw_reproduce_options),
                                  .experiment = "amazon",
                                  .dataset = dataset,
                                  .runs = RUNS,
                                  .budget = 100};
}

static hw_report_options into(sandbox *sandbox, const char *name, uint64_t part, uint64_t parts) {
    return (hw_report_options){.size = sizeof(hw_report_options),
                               .output = sandbox_path(sandbox, "%s", name),
                               .part = part,
                               .parts = parts};
}

static hw_status reproduce(sandbox *sandbox, const char *dataset, const char *name, uint64_t part,
                           uint64_t parts) {
    hw_reproduce_options options = experiment(dataset);
    hw_report_options report = into(sandbox, name, part, parts);
    return hw_reproduce(sandbox->context, &options, &report, NULL);
}

/* Each letter names a directory. */
static hw_status merge(sandbox *sandbox, const char *letters) {
    const char *parts[8];
    for (size_t i = 0; letters[i]; i++)
        parts[i] = sandbox_path(sandbox, "%c", letters[i]);
    hw_report_options report = into(sandbox, "merged", 0, 0);
    return hw_merge(sandbox->context, parts, strlen(letters), &report, NULL);
}

static bool exists(sandbox *sandbox, const char *name) {
    return access(sandbox_path(sandbox, "%s", name), F_OK) == 0;
}

static void assert_same_report(sandbox *sandbox, const char *name, const char *other) {
    glob_t files;
    assert_int_equal(glob(sandbox_path(sandbox, "%s/*", name), 0, NULL, &files), 0);
    assert_true(files.gl_pathc >= 14);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        char *expected = read_whole_file(files.gl_pathv[i], NULL);
        char *found = read_whole_file(
            sandbox_path(sandbox, "%s%s", other, strrchr(files.gl_pathv[i], '/')), NULL);
        assert_string_equal(found, expected);
        free(expected);
        free(found);
    }
    globfree(&files);
}

/* Flips a bit in the middle of the first file that matches. */
static void damage(sandbox *sandbox, const char *pattern) {
    glob_t files;
    assert_int_equal(glob(sandbox_path(sandbox, "%s", pattern), 0, NULL, &files), 0);
    size_t size = 0;
    char *bytes = read_whole_file(files.gl_pathv[0], &size);
    bytes[size / 2] ^= 1;
    sandbox_write(sandbox, files.gl_pathv[0] + strlen(sandbox->directory) + 1, bytes, size);
    free(bytes);
    globfree(&files);
}

static void parts_merge_to_the_whole_or_are_refused(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    const char *dataset = build(sandbox, "graph", 1);
    assert_ok(context, reproduce(sandbox, dataset, "w", 0, 0));
    assert_ok(context, reproduce(sandbox, dataset, "a", 1, 3));
    assert_ok(context, reproduce(sandbox, dataset, "b", 2, 3));
    assert_ok(context, reproduce(sandbox, dataset, "c", 3, 3));
    assert_ok(context, reproduce(sandbox, dataset, "h", 2, 2));
    assert_ok(context, reproduce(sandbox, build(sandbox, "other", 7), "d", 3, 3));
    hw_context_set_seed(context, 2);
    assert_ok(context, reproduce(sandbox, dataset, "s", 3, 3));

    assert_fails(context, merge(sandbox, "ac"), HW_ERROR_INPUT, "part 2 of 3 is missing");
    assert_fails(context, merge(sandbox, "b"), HW_ERROR_INPUT, "parts 1, 3 of 3 are missing");
    assert_fails(context, merge(sandbox, "abb"), HW_ERROR_INPUT, "part 2 of 3 is repeated");
    assert_fails(context, merge(sandbox, "abd"), HW_ERROR_INPUT, "differ in their dataset");
    assert_fails(context, merge(sandbox, "abs"), HW_ERROR_INPUT, "differ in their seed");
    assert_fails(context, merge(sandbox, "ah"), HW_ERROR_INPUT, "is one of 2");
    assert_fails(context, merge(sandbox, "abw"), HW_ERROR_INPUT, "a whole report");
    assert_fails(context, merge(sandbox, "abx"), HW_ERROR_INPUT, "not a finished part");
    assert_false(exists(sandbox, "merged"));

    assert_ok(context, merge(sandbox, "cab"));
    assert_fails(context, merge(sandbox, "abc"), HW_ERROR_EXISTS, "--force");
    hw_context_set_force(context, true);
    damage(sandbox, "c/*.sums");
    assert_fails(context, merge(sandbox, "abc"), HW_ERROR_CORRUPT, ".sums");
    damage(sandbox, "b/*.json");
    assert_fails(context, merge(sandbox, "abc"), HW_ERROR_CORRUPT, "is damaged");
    assert_same_report(sandbox, "w", "merged");
}

static bool stop_at_second_meeting(void *user) {
    return ++*(int *)user < 2;
}

static void an_interrupted_job_goes_on(void **state) {
    sandbox *sandbox = *state;
    hw_reproduce_options options = experiment(build(sandbox, "graph", 1));
    assert_ok(sandbox->context, reproduce(sandbox, options.dataset, "whole", 0, 0));

    int meetings = 0;
    hw_report_options report = into(sandbox, "report", 1, 1);
    report.meet = stop_at_second_meeting;
    report.user = &meetings;
    assert_fails(sandbox->context, hw_reproduce(sandbox->context, &options, &report, NULL),
                 HW_ERROR_CANCELLED, "stopped");
    assert_false(exists(sandbox, "report"));
    glob_t batches;
    assert_int_equal(glob(sandbox_path(sandbox, "report.partial/*.sums"), 0, NULL, &batches), 0);
    size_t kept = batches.gl_pathc - 2;
    assert_int_equal(unlink(batches.gl_pathv[0]), 0);
    globfree(&batches);
    damage(sandbox, "report.partial/*.sums");

    hw_result *result = NULL;
    report = into(sandbox, "report", 0, 0);
    assert_ok(sandbox->context, hw_reproduce(sandbox->context, &options, &report, &result));
    assert_true(kept > 0);
    assert_int_equal(hw_result_fact_count(result, "resumed_batches"), kept);
    hw_result_free(result);
    assert_same_report(sandbox, "whole", "report");
    assert_false(exists(sandbox, "report.partial"));
}

static void directories_of_others_are_left_alone(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    const char *dataset = build(sandbox, "graph", 1);
    hw_context_set_force(context, true);
    assert_int_equal(mkdir(sandbox_path(sandbox, "site"), 0777), 0);
    sandbox_write_text(sandbox, "site/index.html", "mine");
    assert_fails(context, reproduce(sandbox, dataset, "site", 0, 0), HW_ERROR_EXISTS, "--force");
    assert_fails(context, reproduce(sandbox, dataset, "graph", 0, 0), HW_ERROR_EXISTS, "--force");

    assert_int_equal(mkdir(sandbox_path(sandbox, "notes.partial"), 0777), 0);
    sandbox_write_text(sandbox, "notes.partial/draft", "mine");
    assert_fails(context, reproduce(sandbox, dataset, "notes", 0, 0), HW_ERROR_EXISTS, "not make");

    assert_ok(context, reproduce(sandbox, dataset, "part", 1, 9));
    assert_ok(context, reproduce(sandbox, dataset, "part", 2, 9));
    const char *inner = build(sandbox, "part/graph", 1);
    assert_fails(context, reproduce(sandbox, inner, "part", 1, 9), HW_ERROR_EXISTS, "--force");

    assert_true(exists(sandbox, "site/index.html") && exists(sandbox, "notes.partial/draft"));
    assert_true(exists(sandbox, "part/graph"));
    assert_false(exists(sandbox, "site.partial"));
}

typedef struct member {
    const char *dataset;
    hw_report_options report;
    hw_status status;
    bool has_result;
} member;

static bool wait_at_barrier(void *barrier) {
    pthread_barrier_wait(barrier);
    return true;
}

static void *work_in_team(void *argument) {
    member *self = argument;
    hw_context *context = hw_context_new();
    hw_reproduce_options options = experiment(self->dataset);
    hw_result *result = NULL;
    self->status = hw_reproduce(context, &options, &self->report, &result);
    self->has_result = result != NULL;
    hw_result_free(result);
    hw_context_free(context);
    return NULL;
}

static void a_team_writes_one_report(void **state) {
    enum { MEMBERS = 3 };
    sandbox *sandbox = *state;
    const char *dataset = build(sandbox, "graph", 1);
    assert_ok(sandbox->context, reproduce(sandbox, dataset, "whole", 0, 0));
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, MEMBERS);
    pthread_t threads[MEMBERS];
    member members[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++) {
        members[i] = (member){.dataset = dataset, .report = into(sandbox, "team", i + 1, MEMBERS)};
        members[i].report.meet = wait_at_barrier;
        members[i].report.user = &barrier;
        assert_int_equal(pthread_create(&threads[i], NULL, work_in_team, &members[i]), 0);
    }
    for (size_t i = 0; i < MEMBERS; i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(members[i].status, HW_OK);
        assert_int_equal(members[i].has_result, i == 0);
    }
    pthread_barrier_destroy(&barrier);
    assert_same_report(sandbox, "whole", "team");
}

static void meaningless_jobs_leave_nothing(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_reproduce_options options = experiment(build(sandbox, "graph", 1));
    hw_report_options report = into(sandbox, "report", 0, 0);
    assert_fails(context, reproduce(sandbox, options.dataset, "report", 4, 3), HW_ERROR_USAGE,
                 "no part 4 of 3");
    assert_fails(context, hw_reproduce(context, &options, NULL, NULL), HW_ERROR_USAGE, "-o DIR");
    options.experiment = "lbsn";
    assert_fails(context, hw_reproduce(context, &options, &report, NULL), HW_ERROR_UNSUPPORTED,
                 "coordinates");
    options.experiment = "orkut";
    assert_fails(context, hw_reproduce(context, &options, &report, NULL), HW_ERROR_USAGE,
                 "choose synthetic");
    assert_false(exists(sandbox, "report") || exists(sandbox, "report.partial"));
}

typedef struct progress_log {
    hw_context *context;
    uint64_t done, total, advances;
} progress_log;

static bool log_progress(void *user, const char *stage, uint64_t done, uint64_t total,
                         const char *unit) {
    progress_log *log = user;
    (void)stage;
    (void)unit;
    log->context->last_progress = -1; /* so that no report is skipped, however fast the job is */
    log->advances += done > log->done && done < total;
    log->done = done;
    log->total = total;
    return true;
}

static void progress_advances_within_a_batch(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_dataset_open(context, build(sandbox, "graph", 1), &dataset));
    hw_context_set_threads(context, 1);
    hw_context_set_force(context, true);
    const char *const methods[] = {"rw", "bridge"};
    const hw_evaluate_options jobs[] = {{.size = sizeof *jobs,
                                         .statistic = "mean-degree",
                                         .methods = methods,
                                         .method_count = 2,
                                         .budgets = (uint64_t[]){20000},
                                         .budget_count = 1,
                                         .runs = RUNS},
                                        {.size = sizeof *jobs,
                                         .statistic = "mean-degree",
                                         .methods = methods,
                                         .method_count = 2,
                                         .queries = (uint64_t[]){50},
                                         .query_count = 1,
                                         .runs = RUNS}};
    for (size_t i = 0; i < HW_COUNT(jobs); i++) {
        progress_log log = {.context = context};
        hw_context_set_progress(context, log_progress, &log);
        hw_report_options report = into(sandbox, "part", 1, 1);
        assert_ok(context, hw_report_evaluation(dataset, &jobs[i], &report, NULL));
        hw_context_set_progress(context, NULL, NULL);
        assert_true(log.advances >= 10);
        assert_in_range(log.done, log.total * 3 / 4, log.total);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(parts_merge_to_the_whole_or_are_refused),
                                       SANDBOX_TEST(an_interrupted_job_goes_on),
                                       SANDBOX_TEST(directories_of_others_are_left_alone),
                                       SANDBOX_TEST(progress_advances_within_a_batch),
                                       SANDBOX_TEST(a_team_writes_one_report),
                                       SANDBOX_TEST(meaningless_jobs_leave_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
