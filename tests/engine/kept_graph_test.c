/* A dataset keeps the graph that a call has loaded: when it does, when it gives it up, and that the
 * walks are always those of point reads, which keep nothing. */
#include "base/memory.h"
#include "base/random.h"
#include "store/shards.h"
#include "support/test_network.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NODES = 60000, EDGES = 8 * NODES, FEW = 4, MANY = 2000, THREADS = 4 };

static hw_dataset *build(sandbox *sandbox) {
    static uint64_t ends[2 * EDGES];
    for (uint64_t i = 0; i < HW_COUNT(ends); i++)
        ends[i] = hw_mix(i) % NODES;
    return dataset_of_pairs(sandbox, NODES, ends, EDGES, NULL, 0);
}

typedef struct outcome {
    hw_status status;
    uint64_t digest, bytes_read;
    bool is_resident;
} outcome;

/* Asserts nothing, so that any thread or process may call it. */
static outcome walk(hw_dataset *dataset, uint64_t walks) {
    hw_walk_options options = {.size = sizeof options, .walks = walks, .length = 10};
    hw_result *result = NULL;
    outcome made = {.status = hw_walk(dataset, &options, &result)};
    if (made.status == HW_OK) {
        made.digest = strtoull(hw_result_fact_text(result, "digest"), NULL, 16);
        made.bytes_read = hw_result_fact_count(result, "bytes_read");
        made.is_resident = strcmp(hw_result_fact_text(result, "strategy"), "resident") == 0;
    }
    hw_result_free(result);
    return made;
}

static uint64_t true_digest(hw_dataset *dataset, uint64_t walks) {
    hw_context_set_strategy(dataset->context, HW_STRATEGY_POINTS);
    outcome made = walk(dataset, walks);
    assert_ok(dataset->context, made.status);
    assert_false(made.is_resident);
    hw_context_set_strategy(dataset->context, HW_STRATEGY_AUTO);
    return made.digest;
}

/* Returns the bytes that many walks read. */
static uint64_t walk_in_memory(hw_dataset *dataset) {
    outcome made = walk(dataset, MANY);
    assert_ok(dataset->context, made.status);
    assert_true(made.is_resident);
    assert_int_equal(made.digest, true_digest(dataset, MANY));
    return made.bytes_read;
}

static size_t kept_bytes(const hw_dataset *dataset) {
    return hw_keeper_trim(dataset->link.keeper, SIZE_MAX);
}

static void small_calls_load_the_graph_once_they_have_cost_as_much(void **state) {
    hw_dataset *dataset = build(*state);
    const uint64_t digest = true_digest(dataset, FEW);
    const uint64_t whole = hw_dataset_edges(dataset, HW_LAYER_TARGET)->pages * HW_PAGE;
    outcome made = walk(dataset, FEW);
    assert_true(!made.is_resident && made.bytes_read < whole / 4 && kept_bytes(dataset) == 0);
    for (int call = 0; call < 10 && !made.is_resident; call++)
        assert_int_equal((made = walk(dataset, FEW)).digest, digest);
    assert_true(made.is_resident && made.bytes_read == whole);
    made = walk(dataset, FEW);
    assert_true(made.is_resident && made.bytes_read == 0 && made.digest == digest);
    hw_dataset_free(dataset);
}

static void an_allocation_or_a_lower_budget_takes_the_room_back(void **state) {
    hw_dataset *dataset = build(*state);
    hw_context *context = dataset->context;
    assert_ok(context, hw_context_set_memory(context, 64 * HW_MIB));
    const size_t left = hw_memory_left(context);
    const uint64_t whole = walk_in_memory(dataset);
    assert_true(kept_bytes(dataset) > whole && hw_memory_left(context) == left);

    hw_free(context, hw_alloc(context, left - kept_bytes(dataset), 1));
    assert_int_equal(walk_in_memory(dataset), 0);
    void *all = hw_alloc(context, left, 1);
    assert_true(all && kept_bytes(dataset) < whole);
    hw_free(context, all);
    assert_int_equal(walk_in_memory(dataset), whole);

    void *most = hw_alloc(context, left - 32 * HW_MIB, 1);
    assert_true(most && kept_bytes(dataset) > whole);
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    assert_true(kept_bytes(dataset) < whole);
    hw_free(context, most);
    hw_dataset_free(dataset);
}

