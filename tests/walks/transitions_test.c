/* Each kind of walk moves with its exact transition probabilities, which the test works out from an
 * adjacency matrix. Also tests the kinds' parameters, the callback and the output's name. */
#include "base/context.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NODES = 8, NONE = NODES };

/* A triangle with tails, a leaf, a pair apart and an isolated node. Read as arcs, 4 is a dead end.
 */
static const uint64_t ends[] = {0, 1, 1, 2, 2, 0, 1, 0, 2, 3, 3, 1, 3, 4, 0, 3, 5, 6, 6, 5, 7, 7};

typedef struct observer {
    hw_walk_options options;
    bool arcs[NODES][NODES];
    /* By start (for restarts) or previous node (for the rest), then current, then next. */
    double counts[NODES + 1][NODES][NODES];
    uint64_t walks;
} observer;

static unsigned degree_of(const observer *seen, uint64_t node) {
    unsigned degree = 0;
    for (unsigned other = 0; other < NODES; other++)
        degree += seen->arcs[node][other];
    return degree;
}

static bool is_method(const observer *seen, const char *method) {
    return strcmp(seen->options.method, method) == 0;
}

static bool observe(void *user, uint64_t walk, uint64_t first, const uint64_t *nodes,
                    size_t count) {
    static uint64_t whole[64];
    observer *seen = user;
    assert_int_equal(walk, seen->walks);
    memcpy(whole + first, nodes, count * sizeof *nodes);
    size_t steps = first + count - 1;
    if (steps < seen->options.length && degree_of(seen, whole[steps]) > 0)
        return true;
    assert_int_equal(whole[0], seen->walks++ % NODES);
    for (size_t i = 0; i < steps; i++) {
        uint64_t earlier = is_method(seen, "restart") ? whole[0] : i > 0 ? whole[i - 1] : NONE;
        seen->counts[earlier][whole[i]][whole[i + 1]]++;
    }
    return true;
}

static double weight_of(const observer *seen, unsigned earlier, unsigned from, unsigned to) {
    double edge = seen->arcs[from][to];
    if (is_method(seen, "restart"))
        return (1 - seen->options.restart) * edge / degree_of(seen, from) +
               seen->options.restart * (to == earlier);
    if (is_method(seen, "nonbacktracking"))
        return to == earlier && degree_of(seen, from) > 1 ? 0 : edge;
    if (!is_method(seen, "node2vec") || earlier == NONE)
        return edge;
    return edge / (to == earlier ? seen->options.p : seen->arcs[earlier][to] ? 1 : seen->options.q);
}

static void check_counts(const observer *seen) {
    unsigned cells = 0;
    for (unsigned state = 0; state < (NODES + 1) * NODES; state++) {
        unsigned earlier = state / NODES, from = state % NODES;
        double visits = 0, weights = 0;
        for (unsigned to = 0; to < NODES; to++) {
            visits += seen->counts[earlier][from][to];
            weights += weight_of(seen, earlier, from, to);
        }
        for (unsigned to = 0; visits > 0 && to < NODES; to++, cells++) {
            double chance = weight_of(seen, earlier, from, to) / weights;
            assert_near(seen->counts[earlier][from][to], visits * chance,
                        4.5 * sqrt(visits * chance * (1 - chance)) + 1e-6);
        }
    }
    assert_true(cells >= 10 * NODES);
}

static void check_transitions(sandbox *sandbox, hw_dataset *dataset, hw_walk_options options) {
    observer *seen = calloc(1, sizeof *seen);
    for (size_t i = 0; i < HW_COUNT(ends); i += 2) {
        seen->arcs[ends[i]][ends[i + 1]] |= ends[i] != ends[i + 1];
        seen->arcs[ends[i + 1]][ends[i]] |= ends[i] != ends[i + 1] && options.undirected;
    }
    options.size = sizeof options;
    options.walks = 24000;
    options.length = 20;
    options.callback = observe;
    options.user = seen;
    seen->options = options;
    assert_ok(sandbox->context, hw_walk(dataset, &options, NULL));
    assert_int_equal(seen->walks, options.walks);
    check_counts(seen);
    free(seen);
}

static hw_dataset *build(sandbox *sandbox) {
    hw_builder *builder;
    hw_dataset *dataset;
    hw_build_options options = {.size = sizeof options, .directed = true};
    assert_ok(sandbox->context,
              hw_builder_new(sandbox->context, sandbox_path(sandbox, "d"), &options, &builder));
    assert_ok(sandbox->context,
              hw_builder_add_edges(builder, HW_LAYER_TARGET, ends, HW_COUNT(ends) / 2));
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context,
              hw_dataset_open(sandbox->context, sandbox_path(sandbox, "d"), &dataset));
    return dataset;
}

