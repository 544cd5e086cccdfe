/* Distances on generated graphs: against a naive search and known laws, under every setting, and
 * with damaged pages. */
#include "graphs.h"

#include "base/memory.h"
#include "distances/pair_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Fills in each node's distance from `start`, or 0, by going through the arcs until none shortens
 * a path. */
static void naive_distances(const arc_list *arcs, uint64_t start, uint64_t *distances) {
    memset(distances, 0, arcs->nodes * sizeof *distances);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < 2 * arcs->count; i++) {
            uint64_t from = arcs->ends[i], to = arcs->ends[i ^ 1];
            if (to != start && (from == start || distances[from] > 0) &&
                (distances[to] == 0 || distances[to] > distances[from] + 1)) {
                distances[to] = distances[from] + 1;
                changed = true;
            }
        }
    }
}

typedef struct single_search {
    hw_pair_search search;
    hw_levels *levels;
} single_search;

static void open_search(single_search *single, hw_dataset *dataset, uint64_t nodes) {
    hw_level_workload workload = {"the test", 1e6, 1, 0, 2 * HW_MIB};
    assert_ok(dataset->context, hw_levels_open(dataset, &workload, &single->levels));
    for (unsigned i = 0; i < HW_PAIR_SEARCH_SETS; i++)
        assert_ok(dataset->context,
                  hw_node_bits_init(&single->search.sets[i], dataset->context, nodes));
}

static void close_search(single_search *single, hw_context *context) {
    for (unsigned i = 0; i < HW_PAIR_SEARCH_SETS; i++)
        hw_node_bits_release(&single->search.sets[i], context);
    hw_levels_free(single->levels);
}

/* Searches from one node to every `stride`th other, in memory and from disk. */
static void check_pairs(hw_dataset *dataset, const arc_list *arcs, uint64_t start,
                        uint64_t stride) {
    static const hw_strategy strategies[] = {HW_STRATEGY_RESIDENT, HW_STRATEGY_POINTS};
    hw_context *context = dataset->context;
    uint64_t *distances = calloc(arcs->nodes, sizeof *distances), work[2] = {0};
    assert_non_null(distances);
    naive_distances(arcs, start, distances);
    for (size_t i = 0; i < HW_COUNT(strategies); i++) {
        single_search single;
        hw_context_set_strategy(context, strategies[i]);
        open_search(&single, dataset, arcs->nodes);
        for (uint64_t node = 0; node < arcs->nodes; node += stride) {
            hw_pair_outcome outcome = {0};
            if (node != start)
                assert_ok(context, hw_pair_search_run(&single.search, single.levels, 0,
                                                      (uint64_t[]){start, node}, &outcome));
            assert_int_equal(outcome.distance, distances[node]);
            work[i] += outcome.work;
        }
        close_search(&single, context);
    }
    assert_int_equal(work[0], work[1]);
    hw_context_set_strategy(context, HW_STRATEGY_AUTO);
    free(distances);
}

enum { MOST_NODES = 600 };

static void check_all_pairs(hw_dataset *dataset, const arc_list *arcs) {
    uint64_t distances[MOST_NODES], pairs[MOST_NODES] = {0}, joined = 0;
    for (uint64_t start = 0; start < arcs->nodes; start++) {
        naive_distances(arcs, start, distances);
        for (uint64_t node = 0; node < start; node++)
            pairs[distances[node]]++;
    }
    hw_distance_counts counts;
    assert_ok(dataset->context, hw_distances_exact(dataset, &counts));
    for (size_t i = 0; i < counts.count; i++) {
        assert_int_equal(counts.at[i].distance, i + 1);
        assert_int_equal(counts.at[i].pairs, pairs[i + 1]);
        joined += pairs[i + 1];
    }
    assert_int_equal(counts.joined, joined);
    assert_int_equal(counts.tried, arcs->nodes * (arcs->nodes - 1) / 2);
    assert_int_equal(counts.tried - counts.joined, pairs[0]);
    hw_distance_counts_release(dataset->context, &counts);
}

/* Frees the arcs. */
static void check_against_naive(sandbox *sandbox, arc_list arcs, bool directed) {
    hw_build_options options = {.size = sizeof options, .directed = directed};
    hw_dataset *dataset = dataset_of_arcs(sandbox, &arcs, &options);
    check_all_pairs(dataset, &arcs);
    check_pairs(dataset, &arcs, arcs.nodes / 3, 1);
    hw_dataset_free(dataset);
    free(arcs.ends);
}

