/* Clustering from drawn neighbours, against brute force on a generated graph that is large enough
 * for it: a band of nearby nodes, a few hubs whose rows span many pages, and a clique. */
#include "test_network.h"

#include "base/memory.h"
#include "stats/overlap_count.h"
#include "stats/probes.h"
#include "stats/wide_sum.h"
#include "store/overlapped_reader.h"

#include <stdlib.h>

enum { NODES = 24000, BAND = 100, HUB_SPACING = 6000, CLIQUE = 90, MOST_EDGES = 1000000 };

/* The clique is the last nodes, and has no other edge. Degrees rise along the band, from about 2 to
 * about 100. */
static bool is_edge(uint64_t one, uint64_t other) {
    uint64_t low = hw_min(one, other), high = hw_max(one, other), dice = hw_mix(low * NODES + high);
    if (low == high || high >= NODES - CLIQUE)
        return low != high && low >= NODES - CLIQUE;
    if (low % HUB_SPACING == 0 || high % HUB_SPACING == 0)
        return dice % 8 < 5;
    return high - low <= BAND && dice % NODES < low / 2;
}

typedef struct graph {
    uint64_t *ends;
    size_t edges;
} graph;

static graph graph_new(void) {
    graph made = {calloc(MOST_EDGES, 2 * sizeof *made.ends), 0};
    assert_non_null(made.ends);
    for (uint64_t low = 0; low < NODES; low++) {
        for (uint64_t high = low + 1; high < NODES; high++) {
            if (high > low + BAND && low % HUB_SPACING != 0)
                high = (high + HUB_SPACING - 1) / HUB_SPACING * HUB_SPACING;
            if (high >= NODES || !is_edge(low, high))
                continue;
            assert_true(made.edges < MOST_EDGES);
            made.ends[2 * made.edges] = low;
            made.ends[2 * made.edges++ + 1] = high;
        }
    }
    return made;
}

/* Every node is linked to one of 50 auxiliary nodes, so that all of them have their id as number.
 */
static hw_dataset *dataset_of(sandbox *sandbox, const graph *source, hw_codec codec) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "graph-%d", (int)codec);
    hw_build_options options = {.size = sizeof options, .codec = codec};
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_builder_new(context, path, &options, &builder));
    assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, source->ends, source->edges));
    for (uint64_t node = 0; node < NODES; node++)
        assert_ok(context,
                  hw_builder_add_edges(builder, HW_LAYER_LINKS, (uint64_t[]){node, node % 50}, 1));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    assert_true(hw_clustering_is_sampled(dataset));
    return dataset;
}

static double brute_force(const graph *source, uint64_t node, uint64_t *degree) {
    static bool adjacent[NODES];
    double closed = 0;
    *degree = 0;
    for (uint64_t other = 0; other < NODES; other++)
        *degree += adjacent[other] = is_edge(node, other);
    for (size_t i = 0; i < source->edges; i++)
        closed += adjacent[source->ends[2 * i]] && adjacent[source->ends[2 * i + 1]];
    return *degree < 2 ? 0 : 2 * closed / (double)(*degree * (*degree - 1));
}

static void the_mean_at_each_node_is_its_coefficient(void **state) {
    enum { VISITS = 3000 };
    static const uint64_t nodes[] = {1, 700, 1500, 5000, 11000, 15000, 23000, 0, 12000, NODES - 1};
    sandbox *sandbox = *state;
    graph source = graph_new();
    hw_dataset *dataset = dataset_of(sandbox, &source, HW_CODEC_PACKED);
    hw_statistics statistics;
    assert_ok(sandbox->context,
              hw_statistics_open(&statistics, sandbox->context, dataset,
                                 &(hw_estimate_options){.statistic = "clustering"}));
    hw_probes *clustering = NULL;
    assert_ok(sandbox->context, hw_probes_new(&statistics, 1, 0, VISITS, &clustering));
    unsigned drawn = 0;
    for (size_t i = 0; i < HW_COUNT(nodes); i++) {
        void *sums = calloc(hw_probe_words(&statistics), sizeof(double));
        hw_probed_sample sample = {.chain = i, .sums = sums, .node = nodes[i], .share = 1};
        double truth = brute_force(&source, nodes[i], &sample.degree);
        for (unsigned visit = 0; visit < VISITS; visit++)
            assert_ok(sandbox->context, hw_probes_add(clustering, 0, sample));
        assert_ok(sandbox->context, hw_probes_finish(clustering));
        double bins[HW_MEAN_BINS] = {[HW_BIN_WEIGHT] = VISITS};
        hw_probe_sums_write(&statistics, sums, bins);
        free(sums);
        double mean = bins[HW_BIN_SUM] / VISITS;
        double variance = fmax(0, bins[HW_BIN_SQUARES] / VISITS - mean * mean);
        bool exact = sample.degree <= HW_PROBED_NEIGHBOURS || truth == 1;
        assert_near(mean, truth, exact ? 1e-12 : 4 * sqrt(variance / VISITS));
        drawn += !exact;
    }
    assert_true(drawn >= 6 && drawn + 3 <= HW_COUNT(nodes));
    hw_probes_free(clustering);
    hw_statistics_close(&statistics);
    hw_dataset_free(dataset);
    free(source.ends);
}

