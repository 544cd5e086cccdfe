/* A table in memory goes in as the same records one by one would, and comes back as whole arrays.
 */
#include "base/common.h"
#include "base/random.h"
#include "support/support.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ROWS = 6000, NODES = 300, ID_ROOM = 120 };

typedef struct edge {
    const char *from;
    double weight;
    int32_t to;
} edge;

static char ids[NODES][ID_ROOM];
static edge edges[ROWS];

/* Ids of every length, from the characters that mean something in a file. Their text fills several
 * of the stream's buffers. */
static void make_edges(void) {
    static const char letters[] = "\"\\ #,a'";
    hw_random random = hw_random_stream(1, 0);
    for (size_t node = 0; node < NODES; node++)
        for (size_t i = 0; i <= node % (ID_ROOM - 1); i++)
            ids[node][i] = letters[hw_random_below(&random, sizeof letters - 1)];
    for (size_t row = 0; row < ROWS; row++)
        edges[row] = (edge){ids[hw_random_below(&random, NODES)],
                            ldexp((double)row / 7, (int)(row % 140) - 70),
                            (int32_t)hw_random_below(&random, NODES) - 10};
}

static hw_status read_table(hw_builder *builder, const hw_array *arrays, size_t count) {
    return hw_builder_read(builder, &(hw_source){.size = sizeof(hw_source),
                                                 .path = "table",
                                                 .edge_weights = "w",
                                                 .arrays = arrays,
                                                 .array_count = count,
                                                 .rows = ROWS});
}

static const hw_array columns[] = {{"w", &edges[0].weight, sizeof(edge), HW_TYPE_REAL, 8},
                                   {"target", &edges[0].to, sizeof(edge), HW_TYPE_INTEGER, 4},
                                   {"source", &edges[0].from, sizeof(edge), HW_TYPE_TEXT, 0}};

static hw_builder *new_builder(sandbox *sandbox, const char *path) {
    hw_build_options options = {
        .size = sizeof options, .directed = true, .repeats = {HW_REPEATS_MAX}};
    hw_builder *builder;
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, &options, &builder));
    return builder;
}

