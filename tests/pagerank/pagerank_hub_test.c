/* PageRank on stars, whose scores are known and whose leaves all tie. */
#include "base/common.h"
#include "ranks.h"

#include <stdlib.h>

#define RESTART 0.15

/* Node 0 is the hub. */
static hw_dataset *star(sandbox *sandbox, uint64_t leaves) {
    const char *path = sandbox_path(sandbox, "star");
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, NULL, &builder));
    for (uint64_t leaf = 1; leaf <= leaves; leaf++)
        assert_ok(sandbox->context,
                  hw_builder_add_edges(builder, HW_LAYER_TARGET, (uint64_t[]){0, leaf}, 1));
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &dataset));
    return dataset;
}

/* Returns how many intervals miss, among the rows of a query from one node. */
static unsigned count_misses(const hw_result *result, uint64_t leaves, uint64_t start) {
    double hub = (start == 0 ? 1 : 1 - RESTART) / (2 - RESTART);
    unsigned misses = 0;
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        uint64_t node = node_of(result, row);
        double leaf = (1 - RESTART) * hub / (double)leaves + (node == start ? RESTART : 0);
        misses += !covers(result, row, node == 0 ? hub : leaf);
    }
    return misses;
}

static void a_million_neighbours_fit_in_32m(void **state) {
    enum { LEAVES = 1000000 };
    sandbox *sandbox = *state;
    hw_dataset *dataset = star(sandbox, LEAVES);
    assert_ok(sandbox->context, hw_context_set_memory(sandbox->context, 32 * HW_MIB));
    /* The large scores need little of the hub's row. */
    for (uint64_t start = 0; start < 2; start++) {
        hw_result *result = rank(
            dataset, (hw_pagerank_options){.starts = &start, .start_count = 1, .top = 1 + start});
        assert_int_equal(hw_result_rows(result), 1 + start);
        assert_int_equal(count_misses(result, LEAVES, start), 0);
        assert_null(hw_result_warning(result, 0));
        hw_result_free(result);
    }
    /* The leaves of the top are the luckiest of a million. */
    hw_result *result =
        rank(dataset, (hw_pagerank_options){.starts = (uint64_t[]){0}, .start_count = 1});
    assert_int_equal(hw_result_rows(result), 20);
    assert_true(count_misses(result, LEAVES, 0) <= 1);
    assert_true(warns(result, "reached its limit") && warns(result, "so many nodes"));
    uint64_t hash = hash_of_rows(result, 0, 20);
    hw_result_free(result);
    /* The same nodes find room in a full table, whatever the memory. */
    assert_ok(sandbox->context, hw_context_set_memory(sandbox->context, 256 * HW_MIB));
    result = rank(dataset, (hw_pagerank_options){.starts = (uint64_t[]){0}, .start_count = 1});
    assert_int_equal(hash_of_rows(result, 0, 20), hash);
    hw_result_free(result);

    /* A compressor and many threads leave the least room. */
    assert_ok(sandbox->context, hw_context_set_memory(sandbox->context, 32 * HW_MIB));
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 16));
    hw_result_free(
        rank(dataset, (hw_pagerank_options){.starts = (uint64_t[]){1},
                                            .start_count = 1,
                                            .top = 2,
                                            .output = sandbox_path(sandbox, "rows.zst")}));

    hw_pagerank_options all = {
        .size = sizeof all, .starts = (uint64_t[]){0}, .start_count = 1, .top = LEAVES};
    assert_fails(sandbox->context, hw_pagerank(dataset, &all, NULL), HW_ERROR_MEMORY, "--top");
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(a_million_neighbours_fit_in_32m)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
