/* Estimates of the statistics of edges, of quantiles and by group: with every sampler, in any
 * memory, and where the event that they count is rare. small_graphs_test.c checks the exact values.
 */
#include "test_network.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OF_EDGES                                                                                   \
    "triangles,transitivity,assortativity,assortativity:x,assortativity:kind,homophily:kind,"      \
    "reciprocity"

enum { KINDS = 3 };

/* A different value for each node, near those of its neighbours. */
static double x_of(uint64_t node) {
    return (double)(node % 40) - 20 + (double)node / 1048576;
}

/* A directed ring, with random arcs to nearby nodes and to hubs. Every node has a link to a venue
 * with a place, so every method reaches them all. */
static hw_dataset *make_graph(sandbox *box, uint64_t nodes, uint64_t arcs_each) {
    hw_context *context = box->context;
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    hw_random random = hw_random_stream(3, 0);
    assert_ok(context, hw_builder_new(
                           context, sandbox_path(box, "graph"),
                           &(hw_build_options){.size = sizeof(hw_build_options), .directed = true},
                           &builder));
    for (uint64_t node = 0; node < nodes; node++) {
        char id[24], x[32];
        snprintf(id, sizeof id, "%d", (int)node);
        snprintf(x, sizeof x, "%.17g", x_of(node));
        for (uint64_t i = 0; i < arcs_each; i++) {
            uint64_t other = i == 0 ? node + 1
                             : i == 1
                                 ? hw_random_below(&random, 1 + hw_random_below(&random, nodes))
                                 : node + nodes - 8 + hw_random_below(&random, 17);
            assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET,
                                                    (uint64_t[]){node, other % nodes}, 1));
        }
        assert_ok(context,
                  hw_builder_add_edges(builder, HW_LAYER_LINKS, (uint64_t[]){node, node % 23}, 1));
        assert_ok(context, hw_builder_add_attribute(builder, id, "x", x));
        if (node % 7)
            assert_ok(context,
                      hw_builder_add_attribute(builder, id, "kind",
                                               (const char *[]){"a", "b", "c"}[node / 10 % KINDS]));
        if (node < 23)
            assert_ok(context, hw_builder_add_place(builder, id, (double)node, (double)node));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, sandbox_path(box, "graph"), &dataset));
    return dataset;
}

static void every_sampler_finds_them(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = make_graph(box, 200, 6);
    for (size_t i = 0; hw_method_at(i / 2); i++) {
        hw_estimate_options options = {.size = sizeof options,
                                       .statistic = OF_EDGES ",degree-quantiles,quantiles:x",
                                       .method = hw_method_at(i / 2)->name,
                                       .budget = 8000,
                                       .chains = 16,
                                       .presample = i % 2};
        hw_result *truth = NULL, *result = NULL;
        assert_ok(box->context, hw_exact(dataset,
                                         &(hw_exact_options){.size = sizeof(hw_exact_options),
                                                             .statistic = options.statistic},
                                         &truth));
        assert_ok(box->context, hw_estimate(dataset, &options, &result));
        for (size_t row = 0; row < hw_result_rows(truth); row++) {
            double value = hw_result_number(truth, row, "value");
            double width =
                hw_result_number(result, row, "high") - hw_result_number(result, row, "low");
            assert_near(hw_result_number(result, row, "estimate"), value, width + (row >= 7));
            assert_true(row >= 7 || width < 0.2 * fmax(value, 1));
        }
        hw_result_free(truth);
        hw_result_free(result);
    }
    hw_dataset_free(dataset);
}