static hw_dataset *build(sandbox *sandbox, bool as_table) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "%d", as_table);
    hw_builder *builder = new_builder(sandbox, path);
    if (as_table)
        assert_ok(context, read_table(builder, columns, HW_COUNT(columns)));
    for (size_t row = 0; !as_table && row < ROWS; row++) {
        char to[16];
        snprintf(to, sizeof to, "%d", edges[row].to);
        assert_ok(context, hw_builder_add_weighted_edge(builder, HW_LAYER_TARGET, edges[row].from,
                                                        to, edges[row].weight));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    hw_dataset *dataset;
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

static void a_table_gives_the_dataset_that_its_records_give(void **state) {
    sandbox *sandbox = *state;
    hw_result *infos[2];
    for (int as_table = 0; as_table < 2; as_table++) {
        hw_dataset *dataset = build(sandbox, as_table);
        assert_ok(sandbox->context, hw_info(dataset, NULL, &infos[as_table]));
        hw_dataset_free(dataset);
    }
    assert_string_equal(hw_result_fact_text(infos[0], "fingerprint"),
                        hw_result_fact_text(infos[1], "fingerprint"));
    assert_int_equal(hw_result_fact_count(infos[1], "sources.0.rows"), ROWS);
    hw_result_free(infos[0]);
    hw_result_free(infos[1]);
}

static void arrays_that_cannot_be_read_are_refused(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_builder *builder = new_builder(sandbox, sandbox_path(sandbox, "graph"));
    hw_array wrong[] = {columns[0], columns[1], columns[2]};
    assert_fails(context, read_table(builder, wrong, 0), HW_ERROR_USAGE, "no columns");
    wrong[1].item_size = 2;
    assert_fails(context, read_table(builder, wrong, 3), HW_ERROR_USAGE, "column 2 needs values");
    wrong[1] = columns[1];
    wrong[2].name = NULL;
    assert_fails(context, read_table(builder, wrong, 3), HW_ERROR_USAGE, "name every column");
    edges[ROWS - 1].from = NULL;
    assert_fails(context, read_table(builder, columns, 3), HW_ERROR_INPUT, "table:6000: the id ''");
    edges[ROWS - 1].from = ids[0];
    hw_builder_free(builder);
}

static void whole_arrays_agree_with_look_ups(void **state) {
    static uint64_t degrees[2 * NODES], in_degrees[2 * NODES], all[2 * ROWS], row[2 * NODES];
    static double all_weights[2 * ROWS], weights[2 * NODES];
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_dataset *dataset = build(sandbox, true);
    assert_ok(context, hw_dataset_in_degrees(dataset, in_degrees));
    for (hw_adjacency adjacency = HW_ADJACENCY_TARGET; adjacency <= HW_ADJACENCY_OUT; adjacency++) {
        assert_ok(context, hw_dataset_degrees(dataset, adjacency, degrees));
        assert_ok(context,
                  hw_dataset_all_neighbours(dataset, adjacency, all, all_weights, 2 * ROWS));
        uint64_t at = 0, degree;
        for (uint64_t node = 0; node < hw_dataset_nodes(dataset, HW_LAYER_TARGET); node++) {
            assert_ok(context,
                      hw_dataset_neighbours(dataset, adjacency, node, 0, row, 2 * NODES, &degree));
            assert_ok(context, hw_dataset_edge_weights(dataset, adjacency, node, 0, weights,
                                                       2 * NODES, &degree));
            assert_int_equal(degrees[node], degree);
            for (uint64_t i = 0; i < degree; i++, at++) {
                assert_true(all[at] == row[i] && all_weights[at] == weights[i]);
                in_degrees[row[i]] -= adjacency == HW_ADJACENCY_OUT;
            }
        }
        assert_fails(context, hw_dataset_all_neighbours(dataset, adjacency, all, NULL, at - 1),
                     HW_ERROR_USAGE, "room for only");
    }
    for (size_t node = 0; node < HW_COUNT(in_degrees); node++)
        assert_int_equal(in_degrees[node], 0);
    assert_fails(context, hw_dataset_degrees(dataset, (hw_adjacency)5, degrees), HW_ERROR_USAGE,
                 "no adjacency 5");
    hw_dataset_free(dataset);
}

static void a_dataset_serves_again_after_a_cancel_and_in_another_context(void **state) {
    static uint64_t degrees[2][2 * NODES];
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context, *other = hw_context_new();
    hw_dataset *dataset = build(sandbox, true), *reopened;
    assert_int_equal(rename(sandbox_path(sandbox, "1"), sandbox_path(sandbox, "moved")), 0);
    assert_ok(other, hw_dataset_reopen(other, dataset, &reopened));
    hw_context_cancel(context);
    assert_fails(context, hw_dataset_in_degrees(dataset, degrees[0]), HW_ERROR_CANCELLED,
                 "cancelled");
    hw_context_reset_cancel(context);
    assert_ok(context, hw_dataset_in_degrees(dataset, degrees[0]));
    hw_dataset_free(dataset);
    assert_ok(other, hw_dataset_in_degrees(reopened, degrees[1]));
    assert_memory_equal(degrees[0], degrees[1], sizeof degrees[0]);

    assert_fails(other, hw_export(reopened, "/dev/null/edges", NULL, NULL), HW_ERROR_IO,
                 "/dev/null");
    assert_int_equal(hw_context_errno(other), ENOTDIR);
    assert_fails(other, hw_export(reopened, "", NULL, NULL), HW_ERROR_USAGE, "needs a path");
    assert_int_equal(hw_context_errno(other), 0);
    hw_dataset_free(reopened);
    hw_context_free(other);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(a_table_gives_the_dataset_that_its_records_give),
        SANDBOX_TEST(arrays_that_cannot_be_read_are_refused),
        SANDBOX_TEST(whole_arrays_agree_with_look_ups),
        SANDBOX_TEST(a_dataset_serves_again_after_a_cancel_and_in_another_context)};
    make_edges();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
