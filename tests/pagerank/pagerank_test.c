/* PageRank against a power iteration; its sameness, its output and its errors. */
#include "base/random.h"
#include "ranks.h"
#include "store/page.h"
#include "store/shards.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Node 6 is a dead end of the target. */
static const uint64_t one[] = {40}, set[] = {6, 40, 201, ALONE};

static const hw_pagerank_options kinds[] = {
    {.size = 0},
    {.undirected = true},
    {.weighted = true},
    {.weighted = true, .undirected = true, .restart = 0.5},
    {.restart = 0.03},
    {.metapath = "target,aux"},
    {.metapath = "target,aux", .weighted = true},
    {.metapath = "target,target,aux", .weighted = true},
    {.metapath = "target,aux,aux"},
    {.metapath = "target,aux,target"},
};

static hw_pagerank_options query_of(size_t kind, bool is_set) {
    hw_pagerank_options options = kinds[kind];
    options.size = sizeof options;
    options.starts = is_set ? set : one;
    options.start_count = is_set ? HW_COUNT(set) : 1;
    return options;
}

/* The rows descend and are as exact as was asked, and no node that is far better is left out.
 * Returns how many intervals miss. */
static unsigned check_rows(const hw_result *result, const double *truth, double within) {
    bool is_listed[TARGET_NODES] = {false};
    double last = 1;
    unsigned misses = 0;
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        double score = hw_result_number(result, row, "score");
        double width = hw_result_number(result, row, "high") - hw_result_number(result, row, "low");
        assert_true(score <= last && width / 2 <= within * score && covers(result, row, score));
        assert_near(score, truth[node_of(result, row)], 2 * within * score);
        misses += !covers(result, row, truth[node_of(result, row)]);
        is_listed[node_of(result, row)] = true;
        last = score;
    }
    for (size_t node = 0; node < TARGET_NODES; node++)
        assert_true(is_listed[node] || truth[node] <= (1 + 2 * within) * last);
    return misses;
}

static void scores_agree_with_a_power_iteration(void **state) {
    rank_graph *graph = rank_graph_new(*state);
    unsigned misses = 0, rows = 0;
    for (size_t i = 0; i < 2 * HW_COUNT(kinds); i++) {
        hw_pagerank_options options = query_of(i / 2, i % 2);
        double truth[TARGET_NODES];
        power_iteration(graph, &options, truth);
        for (int tight = 0; tight < 2; tight++) {
            options.within = tight ? 1e-4 : 0;
            hw_result *result = rank(graph->dataset, options);
            assert_int_equal(hw_result_rows(result), 20);
            assert_false(warns(result, "limit"));
            misses += check_rows(result, truth, tight ? 1e-4 : 0.1);
            rows += 20;
            hw_result_free(result);
        }
    }
    assert_true(misses <= rows / 20);
    rank_graph_free(graph);
}

/* A loose accuracy leaves much to the walks. The mean over seeds shows any bias of theirs that one
 * interval would hide. */
static void intervals_cover_and_walks_are_unbiased(void **state) {
    enum { SEEDS = 40, TOP = 5 };
    sandbox *sandbox = *state;
    rank_graph *graph = rank_graph_new(sandbox);
    for (size_t kind = 0; kind < HW_COUNT(kinds); kind++) {
        hw_pagerank_options options = query_of(kind, true);
        options.top = TOP;
        options.within = 0.5;
        double truth[TARGET_NODES], sum = 0, squares = 0;
        power_iteration(graph, &options, truth);
        unsigned misses = 0;
        uint64_t best = 0;
        for (uint64_t node = 0; node < TARGET_NODES; node++)
            best = truth[node] > truth[best] ? node : best;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            hw_context_set_seed(sandbox->context, seed);
            hw_result *result = rank(graph->dataset, options);
            misses += check_rows(result, truth, options.within);
            for (size_t row = 0; row < TOP; row++) {
                double error = hw_result_number(result, row, "score") - truth[best];
                sum += node_of(result, row) == best ? error : 0;
                squares += node_of(result, row) == best ? error * error : 0;
            }
            hw_result_free(result);
        }
        assert_true(misses <= SEEDS * TOP / 20);
        assert_true(squares > 0 && fabs(sum) < 4 * sqrt(squares));
    }
    rank_graph_free(graph);
}