static void intervals_cover(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = make_graph(box, 2000, 4);
    const struct {
        const char *statistic, *by;
        size_t rows;
    } cases[] = {{OF_EDGES ",quantiles:x,mean-distance", NULL, 14},
                 {"mean-degree,clustering,degree-quantiles", "kind", 8 * KINDS}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_evaluate_options options = {.size = sizeof options,
                                       .statistic = cases[i].statistic,
                                       .by = cases[i].by,
                                       .methods = (const char *[]){"rwwj"},
                                       .method_count = 1,
                                       .budgets = (uint64_t[]){1600},
                                       .budget_count = 1,
                                       .chains = 8,
                                       .runs = 200,
                                       .pairs = cases[i].by ? 0 : 100};
        hw_estimate_options first = {.size = sizeof first,
                                     .statistic = options.statistic,
                                     .by = options.by,
                                     .method = "rwwj",
                                     .budget = 1600,
                                     .pairs = options.pairs};
        hw_result *result = NULL, *estimate = NULL;
        assert_ok(box->context, hw_evaluate(dataset, &options, &result));
        assert_ok(box->context, hw_estimate(dataset, &first, &estimate));
        assert_int_equal(hw_result_rows(result), cases[i].rows);
        for (size_t row = 0; row < cases[i].rows; row++) {
            assert_true(hw_result_number(result, row, "coverage") >= 0.89);
            assert_near(hw_result_number(result, row, "first_run"),
                        hw_result_number(estimate, row, "estimate"), 0);
            if (options.by)
                assert_string_equal(hw_result_text(result, row, "group"),
                                    hw_result_text(estimate, row, "group"));
        }
        assert_string_equal(hw_result_text(result, cases[i].rows - 1, "method"),
                            options.by ? "rwwj" : "pairs");
        hw_result_free(result);
        hw_result_free(estimate);
    }
    hw_dataset_free(dataset);
}

static int compare_reals(const void *one, const void *other) {
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

/* More values than bins, and more nodes than the least memory holds at once. */
enum { MANY = 150000 };

static void check_many_quantiles(sandbox *box, hw_dataset *dataset) {
    double *sorted = malloc(MANY * sizeof *sorted);
    hw_result *result = NULL;
    assert_non_null(sorted);
    assert_ok(box->context, hw_exact(dataset,
                                     &(hw_exact_options){.size = sizeof(hw_exact_options),
                                                         .statistic = "quantiles:x",
                                                         .by = "kind"},
                                     &result));
    for (size_t kind = 0; kind < KINDS; kind++) {
        size_t count = 0;
        for (uint64_t node = 0; node < MANY; node++) {
            if (node % 7 && node / 10 % KINDS == kind)
                sorted[count++] = x_of(node);
        }
        qsort(sorted, count, sizeof *sorted, compare_reals);
        for (size_t row = 6 * kind; row < 6 * kind + 6; row++)
            assert_near(
                hw_result_number(result, row, "value"),
                sorted[(size_t)ceil(hw_result_number(result, row, "key") * (double)count - 1e-9) -
                       1],
                0);
    }
    hw_result_free(result);
    free(sorted);
}

static void results_depend_on_the_seed_alone(void **state) {
    sandbox *box = *state;
    hw_context *context = box->context;
    hw_dataset *dataset = make_graph(box, MANY, 3);
    check_many_quantiles(box, dataset);
    const hw_estimate_options requests[] = {{.size = sizeof *requests,
                                             .statistic = OF_EDGES ",clustering,mean-distance",
                                             .budget = 20000,
                                             .pairs = 100},
                                            {.size = sizeof *requests,
                                             .statistic = "clustering,quantiles:x",
                                             .by = "kind",
                                             .chains = 2}};
    char *first[HW_COUNT(requests) + 1] = {0};
    for (unsigned way = 0; way < 3; way++) {
        hw_context_set_strategy(context, (hw_strategy)(way + 1));
        assert_ok(context, hw_context_set_threads(context, 1 + way));
        assert_ok(context, hw_context_set_memory(context, (way ? 32 : 256) * HW_MIB));
        for (size_t i = 0; i < HW_COUNT(first); i++) {
            hw_result *result = NULL;
            size_t taken =
                way && i == HW_COUNT(requests) ? hw_memory_left(context) - 2760 * HW_KIB : 0;
            assert_ok(context, hw_memory_charge(context, taken));
            assert_ok(
                context,
                i < HW_COUNT(requests)
                    ? hw_estimate(dataset, &requests[i], &result)
                    : hw_exact(dataset,
                               &(hw_exact_options){
                                   .size = sizeof(hw_exact_options),
                                   .statistic = "assortativity,assortativity:x,homophily:kind"},
                               &result));
            hw_memory_refund(context, taken);
            char *text = result_text(box, result);
            assert_string_equal(text, way ? first[i] : text);
            if (way)
                free(text);
            else
                first[i] = text;
        }
    }
    for (size_t i = 0; i < HW_COUNT(first); i++)
        free(first[i]);
    hw_dataset_free(dataset);
}

static void a_rare_event_has_an_interval_and_a_warning(void **state) {
    enum { RING = 100000 };
    sandbox *box = *state;
    uint64_t *ends = calloc(RING + 1, 2 * sizeof *ends);
    assert_non_null(ends);
    for (uint64_t node = 0; node < RING; node++) {
        ends[2 * node] = node;
        ends[2 * node + 1] = (node + 1) % RING;
    }
    ends[2 * RING + 1] = 2; /* the one triangle */
    hw_dataset *dataset = dataset_of_pairs(box, 0, ends, RING + 1, NULL, 0);
    free(ends);
    const double truths[] = {1, 3.0 / (RING + 4), (1 + 2 / 3.0) / RING};
    hw_estimate_options options = {
        .size = sizeof options, .statistic = "triangles,transitivity,clustering", .budget = 800};
    hw_result *result = NULL;
    assert_ok(box->context, hw_estimate(dataset, &options, &result));
    for (size_t row = 0; row < HW_COUNT(truths); row++) {
        assert_near(hw_result_number(result, row, "estimate"), 0, 0);
        assert_true(hw_result_number(result, row, "high") > truths[row]);
    }
    assert_true(warns(result, "triangles rests on an event") &&
                warns(result, "clustering rests on an event"));
    hw_result_free(result);
    hw_dataset_free(dataset);
}

static void a_method_that_misses_hubs_says_so(void **state) {
    enum { LEAVES = 200 };
    sandbox *box = *state;
    uint64_t ends[LEAVES][2] = {0};
    for (uint64_t leaf = 0; leaf < LEAVES; leaf++)
        ends[leaf][1] = leaf + 1;
    hw_dataset *dataset = dataset_of_pairs(box, 0, *ends, LEAVES, NULL, 0);
    static const char *const methods[] = {"uni", "mhrw", "rwwj", "rw"};
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        hw_estimate_options options = {.size = sizeof options,
                                       .statistic = "assortativity",
                                       .method = methods[i],
                                       .budget = 100};
        hw_result *result = NULL;
        assert_ok(box->context, hw_estimate(dataset, &options, &result));
        assert_int_equal(warns(result, "does not favour hubs"), i < 2);
        hw_result_free(result);
    }
    hw_dataset_free(dataset);
}

