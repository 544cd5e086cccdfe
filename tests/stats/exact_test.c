/* hw_exact against brute force. */
#include "test_network.h"

#include "base/memory.h"
#include "stats/clustering.h"
#include "stats/edges.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static hw_result *exact(sandbox *sandbox, hw_dataset *dataset, const char *statistic,
                        hw_population population) {
    hw_result *result = NULL;
    hw_exact_options options = {
        .size = sizeof options, .statistic = statistic, .population = population};
    assert_ok(sandbox->context, hw_exact(dataset, &options, &result));
    return result;
}

static void check_distribution(sandbox *sandbox, const test_network *network, const char *name,
                               bool linked) {
    double counts[PEOPLE] = {0}, nodes = 0;
    for (int node = 0; node < PEOPLE; node++) {
        counts[(int)network_value(network, name, node)] += !linked || network->linked[node];
        nodes += !linked || network->linked[node];
    }
    char ccdf_name[32];
    snprintf(ccdf_name, sizeof ccdf_name, "%s-ccdf", name);
    hw_population population = linked ? HW_POPULATION_LINKED : HW_POPULATION_ALL;
    hw_result *shares = exact(sandbox, network->dataset, name, population);
    hw_result *ccdf = exact(sandbox, network->dataset, ccdf_name, population);
    assert_int_equal(hw_result_fact_count(shares, "nodes"), (uint64_t)nodes);
    size_t row = 0;
    double above = nodes;
    for (int degree = 0; degree < PEOPLE; degree++) {
        if (counts[degree] == 0)
            continue;
        above -= counts[degree];
        assert_near(hw_result_number(shares, row, "key"), degree, 0);
        assert_near(hw_result_number(shares, row, "value"), counts[degree] / nodes, 0);
        assert_near(hw_result_number(ccdf, row++, "value"), above / nodes, 0);
    }
    assert_int_equal(hw_result_rows(shares), row);
    assert_int_equal(hw_result_rows(ccdf), row);
    hw_result_free(shares);
    hw_result_free(ccdf);
}

static void degrees_are_counted(void **state) {
    test_network *network = test_network_new(*state, false);
    for (int linked = 0; linked < 2; linked++) {
        check_distribution(*state, network, "degree", linked);
        check_distribution(*state, network, "in-degree", linked);
        check_distribution(*state, network, "out-degree", linked);
    }
    test_network_free(network);
}

static double mean_of(const test_network *network, const char *name, bool linked) {
    double sum = 0, count = 0;
    for (int node = 0; node < PEOPLE; node++) {
        double value = network_value(network, name, node);
        if (!isnan(value) && (!linked || network->linked[node])) {
            sum += value;
            count++;
        }
    }
    return sum / count;
}

static void means_leave_out_missing_values(void **state) {
    static const char *const names[] = {"degree", "clustering", "age"};
    test_network *network = test_network_new(*state, false);
    for (int linked = 0; linked < 2; linked++) {
        hw_result *result = exact(*state, network->dataset, "mean-degree,clustering,attr:age",
                                  linked ? HW_POPULATION_LINKED : HW_POPULATION_DEFAULT);
        assert_int_equal(hw_result_rows(result), 3);
        for (size_t row = 0; row < 3; row++)
            assert_near(hw_result_number(result, row, "value"),
                        mean_of(network, names[row], linked), 1e-12);
        assert_string_equal(hw_result_text(result, 1, "stat"), "clustering");
        assert_string_equal(hw_result_text(result, 2, "key"), "attr:age");
        assert_true(warns(result, "have no value for attr:age"));
        hw_result_free(result);
    }
    test_network_free(network);
}

static void attributes_give_shares(void **state) {
    test_network *network = test_network_new(*state, false);
    double members[CLUBS + 1] = {0}, aged = 0, thirty = 0;
    for (int node = 0; node < PEOPLE; node++) {
        members[network->club[node] + 1]++;
        aged += isnan(network->age[node]) ? 0 : 1;
        thirty += network->age[node] == 30;
    }
    hw_result *result = exact(*state, network->dataset, "attr:club, old", HW_POPULATION_ALL);
    assert_int_equal(hw_result_rows(result), CLUBS);
    assert_string_equal(hw_result_text(result, 3, "key"), "club 3");
    for (size_t club = 0; club < CLUBS; club++)
        assert_near(hw_result_number(result, club, "value"),
                    members[club + 1] / (PEOPLE - members[0]), 0);
    hw_result_free(result);

    result = exact(*state, network->dataset, "shares:age", HW_POPULATION_ALL);
    double share = 0;
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        if (strtol(hw_result_text(result, row, "key"), NULL, 10) == 30)
            share += hw_result_number(result, row, "value");
    }
    assert_true(thirty > 0);
    assert_near(share, thirty / aged, 0);
    hw_result_free(result);
    test_network_free(network);
}

static bool square_of_odd(void *user, unsigned thread, uint64_t node, double *value) {
    *value = node % 2 ? (double)(node * node) : NAN;
    return thread < 3 && node != *(const uint64_t *)user;
}