static void neighbours_can_be_left_out(void **state) {
    rank_graph *graph = rank_graph_new(*state);
    for (size_t kind = 0; kind < HW_COUNT(kinds); kind += 5) {
        hw_pagerank_options options = query_of(kind, true);
        options.exclude_neighbours = true;
        double truth[TARGET_NODES];
        power_iteration(graph, &options, truth);
        size_t first = options.metapath ? TARGET_NODES : 0;
        for (size_t i = 0; i < HW_COUNT(set); i++)
            for (size_t node = 0; node < (first ? AUX_NODES : TARGET_NODES); node++)
                if (first + node == set[i] || graph->weights[set[i]][first + node] >= 0)
                    truth[node] = 0;
        hw_result *result = rank(graph->dataset, options);
        assert_int_equal(hw_result_rows(result), 20);
        assert_true(check_rows(result, truth, 0.1) <= 1);
        hw_result_free(result);
    }
    rank_graph_free(graph);
}

static void few_reachable_nodes_give_few_rows(void **state) {
    rank_graph *graph = rank_graph_new(*state);
    hw_pagerank_options options = {
        .starts = (uint64_t[]){ALONE, 13, 6, 13}, .start_count = 1, .restart = 1e-12};
    hw_result *result = rank(graph->dataset, options);
    assert_int_equal(hw_result_rows(result), 1);
    assert_near(hw_result_number(result, 0, "low"), 1, 1e-15);
    assert_null(hw_result_warning(result, 0));
    hw_result_free(result);

    options.start_count = 4; /* three dead ends, which tie */
    result = rank(graph->dataset, options);
    assert_int_equal(hw_result_rows(result), 3);
    assert_string_equal(hw_result_text(result, 0, "start"), "399,13,6,13");
    for (size_t row = 0; row < 3; row++) {
        assert_int_equal(node_of(result, row), options.starts[2 - row]);
        assert_near(hw_result_number(result, row, "score"), 1.0 / 3, 1e-15);
    }
    hw_result_free(result);

    options.start_count = 1;
    options.metapath = "target,aux";
    result = rank(graph->dataset, options);
    assert_true(hw_result_rows(result) == 0 && warns(result, "from 399, no node"));
    hw_result_free(result);

    options = query_of(0, false);
    options.top = INT64_MAX;
    double truth[TARGET_NODES];
    power_iteration(graph, &options, truth);
    size_t reachable = 0;
    for (size_t node = 0; node < TARGET_NODES; node++)
        reachable += truth[node] > 0;
    result = rank(graph->dataset, options);
    assert_int_equal(hw_result_rows(result), reachable);
    assert_true(check_rows(result, truth, 0.1) <= reachable / 20);
    hw_result_free(result);
    rank_graph_free(graph);
}

static void a_tiny_restart_ends_with_a_warning(void **state) {
    static const uint64_t ring[] = {0, 1, 1, 2, 2, 3, 3, 4, 4, 0};
    hw_dataset *dataset = dataset_of_pairs(*state, 5, ring, 5, NULL, 0);
    hw_result *result =
        rank(dataset, (hw_pagerank_options){.starts = ring, .start_count = 1, .restart = 1e-300});
    assert_true(warns(result, "reached its limit"));
    for (size_t row = 0; row < 5; row++) {
        assert_true(covers(result, row, 0.2));
        assert_near(hw_result_number(result, row, "score"), 0.2, 0.01);
    }
    hw_result_free(result);
    hw_dataset_free(dataset);
}