/* Each node has an arc to the `reach` nodes after it, and in a ring the last are followed by the
 * first. */
static arc_list band(uint64_t nodes, uint64_t reach, bool ring) {
    arc_list arcs = arc_list_new(nodes, nodes * reach);
    for (uint64_t node = 0; node < nodes; node++)
        for (uint64_t next = node + 1; next <= node + reach && (ring || next < nodes); next++)
            arc_list_add(&arcs, node, next % nodes);
    return arcs;
}

static void small_graphs_agree_with_a_naive_search(void **state) {
    static const uint64_t sizes[] = {17, 64, 65, 256, 257, 530};
    for (size_t i = 0; i < HW_COUNT(sizes); i++)
        check_against_naive(*state, random_arcs(sizes[i], sizes[i] * (1 + i % 2), 1 + i % 3, i),
                            i < 3);
    check_against_naive(*state, band(2, 1, false), true);
    check_against_naive(*state, band(200, 1, false), true);
    check_against_naive(*state, band(101, 3, true), false);
}

static void rows_that_span_pages_are_read_whole(void **state) {
    enum { NODES = 9000 };
    arc_list arcs = arc_list_new(NODES, NODES + 2);
    for (uint64_t node = 0; node < NODES; node++)
        arc_list_add(&arcs, node, node % 4 == 0 ? 70 : 4100);
    arc_list_add(&arcs, NODES - 1, NODES - 4);
    hw_dataset *dataset = dataset_of_arcs(*state, &arcs, NULL);
    check_pairs(dataset, &arcs, 70, 97);
    check_pairs(dataset, &arcs, 4100, 89);
    hw_dataset_free(dataset);
    free(arcs.ends);
}

static void values_are_undefined_without_a_joined_pair(void **state) {
    sandbox *sandbox = *state;
    for (uint64_t nodes = 1; nodes <= 5; nodes += 4) {
        hw_dataset *dataset = dataset_of_arcs(sandbox, &(arc_list){.nodes = nodes}, NULL);
        hw_distance_counts both[2] = {sample_one_run(dataset, 0, 10, 0)};
        assert_ok(sandbox->context, hw_distances_exact(dataset, &both[1]));
        for (size_t i = 0; i < 2; i++) {
            assert_int_equal(both[i].tried, nodes == 1 ? 0 : 10);
            assert_int_equal(both[i].joined, 0);
            assert_true(isnan(hw_distance_share(&both[i], 1).value));
            assert_true(isnan(hw_mean_distance(&both[i]).value));
            assert_true(isnan(hw_effective_diameter(&both[i]).high));
            hw_distance_counts_release(sandbox->context, &both[i]);
        }
        hw_dataset_free(dataset);
    }
}

static void values_follow_from_counts(void **state) {
    (void)state;
    hw_distance_count at[] = {{1, 81}, {2, 142}, {5, 40}};
    hw_distance_counts counts = {.tried = 300, .joined = 263, .nodes = 99, .at = at, .count = 3};
    assert_near(hw_mean_distance(&counts).high, 565.0 / 263, 1e-12);
    assert_near(hw_effective_diameter(&counts).low, 4 + (0.9 * 263 - 223) / 40, 1e-12);
    assert_near(hw_distance_share(&counts, 3).high, 0, 0);
    /* 81 of 263 is an example in Newcombe's "Two-sided confidence intervals for the single
     * proportion" (1998). */
    counts.sampled = true;
    assert_near(hw_distance_share(&counts, 1).low, 0.2535, 5e-5);
    assert_near(hw_distance_share(&counts, 1).high, 0.3682, 5e-5);

    /* One pair says nothing of the others. */
    counts = (hw_distance_counts){1, 1, 99, true, &(hw_distance_count){4, 1}, 1};
    assert_near(hw_mean_distance(&counts).low, 1, 0);
    assert_near(hw_mean_distance(&counts).high, 98, 0);
    assert_near(hw_effective_diameter(&counts).high, 98, 0);
}

static void assert_same_counts(const hw_distance_counts *a, const hw_distance_counts *b) {
    assert_int_equal(a->tried, b->tried);
    assert_int_equal(a->joined, b->joined);
    assert_int_equal(a->count, b->count);
    assert_memory_equal(a->at, b->at, a->count * sizeof *a->at);
}

