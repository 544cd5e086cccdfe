/* Contexts: settings, errors, progress, option structs and threads. */
#include "support.h"

#include "base/memory.h"
#include "base/threads.h"

#include <errno.h>
#include <sys/resource.h>

static void settings_are_checked(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    assert_fails(context, hw_context_set_memory(context, 32 * HW_MIB - 1), HW_ERROR_USAGE, "32M");
    assert_fails(context, hw_context_set_threads(context, 0), HW_ERROR_USAGE, "threads");
    assert_fails(context, hw_context_set_temp_dir(context, sandbox_write_text(sandbox, "file", "")),
                 HW_ERROR_IO, "Not a directory");
    assert_ok(context, hw_context_set_temp_dir(context, sandbox->directory));
    assert_string_equal(hw_context_error(context), "");
}

static void the_first_error_stays(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    assert_int_equal(hw_fail_errno(context, ENOSPC, "cannot write %s", "x"), HW_ERROR_IO);
    assert_fails(context, hw_fail(context, HW_ERROR_INPUT, "later"), HW_ERROR_IO,
                 "cannot write x: No space left on device; free some space");
    hw_begin(context);
    assert_ok(context, hw_check(context));
    hw_context_cancel(context);
    hw_begin(context);
    assert_int_equal(hw_check(context), HW_ERROR_CANCELLED);
}

static bool count_and_refuse(void *user, const char *stage, uint64_t done, uint64_t total,
                             const char *unit) {
    (void)stage, (void)unit;
    ++*(int *)user;
    return done < total;
}

static void progress_is_throttled_and_can_cancel(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    int calls = 0;
    hw_context_set_progress(context, count_and_refuse, &calls);
    hw_begin(context);
    for (uint64_t i = 0; i < 1000; i++)
        assert_ok(context, hw_progress(context, "counting", i, 1000, "items"));
    assert_in_range(calls, 1, 100);
    hw_begin(context);
    assert_int_equal(hw_progress(context, "counting", 1, 1, "items"), HW_ERROR_CANCELLED);
    hw_begin(context);
    assert_ok(context, hw_check(context));
}

static void options_may_be_older_or_newer(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    size_t ours[3];
    size_t theirs[4] = {2 * sizeof(size_t), 7, 8, 0};
    assert_ok(context, hw_options_copy(context, ours, sizeof ours, theirs));
    assert_memory_equal(ours, ((size_t[]){sizeof ours, 7, 0}), sizeof ours);
    theirs[0] = sizeof theirs;
    assert_ok(context, hw_options_copy(context, ours, sizeof ours, theirs));
    assert_int_equal(ours[2], 8);
    theirs[3] = 1;
    assert_fails(context, hw_options_copy(context, ours, sizeof ours, theirs), HW_ERROR_USAGE,
                 "later release");
    hw_begin(context);
    theirs[0] = 0;
    assert_fails(context, hw_options_copy(context, ours, sizeof ours, theirs), HW_ERROR_USAGE,
                 "sizeof");
}

static void the_default_budget_respects_a_resource_limit(void **state) {
    (void)state;
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_DATA, &before), 0);
    struct rlimit tight = {100 * HW_MIB, before.rlim_max};
    assert_int_equal(setrlimit(RLIMIT_DATA, &tight), 0);
    uint64_t usable = hw_machine_memory();
    assert_int_equal(setrlimit(RLIMIT_DATA, &before), 0);
    assert_int_equal(usable, 100 * HW_MIB);
}

enum { WORKERS = 5 };

typedef struct barrier_test {
    hw_context *context;
    pthread_barrier_t barrier;
    int visits[WORKERS];
} barrier_test;

/* One worker fails without a message, and the others go on until they are told. */
static hw_status wait_then_fail_one(void *shared, unsigned worker) {
    barrier_test *test = shared;
    test->visits[worker]++;
    pthread_barrier_wait(&test->barrier);
    if (worker == 3)
        return HW_ERROR_CORRUPT;
    while (hw_progress(test->context, "waiting", 0, 0, "") == HW_OK)
        sched_yield();
    return HW_OK;
}

static void workers_run_together_and_one_failure_stops_all(void **state) {
    barrier_test test = {.context = ((sandbox *)*state)->context};
    assert_int_equal(pthread_barrier_init(&test.barrier, NULL, WORKERS), 0);
    assert_int_equal(hw_parallel(test.context, WORKERS, wait_then_fail_one, &test),
                     HW_ERROR_CORRUPT);
    pthread_barrier_destroy(&test.barrier);
    assert_memory_equal(test.visits, ((int[]){1, 1, 1, 1, 1}), sizeof test.visits);
}

static void workers_are_bounded_by_memory(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    assert_ok(context, hw_context_set_threads(context, 1000));
    assert_int_equal(hw_worker_count(context, 0), 16);
    assert_int_equal(hw_worker_count(context, 10 * HW_MIB), 2);
    assert_int_equal(hw_worker_count(context, 100 * HW_MIB), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(settings_are_checked),
        SANDBOX_TEST(the_first_error_stays),
        SANDBOX_TEST(progress_is_throttled_and_can_cancel),
        SANDBOX_TEST(options_may_be_older_or_newer),
        SANDBOX_TEST(the_default_budget_respects_a_resource_limit),
        SANDBOX_TEST(workers_run_together_and_one_failure_stops_all),
        SANDBOX_TEST(workers_are_bounded_by_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