static void what_means_nothing_is_refused(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = make_graph(box, 50, 3);
    const struct {
        hw_estimate_options options;
        hw_status status;
        const char *words;
    } cases[] = {
        {{.statistic = "triangles", .by = "kind"},
         HW_ERROR_USAGE,
         "--by is for statistics of nodes"},
        {{.statistic = "distance", .population = HW_POPULATION_LINKED},
         HW_ERROR_USAGE,
         "describes the whole target"},
        {{.statistic = "degree", .by = "none"}, HW_ERROR_UNSUPPORTED, "it has 'kind', 'x'"},
        {{.statistic = "quantiles:kind"}, HW_ERROR_UNSUPPORTED, "ask for shares:kind"},
        {{.statistic = "homophily:kind", .queries = 9}, HW_ERROR_USAGE, "use --method nbrw"},
        {{.statistic = "triangles", .method = "nbrw", .queries = 9},
         HW_ERROR_USAGE,
         "do not give 'triangles'"},
        {{.statistic = "mean-distance", .queries = 9},
         HW_ERROR_USAGE,
         "do not give 'mean-distance'"},
        {{.statistic = "distance", .samples_file = "-"},
         HW_ERROR_USAGE,
         "no samples to hand over"}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_estimate_options options = cases[i].options;
        options.size = sizeof options;
        assert_fails(box->context, hw_estimate(dataset, &options, NULL), cases[i].status,
                     cases[i].words);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(every_sampler_finds_them),
        SANDBOX_TEST(intervals_cover),
        SANDBOX_TEST(results_depend_on_the_seed_alone),
        SANDBOX_TEST(a_rare_event_has_an_interval_and_a_warning),
        SANDBOX_TEST(a_method_that_misses_hubs_says_so),
        SANDBOX_TEST(what_means_nothing_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