static void the_callers_function_is_a_statistic(void **state) {
    sandbox *sandbox = *state;
    test_network *network = test_network_new(sandbox, false);
    uint64_t last = PEOPLE;
    hw_result *result = NULL;
    hw_exact_options options = {.size = sizeof options, .function = square_of_odd, .user = &last};
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 3));
    assert_ok(sandbox->context, hw_exact(network->dataset, &options, &result));
    assert_near(hw_result_number(result, 0, "value"), (PEOPLE * PEOPLE - 1) / 3.0, 1e-9);
    hw_result_free(result);
    last = 100;
    assert_fails(sandbox->context, hw_exact(network->dataset, &options, &result),
                 HW_ERROR_CANCELLED, "node 100");
    assert_null(result);
    test_network_free(network);
}

/* A wheel whose hub lies in the middle of the numbering. Its list is longer than a chunk, and than
 * a block when memory is short. */
static void clustering_copes_with_a_list_larger_than_memory(void **state) {
    sandbox *sandbox = *state;
    const uint64_t rim = 9 * HW_LIST_CHUNK, hub = rim / 2;
    uint64_t *edges = calloc(4 * rim, sizeof *edges);
    assert_non_null(edges);
    for (uint64_t i = 0; i < rim; i++) {
        uint64_t next = (i + 1) % rim;
        edges[4 * i] = hub;
        edges[4 * i + 1] = edges[4 * i + 2] = i + (i >= hub);
        edges[4 * i + 3] = next + (next >= hub);
    }
    hw_dataset *dataset = dataset_of_pairs(sandbox, 0, edges, 2 * rim, NULL, 0);
    free(edges);
    double at_hub = 2 / (double)(rim - 1), coefficient = 0;
    for (int short_of_memory = 0; short_of_memory < 2; short_of_memory++) {
        size_t taken = short_of_memory ? hw_memory_left(sandbox->context) - 4 * HW_MIB : 0;
        assert_ok(sandbox->context, hw_memory_charge(sandbox->context, taken));
        hw_result *result = exact(sandbox, dataset, "clustering", HW_POPULATION_ALL);
        assert_near(hw_result_number(result, 0, "value") * (double)(rim + 1),
                    (double)rim * 2 / 3 + at_hub, at_hub / 100);
        hw_result_free(result);
        hw_memory_refund(sandbox->context, taken);
    }
    hw_clustering *clustering = NULL;
    assert_ok(sandbox->context, hw_clustering_new(dataset, 8 * HW_MIB, &clustering));
    assert_ok(sandbox->context, hw_clustering_of(clustering, hub, &coefficient));
    assert_near(coefficient, at_hub, 1e-18);
    assert_ok(sandbox->context, hw_clustering_of(clustering, hub - 1, &coefficient));
    assert_near(coefficient, 2.0 / 3, 0);
    hw_clustering_free(clustering);
    hw_dataset_free(dataset);
}

/* With more nodes than the bitmap has bits, nodes 2^21 apart share a mark. */
static void clustering_is_not_misled_by_shared_marks(void **state) {
    sandbox *sandbox = *state;
    const uint64_t far = 64 * HW_LIST_CHUNK, pairs = far / 2 + 4;
    /* A triangle 0, 1, 3 beside the path 4, 5, 6, far + 4, and otherwise lone edges. */
    const uint64_t more[] = {0, 3, 1, 3, 5, 6, 6, far + 4};
    uint64_t *edges = calloc(2 * pairs + HW_COUNT(more), sizeof *edges);
    assert_non_null(edges);
    for (uint64_t i = 0; i < 2 * pairs + HW_COUNT(more); i++)
        edges[i] = i < 2 * pairs ? i : more[i - 2 * pairs];
    hw_dataset *dataset = dataset_of_pairs(sandbox, 0, edges, pairs + HW_COUNT(more) / 2, NULL, 0);
    free(edges);
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 2));
    size_t taken = hw_memory_left(sandbox->context) - 15 * HW_MIB;
    double bins[HW_MEAN_BINS];
    hw_statistics statistics;
    assert_ok(sandbox->context,
              hw_statistics_open(&statistics, sandbox->context, dataset,
                                 &(hw_estimate_options){.statistic = "clustering"}));
    assert_ok(sandbox->context, hw_memory_charge(sandbox->context, taken));
    assert_ok(sandbox->context, hw_count_triangles(&statistics, false, bins));
    hw_statistics_close(&statistics);
    assert_near(bins[HW_BIN_SUM], 1 + 1 + 1.0 / 3, 1e-12);
    hw_memory_refund(sandbox->context, taken);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(degrees_are_counted),
        SANDBOX_TEST(means_leave_out_missing_values),
        SANDBOX_TEST(attributes_give_shares),
        SANDBOX_TEST(the_callers_function_is_a_statistic),
        SANDBOX_TEST(clustering_is_not_misled_by_shared_marks),
        SANDBOX_TEST(clustering_copes_with_a_list_larger_than_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