enum { ALL_PAIRS, WHOLE_RUN, LIMITED_RUN, JOBS, RUN_PAIRS = 5000, WORK_LIMIT = 20000 };

static void run_jobs(hw_dataset *dataset, hw_distance_counts counts[JOBS]) {
    assert_ok(dataset->context, hw_distances_exact(dataset, &counts[ALL_PAIRS]));
    counts[WHOLE_RUN] = sample_one_run(dataset, 7, RUN_PAIRS, 0);
    counts[LIMITED_RUN] = sample_one_run(dataset, 7, RUN_PAIRS, WORK_LIMIT);
}

static void counts_depend_on_no_setting(void **state) {
    static const struct {
        uint64_t memory;
        unsigned threads;
        hw_io io;
        hw_strategy strategy;
        hw_codec codec;
    } settings[] = {{256, 1, HW_IO_AUTO, HW_STRATEGY_RESIDENT, HW_CODEC_PACKED},
                    {32, 3, HW_IO_DIRECT, HW_STRATEGY_POINTS, HW_CODEC_PACKED},
                    {32, 16, HW_IO_AUTO, HW_STRATEGY_AUTO, HW_CODEC_ZSTD},
                    {64, 2, HW_IO_AUTO, HW_STRATEGY_SWEEPS, HW_CODEC_ZSTD}};
    hw_context *context = ((sandbox *)*state)->context;
    arc_list arcs = random_arcs(2000, 5000, 2, 1);
    hw_distance_counts first[JOBS], later[JOBS];
    for (size_t i = 0; i < HW_COUNT(settings); i++) {
        assert_ok(context, hw_context_set_memory(context, settings[i].memory * HW_MIB));
        assert_ok(context, hw_context_set_threads(context, settings[i].threads));
        hw_context_set_io(context, settings[i].io);
        hw_context_set_strategy(context, settings[i].strategy);
        hw_build_options options = {.size = sizeof options, .codec = settings[i].codec};
        hw_dataset *dataset = dataset_of_arcs(*state, &arcs, &options);
        run_jobs(dataset, i == 0 ? first : later);
        for (size_t job = 0; i > 0 && job < JOBS; job++) {
            assert_same_counts(&first[job], &later[job]);
            hw_distance_counts_release(context, &later[job]);
        }
        hw_dataset_free(dataset);
    }
    assert_int_equal(first[WHOLE_RUN].tried, RUN_PAIRS);
    assert_in_range(first[LIMITED_RUN].tried, 4 * HW_FEWEST_JOINED_PAIRS, RUN_PAIRS / 2);
    double joined = (double)first[ALL_PAIRS].joined / (double)first[ALL_PAIRS].tried;
    assert_near((double)first[WHOLE_RUN].joined / RUN_PAIRS, joined, 0.025);
    for (size_t job = 0; job < JOBS; job++)
        hw_distance_counts_release(context, &first[job]);
    free(arcs.ends);
}

static hw_status compare_run_4(void *user, uint64_t run, const hw_distance_counts *counts) {
    hw_distance_counts *alone = user;
    if (run == 4)
        assert_same_counts(counts, alone);
    else
        assert_true(hw_mean_distance(counts).value != hw_mean_distance(alone).value);
    return HW_OK;
}

static void a_pair_depends_on_its_run_and_number(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    arc_list arcs = random_arcs(900, 1500, 3, 2);
    hw_dataset *dataset = dataset_of_arcs(*state, &arcs, NULL);
    hw_distance_counts limited = sample_one_run(dataset, 4, 2000, 1);
    assert_int_equal(limited.joined, HW_FEWEST_JOINED_PAIRS);
    hw_pair_sampling sampling = {.first = 3, .count = 3, .pairs = limited.tried};
    assert_ok(context, hw_distances_sample(dataset, &sampling, compare_run_4, &limited));
    hw_distance_counts_release(context, &limited);
    hw_dataset_free(dataset);
    free(arcs.ends);
}

/* Frees the arcs. */
static void check_coverage(sandbox *sandbox, arc_list arcs, uint64_t pairs, uint64_t work_limit) {
    hw_distance_counts exact;
    hw_dataset *dataset = dataset_of_arcs(sandbox, &arcs, NULL);
    assert_ok(sandbox->context, hw_distances_exact(dataset, &exact));
    assert_true(lowest_coverage(dataset, &exact, (hw_pair_sampling){0, 1000, pairs, work_limit}) >=
                0.93);
    hw_distance_counts_release(sandbox->context, &exact);
    hw_dataset_free(dataset);
    free(arcs.ends);
}