static void rows_depend_on_the_query_alone(void **state) {
    enum { QUERIES = 30, TOP = 4 };
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    rank_graph *graph = rank_graph_new(sandbox);
    uint64_t starts[2 * QUERIES], sizes[QUERIES], alone[QUERIES];
    for (size_t kind = 0; kind < HW_COUNT(kinds); kind += 7) {
        hw_pagerank_options options = kinds[kind];
        options.top = TOP;
        options.start_count = 2;
        for (size_t i = 0; i < QUERIES; i++) {
            options.starts = (uint64_t[]){40, i};
            hw_result *result = rank(graph->dataset, options);
            alone[i] = hash_of_rows(result, 0, TOP);
            hw_result_free(result);
            starts[2 * i] = i;
            starts[2 * i + 1] = 40;
            sizes[i] = 2;
        }
        options.starts = starts;
        options.start_count = HW_COUNT(starts);
        options.query_sizes = sizes;
        options.query_count = QUERIES;
        for (unsigned way = 0; way < 8; way++) {
            hw_context_set_strategy(context, (hw_strategy)(way % 4));
            assert_ok(context, hw_context_set_threads(context, 1 + way % 3));
            assert_ok(context, hw_context_set_memory(context, (way < 4 ? 32 : 256) * HW_MIB));
            hw_result *result = rank(graph->dataset, options);
            assert_int_equal(hw_result_fact_count(result, "queries"), QUERIES);
            for (size_t i = 0; i < QUERIES; i++)
                assert_int_equal(hash_of_rows(result, i * TOP, TOP), alone[i]);
            hw_result_free(result);
        }
    }
    rank_graph_free(graph);
}

static void a_file_has_the_text_of_the_table(void **state) {
    static const char *const ids[] = {"=1+1", "007", "a\\b", "x"};
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(context, hw_builder_new(context, sandbox_path(sandbox, "d"), NULL, &builder));
    for (size_t i = 1; i < HW_COUNT(ids); i++)
        assert_ok(context, hw_builder_add_edge(builder, HW_LAYER_TARGET, ids[i - 1], ids[i]));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, sandbox_path(sandbox, "d"), &dataset));
    hw_pagerank_options options = {.starts_file = sandbox_write_text(sandbox, "s", "x\n007\n")};
    hw_result *result = rank(dataset, options);
    assert_int_equal(hw_result_rows(result), 8);
    assert_string_equal(hw_result_text(result, 4, "start"), "007");
    int file = open(sandbox_path(sandbox, "table"), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    assert_ok(context, hw_result_write(result, HW_STYLE_TSV, file));
    assert_int_equal(close(file), 0);
    hw_result_free(result);
    options.output = sandbox_path(sandbox, "rows");
    hw_result_free(rank(dataset, options));
    char *table = read_whole_file(sandbox_path(sandbox, "table"), NULL);
    char *rows = read_whole_file(options.output, NULL);
    assert_string_equal(rows, table);
    free(table);
    free(rows);
    hw_dataset_free(dataset);
}

static void bad_requests_are_refused(void **state) {
    sandbox *sandbox = *state;
    rank_graph *graph = rank_graph_new(sandbox);
    const struct {
        hw_pagerank_options options;
        hw_status status;
        const char *words;
    } cases[] = {
        {{.starts = one}, HW_ERROR_USAGE, "at least one start"},
        {{.starts = (uint64_t[]){TARGET_NODES}, .start_count = 1}, HW_ERROR_USAGE, "number 400"},
        {{.starts = one, .start_count = 1, .starts_file = "s"}, HW_ERROR_USAGE, "not both"},
        {{.starts = one, .start_count = 1, .query_sizes = (uint64_t[]){1, 0}, .query_count = 2},
         HW_ERROR_USAGE,
         "query 2 has no start"},
        {{.starts = set, .start_count = 4, .query_sizes = one, .query_count = 1},
         HW_ERROR_USAGE,
         "add up"},
        {{.starts_file = sandbox_write_text(sandbox, "empty", "")}, HW_ERROR_INPUT, "empty"},
        {{.starts_file = sandbox_write_text(sandbox, "s", "1\n777\n")}, HW_ERROR_NOT_FOUND, "777"},
        {{.restart = 1}, HW_ERROR_USAGE, "restart"},
        {{.restart = NAN}, HW_ERROR_USAGE, "restart"},
        {{.within = -0.1}, HW_ERROR_USAGE, "--within"},
        {{.within = 10}, HW_ERROR_USAGE, "--within"},
        {{.top = UINT64_MAX}, HW_ERROR_USAGE, "--top"},
        {{.metapath = "aux"}, HW_ERROR_USAGE, "metapath"},
    };
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_pagerank_options options = cases[i].options;
        options.size = sizeof options;
        assert_fails(sandbox->context, hw_pagerank(graph->dataset, &options, NULL), cases[i].status,
                     cases[i].words);
    }
    hw_pagerank_options options = query_of(0, false);
    options.output = sandbox_path(sandbox, "rows");
    hw_context_cancel(sandbox->context);
    assert_int_equal(hw_pagerank(graph->dataset, &options, NULL), HW_ERROR_CANCELLED);
    assert_int_equal(access(options.output, F_OK), -1);
    rank_graph_free(graph);
}