static void settings_may_change_between_calls(void **state) {
    hw_dataset *dataset = build(*state);
    const uint64_t whole = walk_in_memory(dataset);
    assert_ok(dataset->context, hw_context_set_threads(dataset->context, 3));
    assert_int_equal(walk_in_memory(dataset), 0);
    /* A mapping does not serve direct I/O, but a copy serves both kinds. */
    hw_context_set_io(dataset->context, HW_IO_DIRECT);
    assert_int_equal(walk_in_memory(dataset), whole);
    assert_int_equal(walk_in_memory(dataset), 0);
    hw_context_set_io(dataset->context, HW_IO_AUTO);
    assert_int_equal(walk_in_memory(dataset), 0);
    hw_dataset_free(dataset);
}

static double estimate(hw_dataset *dataset, hw_strategy strategy) {
    hw_estimate_options options = {
        .size = sizeof options, .statistic = "attr:age", .method = "bridge", .budget = 2000};
    hw_result *result;
    hw_context_set_strategy(dataset->context, strategy);
    assert_ok(dataset->context, hw_estimate(dataset, &options, &result));
    double value = hw_result_number(result, 0, "estimate");
    hw_result_free(result);
    return value;
}

static void other_views_are_made_from_kept_pages(void **state) {
    test_network *network = test_network_new(*state, false);
    const double expected = estimate(network->dataset, HW_STRATEGY_POINTS);
    hw_walk_options options = {.size = sizeof options, .length = 5, .undirected = true};
    hw_context_set_strategy(network->dataset->context, HW_STRATEGY_RESIDENT);
    assert_ok(network->dataset->context, hw_walk(network->dataset, &options, NULL));
    for (int call = 0; call < 2; call++)
        assert_true(estimate(network->dataset, HW_STRATEGY_RESIDENT) == expected);
    test_network_free(network);
}

static bool cancel(void *user, const char *stage, uint64_t done, uint64_t total, const char *unit) {
    (void)user, (void)done, (void)total, (void)unit;
    return strcmp(stage, "loading") != 0;
}

static void a_cancelled_load_keeps_nothing(void **state) {
    hw_dataset *dataset = build(*state);
    hw_context_set_progress(dataset->context, cancel, NULL);
    assert_int_equal(walk(dataset, MANY).status, HW_ERROR_CANCELLED);
    assert_int_equal(kept_bytes(dataset), 0);
    hw_context_set_progress(dataset->context, NULL, NULL);
    assert_true(walk_in_memory(dataset) > 0);
    hw_dataset_free(dataset);
}

/* Sets the time of the change, which a coarse clock might leave as it was. */
static void flip_a_byte(const hw_dataset *dataset, time_t when) {
    const hw_section *section = hw_dataset_edges(dataset, HW_LAYER_TARGET);
    int file = openat(dataset->directory, hw_shard_name_of(section, 0).text, O_RDWR | O_CLOEXEC);
    const off_t at = 300 * HW_PAGE + 100;
    uint8_t byte = 0;
    assert_int_equal(pread(file, &byte, 1, at), 1);
    byte ^= 1;
    assert_int_equal(pwrite(file, &byte, 1, at), 1);
    assert_int_equal(futimens(file, (struct timespec[]){{.tv_sec = when}, {.tv_sec = when}}), 0);
    assert_int_equal(close(file), 0);
}