/* Task i looks for the values from i / 8 up, a step apart, in a hub's row or in a short one. */
typedef struct searches {
    const hw_section *section;
    hw_overlap_count slots[HW_CACHE_MIN_FRAMES];
} searches;

static hw_lookup_status search(void *user, hw_cache *cache, uint64_t task, unsigned slot,
                               bool resumed) {
    static uint64_t values[NODES];
    static const uint64_t steps[] = {1, 37, 2999, NODES};
    searches *self = user;
    uint64_t row = task % 2 ? task / 8 * HUB_SPACING % NODES : task * 97 % NODES;
    size_t count = 0, expected = 0;
    for (uint64_t value = task / 8; value < NODES; value += steps[task / 2 % 4]) {
        values[count++] = value;
        expected += is_edge(row, value);
    }
    if (!resumed)
        self->slots[slot] = (hw_overlap_count){0};
    hw_lookup_status status =
        hw_overlap_count_run(&self->slots[slot], cache, self->section, row, values, count);
    if (status == HW_FOUND)
        assert_int_equal(self->slots[slot].found, expected);
    return status;
}

static void a_search_finds_just_the_items_of_a_row(void **state) {
    sandbox *sandbox = *state;
    graph source = graph_new();
    hw_dataset *dataset = dataset_of(sandbox, &source, HW_CODEC_ZSTD);
    searches self = {.section = hw_dataset_edges(dataset, HW_LAYER_TARGET)};
    hw_overlapped_reader *reader = NULL;
    assert_ok(sandbox->context, hw_overlapped_reader_new(dataset, HW_CACHE_MIN_FRAMES, &reader));
    assert_ok(sandbox->context, hw_overlapped_reader_run(reader, 240, search, &self));
    hw_overlapped_reader_free(reader);
    hw_dataset_free(dataset);
    free(source.ends);
}

static hw_result *evaluate(sandbox *sandbox, hw_dataset *dataset, const char *method, uint64_t runs,
                           bool presample) {
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "clustering",
                                   .methods = &method,
                                   .method_count = 1,
                                   .budgets = &(uint64_t){400},
                                   .budget_count = 1,
                                   .runs = runs,
                                   .chains = 8,
                                   .presample = presample};
    hw_result *result = NULL;
    assert_ok(sandbox->context, hw_evaluate(dataset, &options, &result));
    return result;
}

/* `uni` has no bias of its own at any budget, so any that shows is that of the drawn neighbours. */
static void runs_average_to_the_exact_value_and_cover_it(void **state) {
    enum { RUNS = 120 };
    graph source = graph_new();
    hw_dataset *dataset = dataset_of(*state, &source, HW_CODEC_PACKED);
    hw_result *result = evaluate(*state, dataset, "uni", RUNS, false);
    double truth = hw_result_number(result, 0, "truth");
    double error = truth * hw_result_number(result, 0, "nrmse");
    assert_true(error < 0.05 * truth);
    assert_near(hw_result_number(result, 0, "mean"), truth, 4 * error / sqrt(RUNS));
    assert_near(hw_result_number(result, 0, "coverage"), 0.95, 0.06);
    hw_result_free(result);
    hw_dataset_free(dataset);
    free(source.ends);
}