/* Opens the dataset anew, so that nothing is left from before the damage. */
static hw_status try_rank(const hw_dataset *whole, size_t kind) {
    hw_dataset *dataset;
    hw_pagerank_options options = query_of(kind, true);
    assert_ok(whole->context, hw_dataset_open(whole->context, whole->path, &dataset));
    hw_status status = hw_pagerank(dataset, &options, NULL);
    hw_dataset_free(dataset);
    return status;
}

/* If the damage comes with a mended checksum the rows may differ, but the call still ends. */
static void damage_gives_no_wrong_rows(void **state) {
    static const struct {
        const char *section;
        size_t kind;
    } uses[] = {{"out", 0},       {"out-alias", 2},       {"out" HW_SUFFIX_WEIGHTS, 2},
                {"aux-links", 5}, {"aux-links-alias", 6}, {"target-links", 6}};
    sandbox *sandbox = *state;
    rank_graph *graph = rank_graph_new(sandbox);
    hw_random random = {1};
    for (unsigned i = 0; i < 6 * HW_COUNT(uses); i++) {
        const hw_section *section = hw_dataset_section(graph->dataset, "%s", uses[i / 6].section);
        bool forges = i % 2;
        hw_context_set_strategy(sandbox->context, (hw_strategy)(1 + i % 3));
        assert_ok(sandbox->context, try_rank(graph->dataset, uses[i / 6].kind));
        int file = openat(graph->dataset->directory, hw_shard_name_of(section, 0).text,
                          O_RDWR | O_CLOEXEC);
        uint8_t whole[HW_PAGE], changed[HW_PAGE];
        assert_int_equal(pread(file, whole, HW_PAGE, 0), HW_PAGE);
        memcpy(changed, whole, HW_PAGE);
        for (unsigned change = 0; change < 8; change++)
            changed[HW_PAGE_HEADER + hw_random_below(&random, 1000)] ^= 0xff;
        if (forges)
            hw_page_header_write(changed, section, 0,
                                 hw_checksum(changed + HW_PAGE_HEADER, HW_PAGE - HW_PAGE_HEADER));
        assert_int_equal(pwrite(file, changed, HW_PAGE, 0), HW_PAGE);
        hw_status status = try_rank(graph->dataset, uses[i / 6].kind);
        assert_true(status == HW_ERROR_CORRUPT || (forges && status == HW_OK));
        assert_int_equal(pwrite(file, whole, HW_PAGE, 0), HW_PAGE);
        assert_int_equal(close(file), 0);
    }
    rank_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(scores_agree_with_a_power_iteration),
        SANDBOX_TEST(intervals_cover_and_walks_are_unbiased),
        SANDBOX_TEST(neighbours_can_be_left_out),
        SANDBOX_TEST(few_reachable_nodes_give_few_rows),
        SANDBOX_TEST(a_tiny_restart_ends_with_a_warning),
        SANDBOX_TEST(rows_depend_on_the_query_alone),
        SANDBOX_TEST(a_file_has_the_text_of_the_table),
        SANDBOX_TEST(bad_requests_are_refused),
        SANDBOX_TEST(damage_gives_no_wrong_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