static void intervals_cover_the_exact_values(void **state) {
    assert_int_equal(hw_context_set_threads(((sandbox *)*state)->context, 1), HW_OK);
    check_coverage(*state, random_arcs(200, 260, 1, 3), 100, 0);
    /* On a path, the longer a distance is the more work it takes, and the sooner the run ends. */
    check_coverage(*state, band(24, 1, false), 2000, 700);
    /* In a star, many a run meets only the distance 2. */
    arc_list star = arc_list_new(100, 99);
    for (uint64_t node = 1; node < 100; node++)
        arc_list_add(&star, 0, node);
    check_coverage(*state, star, 64, 0);
}

static hw_status ignore_run(void *user, uint64_t run, const hw_distance_counts *counts) {
    (void)user, (void)run, (void)counts;
    return HW_OK;
}

static void assert_both_fail(hw_dataset *dataset, hw_status expected, const char *words) {
    hw_context *context = dataset->context;
    hw_distance_counts counts;
    hw_pair_sampling sampling = {.count = 1, .pairs = 200};
    hw_begin(context);
    assert_fails(context, hw_distances_exact(dataset, &counts), expected, words);
    hw_distance_counts_release(context, &counts);
    hw_begin(context);
    assert_fails(context, hw_distances_sample(dataset, &sampling, ignore_run, NULL), expected,
                 words);
}

static void damage_and_cancellation_end_the_work(void **state) {
    sandbox *sandbox = *state;
    arc_list arcs = random_arcs(1000, 5000, 1, 4);
    hw_dataset *dataset = dataset_of_arcs(sandbox, &arcs, NULL);
    hw_context_cancel(sandbox->context);
    assert_both_fail(dataset, HW_ERROR_CANCELLED, "cancelled");
    hw_context_reset_cancel(sandbox->context);

    size_t size;
    char *shard = read_whole_file(sandbox_path(sandbox, "graph/target.0.shard"), &size);
    shard[size / 2 + 100] ^= 1;
    sandbox_write(sandbox, "graph/target.0.shard", shard, size);
    hw_context_set_strategy(sandbox->context, HW_STRATEGY_RESIDENT);
    assert_both_fail(dataset, HW_ERROR_CORRUPT, "target.0.shard");
    hw_context_set_strategy(sandbox->context, HW_STRATEGY_POINTS);
    assert_both_fail(dataset, HW_ERROR_CORRUPT, "target.0.shard");
    hw_dataset_free(dataset);
    free(shard);
    free(arcs.ends);
}

static void a_refusal_names_a_budget_that_does(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    const size_t taken = 23 * HW_MIB;
    arc_list arcs = random_arcs(10000, 50, 1, 5);
    hw_dataset *dataset = dataset_of_arcs(*state, &arcs, NULL);
    assert_ok(context, hw_context_set_threads(context, 2));
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    assert_ok(context, hw_memory_charge(context, taken));
    assert_both_fail(dataset, HW_ERROR_MEMORY, "give --memory");

    hw_distance_counts counts;
    hw_begin(context);
    assert_fails(context, hw_distances_exact(dataset, &counts), HW_ERROR_MEMORY, "all pairs");
    uint64_t advised = strtoull(strstr(hw_context_error(context), "--memory ") + 9, NULL, 10);
    assert_ok(context, hw_context_set_memory(context, advised * HW_MIB));
    hw_begin(context);
    assert_ok(context, hw_distances_exact(dataset, &counts));
    assert_int_equal(counts.at[0].pairs, 50);
    hw_distance_counts_release(context, &counts);
    hw_memory_refund(context, taken);
    hw_dataset_free(dataset);
    free(arcs.ends);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(small_graphs_agree_with_a_naive_search),
                                       SANDBOX_TEST(rows_that_span_pages_are_read_whole),
                                       SANDBOX_TEST(values_are_undefined_without_a_joined_pair),
                                       cmocka_unit_test(values_follow_from_counts),
                                       SANDBOX_TEST(counts_depend_on_no_setting),
                                       SANDBOX_TEST(a_pair_depends_on_its_run_and_number),
                                       SANDBOX_TEST(intervals_cover_the_exact_values),
                                       SANDBOX_TEST(damage_and_cancellation_end_the_work),
                                       SANDBOX_TEST(a_refusal_names_a_budget_that_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