static void a_file_that_has_changed_is_checked_again(void **state) {
    hw_dataset *dataset = build(*state);
    const uint64_t whole = walk_in_memory(dataset);
    flip_a_byte(dataset, 1);
    for (int call = 0; call < 2; call++)
        assert_int_equal(walk(dataset, MANY).status, HW_ERROR_CORRUPT);
    flip_a_byte(dataset, 2);
    assert_int_equal(walk_in_memory(dataset), whole);
    hw_dataset_free(dataset);
}

typedef struct caller {
    hw_context *context;
    hw_dataset *dataset;
    pthread_t thread;
    outcome made;
} caller;

static void *call_walk(void *opaque) {
    caller *self = opaque;
    self->made = walk(self->dataset, MANY);
    return NULL;
}

static void threads_share_one_load_which_outlives_its_dataset(void **state) {
    hw_dataset *dataset = build(*state);
    const uint64_t digest = true_digest(dataset, MANY);
    const uint64_t whole = hw_dataset_edges(dataset, HW_LAYER_TARGET)->pages * HW_PAGE;
    caller callers[THREADS];
    for (caller *each = callers; each < callers + THREADS; each++) {
        each->context = hw_context_new();
        assert_ok(each->context, hw_dataset_reopen(each->context, dataset, &each->dataset));
    }
    for (caller *each = callers; each < callers + THREADS; each++)
        assert_int_equal(pthread_create(&each->thread, NULL, call_walk, each), 0);
    uint64_t bytes_read = 0;
    for (caller *each = callers; each < callers + THREADS; each++) {
        assert_int_equal(pthread_join(each->thread, NULL), 0);
        assert_int_equal(each->made.digest, digest);
        bytes_read += each->made.bytes_read;
        hw_dataset_free(each->dataset);
        assert_int_equal(atomic_load(&each->context->memory_used), 0);
        hw_context_free(each->context);
    }
    assert_int_equal(bytes_read, whole);
    assert_int_equal(walk_in_memory(dataset), 0);
    hw_dataset_free(dataset);
}

static void a_forked_process_has_the_graph(void **state) {
    hw_dataset *dataset = build(*state);
    const uint64_t digest = true_digest(dataset, FEW);
    walk_in_memory(dataset);
    pid_t child = fork();
    if (child == 0) {
        outcome made = walk(dataset, FEW);
        _exit(made.digest == digest && made.bytes_read == 0 ? 0 : 1);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    hw_dataset_free(dataset);
}

static bool call_back(void *user, const char *stage, uint64_t done, uint64_t total,
                      const char *unit) {
    (void)stage, (void)done, (void)total, (void)unit;
    if (!((caller *)user)->made.is_resident)
        call_walk(user);
    return true;
}

static void a_load_does_not_wait_for_ever_for_one_that_waits_for_it(void **state) {
    hw_dataset *dataset = build(*state);
    caller inner = {.context = hw_context_new()};
    assert_ok(inner.context, hw_dataset_reopen(inner.context, dataset, &inner.dataset));
    hw_context_set_progress(dataset->context, call_back, &inner);
    walk_in_memory(dataset);
    assert_int_equal(inner.made.digest, true_digest(dataset, MANY));
    hw_dataset_free(inner.dataset);
    hw_context_free(inner.context);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(small_calls_load_the_graph_once_they_have_cost_as_much),
        SANDBOX_TEST(an_allocation_or_a_lower_budget_takes_the_room_back),
        SANDBOX_TEST(settings_may_change_between_calls),
        SANDBOX_TEST(other_views_are_made_from_kept_pages),
        SANDBOX_TEST(a_cancelled_load_keeps_nothing),
        SANDBOX_TEST(a_file_that_has_changed_is_checked_again),
        SANDBOX_TEST(threads_share_one_load_which_outlives_its_dataset),
        SANDBOX_TEST(a_forked_process_has_the_graph),
        SANDBOX_TEST(a_load_does_not_wait_for_ever_for_one_that_waits_for_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
