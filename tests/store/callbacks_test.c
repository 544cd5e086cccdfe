/* What a callback may do: look up what is not there, and use the stack that hopwalk.h promises. */
#include "base/context.h"
#include "support/support.h"

#include <string.h>

typedef struct caller {
    hw_context *context;
    hw_dataset *dataset;
    atomic_uint calls, wrong_answers;
} caller;

static caller open_ring(sandbox *sandbox) {
    enum { NODES = 5000 };
    caller self = {.context = sandbox->context};
    const char *path = sandbox_path(sandbox, "ring");
    hw_builder *builder;
    assert_ok(self.context, hw_context_set_threads(self.context, 4));
    assert_ok(self.context, hw_builder_new(self.context, path, NULL, &builder));
    for (uint64_t node = 0; node < NODES; node++)
        assert_ok(self.context, hw_builder_add_edges(builder, HW_LAYER_TARGET,
                                                     (uint64_t[]){node, (node + 1) % NODES}, 1));
    assert_ok(self.context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(self.context, hw_dataset_open(self.context, path, &self.dataset));
    return self;
}

/* Finds a node, and then misses in each way. */
static bool look_up(caller *self) {
    uint64_t node, degree;
    const char *id;
    hw_dataset *dataset = self->dataset;
    self->calls++;
    self->wrong_answers +=
        hw_dataset_find(dataset, HW_LAYER_TARGET, "7", &node) != HW_OK ||
        *hw_context_error(self->context) ||
        hw_dataset_id(dataset, HW_LAYER_TARGET, UINT64_MAX, &id) != HW_ERROR_USAGE ||
        hw_dataset_id(dataset, HW_LAYER_LINKS, 0, &id) != HW_ERROR_USAGE ||
        hw_dataset_neighbours(dataset, (hw_adjacency)99, 0, 0, NULL, 0, &degree) !=
            HW_ERROR_USAGE ||
        hw_dataset_find(dataset, HW_LAYER_TARGET, "nobody", &node) != HW_ERROR_NOT_FOUND ||
        !strstr(hw_context_error(self->context), "nobody");
    return true;
}

static bool on_walk(void *user, uint64_t walk, uint64_t step, const uint64_t *nodes, size_t count) {
    (void)walk, (void)step, (void)nodes, (void)count;
    return look_up(user);
}

static bool on_sample(void *user, uint64_t chain, uint64_t node, double weight) {
    (void)chain, (void)node, (void)weight;
    return look_up(user);
}

static bool on_progress(void *user, const char *stage, uint64_t done, uint64_t total,
                        const char *unit) {
    (void)stage, (void)done, (void)total, (void)unit;
    return look_up(user);
}

static bool on_meeting(void *user) {
    return look_up(user);
}

static void check_job(caller *self, hw_status status) {
    assert_ok(self->context, status);
    assert_string_equal(hw_context_error(self->context), "");
    assert_true(atomic_exchange(&self->calls, 0) > 0);
    assert_int_equal(self->wrong_answers, 0);
}

static void a_missed_look_up_ends_no_job(void **state) {
    caller self = open_ring(*state);
    hw_walk_options walk = {
        .size = sizeof walk, .walks = 3000, .length = 20, .callback = on_walk, .user = &self};
    check_job(&self, hw_walk(self.dataset, &walk, NULL));
    hw_estimate_options estimate = {.size = sizeof estimate,
                                    .statistic = "mean-degree",
                                    .budget = 5000,
                                    .callback = on_sample,
                                    .user = &self};
    check_job(&self, hw_estimate(self.dataset, &estimate, NULL));
    walk.callback = NULL;
    walk.output = sandbox_path(*state, "walks");
    walk.part = walk.parts = 1;
    check_job(&self, hw_walk_together(self.dataset, &walk, on_meeting, &self, NULL));
    walk.output = NULL;
    hw_context_set_progress(self.context, on_progress, &self);
    check_job(&self, hw_walk(self.dataset, &walk, NULL));
    hw_dataset_free(self.dataset);
}

static void a_look_up_keeps_another_worker_s_error(void **state) {
    caller self = open_ring(*state);
    hw_context_set_progress(self.context, on_progress, &self);
    hw_begin(self.context);
    hw_fail(self.context, HW_ERROR_IO, "the disk failed");
    assert_fails(self.context, hw_progress(self.context, "walking", 0, 0, "steps"), HW_ERROR_IO,
                 "the disk failed");
    assert_int_equal(self.calls, 1);
    hw_dataset_free(self.dataset);
}

static bool use_the_stack(void *user, unsigned thread, uint64_t node, double *value) {
    (void)user, (void)thread, (void)node;
    volatile char room[256 * HW_KIB];
    for (size_t at = sizeof room; at > 0; at -= 4 * HW_KIB)
        room[at - 1] = 1;
    *value = room[sizeof room - 1];
    return true;
}

static void a_callback_has_its_stack(void **state) {
    caller self = open_ring(*state);
    hw_estimate_options options = {
        .size = sizeof options, .budget = 40000, .chains = 64, .function = use_the_stack};
    hw_result *result;
    assert_ok(self.context, hw_estimate(self.dataset, &options, &result));
    assert_near(hw_result_number(result, 0, "estimate"), 1, 1e-9);
    hw_result_free(result);
    hw_dataset_free(self.dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(a_missed_look_up_ends_no_job),
        SANDBOX_TEST(a_look_up_keeps_another_worker_s_error),
        SANDBOX_TEST(a_callback_has_its_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