static void transitions_match_the_exact_ones(void **state) {
    static const hw_walk_options kinds[] = {
        {.method = "uniform"},
        {.method = "nonbacktracking"},
        {.method = "restart", .restart = 0.3},
        {.method = "node2vec", .p = 0.25, .q = 4},
        {.method = "node2vec", .p = 4, .q = 0.25},
        {.method = "node2vec", .p = 0.5, .q = 0.7},
        {.method = "node2vec", .p = 3, .q = 2},
    };
    hw_dataset *dataset = build(*state);
    for (size_t i = 0; i < 4 * HW_COUNT(kinds); i++) {
        hw_walk_options options = kinds[i / 4];
        options.undirected = i % 2;
        options.presample = i / 2 % 2;
        check_transitions(*state, dataset, options);
    }
    hw_dataset_free(dataset);
}

static bool look_up_and_cancel(void *user, uint64_t walk, uint64_t first, const uint64_t *nodes,
                               size_t count) {
    (void)walk, (void)first, (void)count;
    const char *id;
    assert_int_equal(hw_dataset_id(user, HW_LAYER_TARGET, nodes[0], &id), HW_OK);
    assert_string_equal(id, "6");
    return false;
}

static void a_callback_can_look_up_ids_and_cancel(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset = build(sandbox);
    hw_walk_options options = {.size = sizeof options,
                               .length = 3,
                               .starts = (uint64_t[]){6, 2},
                               .start_count = 2,
                               .callback = look_up_and_cancel,
                               .user = dataset};
    assert_fails(sandbox->context, hw_walk(dataset, &options, NULL), HW_ERROR_CANCELLED,
                 "callback");
    options.starts = (uint64_t[]){6, NODES};
    assert_fails(sandbox->context, hw_walk(dataset, &options, NULL), HW_ERROR_USAGE, "number 8");
    hw_dataset_free(dataset);
}

static void a_parameter_is_taken_only_by_its_kind(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset = build(sandbox);
    const hw_walk_kind_info *owner, *kind;
    size_t parameters = 0;
    for (size_t o = 0; (owner = hw_walk_kind_at(o)); o++) {
        for (size_t i = 0; i < owner->parameter_count; i++, parameters++) {
            hw_walk_options options = {.size = sizeof options, .length = 3};
            char *field = (char *)&options + owner->parameters[i].offset;
            for (size_t k = 0; (kind = hw_walk_kind_at(k)); k++) {
                options.method = kind->name;
                memcpy(field, &(double){0.5}, sizeof(double));
                if (kind == owner) {
                    assert_ok(sandbox->context, hw_walk(dataset, &options, NULL));
                    memcpy(field, &(double){-1}, sizeof(double));
                }
                assert_fails(sandbox->context, hw_walk(dataset, &options, NULL), HW_ERROR_USAGE,
                             kind == owner ? "must lie between" : owner->name);
            }
        }
    }
    assert_true(parameters >= 3);
    hw_walk_options unknown = {.size = sizeof unknown, .length = 3, .method = "levy"};
    assert_fails(sandbox->context, hw_walk(dataset, &unknown, NULL), HW_ERROR_USAGE,
                 "choose uniform, nonbacktracking, restart");
    hw_dataset_free(dataset);
}

static void a_compressed_matrix_is_warned_of(void **state) {
    static const char *const names[] = {"a.npy.gz", "a.npy.zst", "a.npy", "npy.gz", "a.npy.txt"};
    sandbox *sandbox = *state;
    hw_dataset *dataset = build(sandbox);
    for (size_t i = 0; i < HW_COUNT(names); i++) {
        hw_walk_options options = {
            .size = sizeof options, .length = 3, .output = sandbox_path(sandbox, "%s", names[i])};
        hw_result *result;
        assert_ok(sandbox->context, hw_walk(dataset, &options, &result));
        assert_int_equal(hw_result_warning(result, 0) != NULL, i < 2);
        hw_result_free(result);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(transitions_match_the_exact_ones),
        SANDBOX_TEST(a_parameter_is_taken_only_by_its_kind),
        SANDBOX_TEST(a_compressed_matrix_is_warned_of),
        SANDBOX_TEST(a_callback_can_look_up_ids_and_cancel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