typedef struct way {
    unsigned threads;
    hw_strategy strategy;
    hw_codec codec;
    size_t room; /* the memory left; 0 for plenty */
} way;

/* An estimate's three numbers, and two of an evaluation. */
static void run_in_way(sandbox *sandbox, hw_dataset *dataset, way how, bool presample,
                       double *numbers) {
    hw_context *context = sandbox->context;
    assert_ok(context, hw_context_set_threads(context, how.threads));
    hw_context_set_strategy(context, how.strategy);
    size_t taken = how.room ? hw_memory_left(context) - how.room : 0;
    assert_ok(context, hw_memory_charge(context, taken));
    hw_estimate_options options = {
        .size = sizeof options, .statistic = "clustering", .budget = 9000, .presample = presample};
    hw_result *result = NULL;
    assert_ok(context, hw_estimate(dataset, &options, &result));
    numbers[0] = hw_result_number(result, 0, "estimate");
    numbers[1] = hw_result_number(result, 0, "low");
    numbers[2] = hw_result_number(result, 0, "samples");
    hw_result_free(result);
    if (how.threads < 3) {
        result = evaluate(sandbox, dataset, "rwwj", 12, presample);
        numbers[3] = hw_result_number(result, 0, "mean");
        numbers[4] = hw_result_number(result, 0, "nrmse");
        hw_result_free(result);
    }
    hw_memory_refund(context, taken);
}

static void threads_memory_codec_and_strategy_change_nothing(void **state) {
    static const way ways[] = {{3, HW_STRATEGY_RESIDENT, HW_CODEC_PACKED, 0},
                               {2, HW_STRATEGY_POINTS, HW_CODEC_ZSTD, 9 * HW_MIB},
                               {3, HW_STRATEGY_SWEEPS, HW_CODEC_PACKED, 10 * HW_MIB}};
    graph source = graph_new();
    hw_dataset *datasets[] = {[HW_CODEC_PACKED] = dataset_of(*state, &source, HW_CODEC_PACKED),
                              [HW_CODEC_ZSTD] = dataset_of(*state, &source, HW_CODEC_ZSTD)};
    for (int presample = 0; presample < 2; presample++) {
        double expected[5], got[5];
        run_in_way(*state, datasets[HW_CODEC_PACKED], (way){.threads = 1}, presample, expected);
        assert_near(expected[2], 9000, 0);
        for (size_t i = 0; i < HW_COUNT(ways); i++) {
            memcpy(got, expected, sizeof got);
            run_in_way(*state, datasets[ways[i].codec], ways[i], presample, got);
            assert_memory_equal(got, expected, sizeof got);
        }
    }
    hw_dataset_free(datasets[HW_CODEC_PACKED]);
    hw_dataset_free(datasets[HW_CODEC_ZSTD]);
    free(source.ends);
}

static double wide_sum_of(const double *terms, size_t count) {
    hw_wide_sum sum = {0};
    for (size_t i = 0; i < count; i++)
        hw_wide_sum_add(&sum, terms[i]);
    return hw_wide_sum_value(&sum);
}

static void a_wide_sum_loses_nothing(void **state) {
    (void)state;
    assert_true(wide_sum_of((double[]){0x1p53, 1, 0.5, 0.5, 0}, 5) == 0x1p53 + 2);
    assert_true(wide_sum_of((double[]){0x1p-1074, 0x1p-1023, 0x1p-1023}, 3) ==
                0x1p-1022 + 0x1p-1074);
    assert_true(wide_sum_of((double[]){0x1p1022, 0x1p1022}, 2) == 0x1p1023);
    /* The first two fill 106 bits with ones, so the third carries through them all. */
    assert_true(wide_sum_of((double[]){0x1p106 - 0x1p53, 0x1p53 - 1, 1}, 3) == 0x1p106);
    assert_true(isinf(wide_sum_of((double[]){1, INFINITY}, 2)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(the_mean_at_each_node_is_its_coefficient),
        SANDBOX_TEST(a_search_finds_just_the_items_of_a_row),
        SANDBOX_TEST(runs_average_to_the_exact_value_and_cover_it),
        SANDBOX_TEST(threads_memory_codec_and_strategy_change_nothing),
        cmocka_unit_test(a_wide_sum_loses_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
