/* hw_estimate: its arithmetic against its own samples, that threads, memory and strategy change
 * nothing, and awkward requests. */
#include "test_network.h"

#include "base/memory.h"
#include "stats/estimator.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHAINS 8

static hw_result *estimate(sandbox *sandbox, hw_dataset *dataset, hw_estimate_options options) {
    hw_result *result = NULL;
    options.size = sizeof options;
    assert_ok(sandbox->context, hw_estimate(dataset, &options, &result));
    return result;
}

/* Each chain's sum of 1 / weight, by node. */
struct visits {
    double shares[CHAINS][PEOPLE];
    uint64_t count;
};

static bool visit(void *user, uint64_t chain, uint64_t node, double weight) {
    struct visits *visits = user;
    visits->shares[chain][node] += 1 / weight;
    visits->count++;
    return true;
}

static double ratio_without(const struct visits *visits, const double *values, int left_out) {
    double above = 0, below = 0;
    for (int chain = 0; chain < CHAINS; chain++) {
        for (int node = 0; chain != left_out && node < PEOPLE; node++) {
            above += isnan(values[node]) ? 0 : values[node] * visits->shares[chain][node];
            below += isnan(values[node]) ? 0 : visits->shares[chain][node];
        }
    }
    return above / below;
}

static void check_row(const hw_result *result, size_t row, const struct visits *visits,
                      const double *values) {
    double pooled = ratio_without(visits, values, -1), mean = 0, squares = 0;
    for (int chain = 0; chain < CHAINS; chain++)
        mean += ratio_without(visits, values, chain) / CHAINS;
    for (int chain = 0; chain < CHAINS; chain++)
        squares += pow(ratio_without(visits, values, chain) - mean, 2);
    double margin = 2.364624 * sqrt(squares * (CHAINS - 1) / CHAINS);
    assert_near(hw_result_number(result, row, "estimate"), pooled, 1e-10);
    assert_near(hw_result_number(result, row, "low"), fmax(0, pooled - margin), 1e-6);
    assert_near(hw_result_number(result, row, "high"), pooled + margin, 1e-6);
}

static void values_are_the_jackknife_of_the_samples(void **state) {
    static const char *const cases[][2] = {
        {"degree", "degree"},      {"in-degree-ccdf", "in-degree"}, {"out-degree", "out-degree"},
        {"mean-degree", "degree"}, {"clustering", "clustering"},    {"attr:age", "age"}};
    test_network *network = test_network_new(*state, false);
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        struct visits visits = {0};
        double own[PEOPLE], values[PEOPLE];
        hw_result *result = estimate(
            *state, network->dataset,
            (hw_estimate_options){
                .statistic = cases[i][0], .budget = 5003, .callback = visit, .user = &visits});
        assert_int_equal(visits.count, 5003);
        assert_int_equal(hw_result_fact_count(result, "samples"), 5003);
        assert_true(hw_result_rows(result) > 0);
        for (int node = 0; node < PEOPLE; node++)
            own[node] = network_value(network, cases[i][1], node);
        for (size_t row = 0; row < hw_result_rows(result); row++) {
            double key = hw_result_number(result, row, "key");
            for (int node = 0; node < PEOPLE; node++)
                values[node] = isnan(key)                     ? own[node]
                               : strstr(cases[i][0], "-ccdf") ? own[node] > key
                                                              : own[node] == key;
            check_row(result, row, &visits, values);
        }
        hw_result_free(result);
    }
    test_network_free(network);
}

static void student_quantiles_match_the_tables(void **state) {
    (void)state;
    static const double known[][2] = {{1, 12.7062}, {7, 2.3646},  {12, 2.1788},  {13, 2.1604},
                                      {30, 2.0423}, {60, 2.0003}, {1000, 1.9623}};
    for (size_t i = 0; i < HW_COUNT(known); i++)
        assert_near(hw_student_quantile((uint64_t)known[i][0]), known[i][1], 5e-5);
}

/* The result and the file of samples, in a new context. `room` is what it may allocate, or 0. */
static char *outcome(sandbox *sandbox, const test_network *network, const char *method,
                     unsigned threads, hw_strategy strategy, size_t room) {
    hw_context *context = hw_context_new();
    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    assert_non_null(context);
    assert_ok(context, hw_context_set_threads(context, threads));
    hw_context_set_strategy(context, strategy);
    hw_context_set_force(context, true);
    assert_ok(context, hw_memory_charge(context, room ? hw_memory_left(context) - room : 0));
    assert_ok(context, hw_dataset_open(context, network->path, &dataset));
    hw_estimate_options options = {.size = sizeof options,
                                   .statistic = "degree,clustering,attr:age,attr:club, old",
                                   .method = method,
                                   .budget = 3000,
                                   .chains = 5,
                                   .venue_limit = 4,
                                   .samples_file = sandbox_path(sandbox, "samples.tsv")};
    assert_ok(context, hw_estimate(dataset, &options, &result));
    char *table = result_text(sandbox, result), *both = NULL;
    char *samples = read_whole_file(options.samples_file, NULL);
    assert_true(strlen(samples) > (size_t)6 * 3000);
    assert_true(asprintf(&both, "%s%s", table, samples) > 0);
    free(table);
    free(samples);
    hw_dataset_free(dataset);
    hw_context_free(context);
    return both;
}

static void threads_memory_and_strategy_change_nothing(void **state) {
    static const struct {
        unsigned threads;
        hw_strategy strategy;
        size_t room;
    } ways[] = {{3, HW_STRATEGY_RESIDENT, 0},
                {2, HW_STRATEGY_POINTS, 16 * HW_MIB},
                {2, HW_STRATEGY_SWEEPS, 20 * HW_MIB}};
    test_network *plain = test_network_new(*state, false),
                 *weighted = test_network_new(*state, true);
    for (size_t i = 0; hw_method_at(i); i++) {
        const char *method = hw_method_at(i)->name;
        const test_network *network = strstr("vsa2 rwt-vsa", method) ? weighted : plain;
        char *expected = outcome(*state, network, method, 1, HW_STRATEGY_AUTO, 0);
        for (size_t way = 0; way < HW_COUNT(ways); way++) {
            char *got = outcome(*state, network, method, ways[way].threads, ways[way].strategy,
                                ways[way].room);
            assert_string_equal(got, expected);
            free(got);
        }
        free(expected);
    }
    test_network_free(plain);
    test_network_free(weighted);
}

static void the_jump_rate_is_the_share_of_jumps(void **state) {
    test_network *network = test_network_new(*state, false);
    hw_result *result =
        estimate(*state, network->dataset,
                 (hw_estimate_options){
                     .method = "rwt-vsa", .budget = 200000, .jump_rate = 0.4, .chains = 2});
    /* A jump looks at a venue too, and at more when it draws one of the five without links. */
    double venues = (double)hw_result_fact_count(result, "queries") / 200000 - 1;
    assert_near(venues, 0.4 * VENUES / (VENUES - 5), 0.01);
    assert_true(warns(result, "which have neither edge nor link"));
    assert_false(warns(result, "disagree"));
    hw_result_free(result);
    test_network_free(network);
}

static void meaningless_requests_are_refused(void **state) {
    sandbox *sandbox = *state;
    const double nan = NAN, infinity = INFINITY, negative = -1, zero = 0, tiny = 1e-9, one = 1;
    const struct {
        hw_estimate_options options;
        const char *words;
    } cases[] = {
        {{.method = "brigde"}, "choose from uni, rw"},
        {{.statistic = "degrees"}, "no statistic 'degrees'"},
        {{.statistic = "degree,"}, "no statistic ''"},
        {{.statistic = "function"}, "needs a function"},
        {{.alpha = &nan}, "alpha must be"},
        {{.alpha = &negative}, "alpha must be"},
        {{.beta = &infinity}, "beta must be"},
        {{.method = "bridge", .beta = &zero}, "beta above 0"},
        {{.method = "bridge", .beta = &tiny}, "raise --beta"},
        {{.method = "rwt-rwa", .alpha = &zero}, "alpha above 0"},
        {{.jump_rate = 1}, "below 1"},
        {{.jump_rate = NAN}, "below 1"},
        {{.jump_rate = 0.5, .alpha = &one}, "not both"},
        {{.budget_percent = NAN}, "percentage"},
        {{.budget_percent = 1e300}, "limit"},
        {{.budget = UINT64_MAX}, "at most"},
        {{.budget = 7}, "among 8 chains"},
        {{.population = (hw_population)3}, "population"},
    };
    test_network *network = test_network_new(sandbox, false);
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_estimate_options options = cases[i].options;
        hw_result *result = NULL;
        options.size = sizeof options;
        assert_fails(sandbox->context, hw_estimate(network->dataset, &options, &result),
                     HW_ERROR_USAGE, cases[i].words);
        assert_null(result);
    }
    test_network_free(network);
}

static void extreme_strengths_give_numbers(void **state) {
    static const char *const methods[] = {"rwwj", "rwt-vsa", "rwt-rwa", "bridge"};
    static const double strengths[][2] = {{1e100, 1e100}, {1e-100, 1e100}, {1e-100, 0.1}};
    test_network *network = test_network_new(*state, true);
    for (size_t i = 0; i < HW_COUNT(methods) * HW_COUNT(strengths); i++) {
        const double *strength = strengths[i / HW_COUNT(methods)];
        hw_result *result = estimate(*state, network->dataset,
                                     (hw_estimate_options){.statistic = "mean-degree",
                                                           .method = methods[i % HW_COUNT(methods)],
                                                           .alpha = &strength[0],
                                                           .beta = &strength[1]});
        assert_true(isfinite(hw_result_number(result, 0, "estimate")));
        assert_true(hw_result_number(result, 0, "low") <= hw_result_number(result, 0, "high"));
        hw_result_free(result);
    }
    test_network_free(network);
}

/* Crossings are so rare that the setting passes, but a chain that starts without an edge must
 * cross, and would never come back. */
static void a_walker_lost_on_the_auxiliary_graph_gives_up(void **state) {
    sandbox *sandbox = *state;
    test_network *network = test_network_new(sandbox, false);
    hw_estimate_options options = {.size = sizeof options,
                                   .method = "bridge",
                                   .chains = 300,
                                   .budget = 600,
                                   .alpha = &(double){1e-100},
                                   .beta = &(double){1e-30}};
    assert_fails(sandbox->context, hw_estimate(network->dataset, &options, NULL),
                 HW_ERROR_UNSUPPORTED, "raise --beta");
    test_network_free(network);
}

/* Redrawing until one of these few nodes came up would take some 10^9 moves. */
static void a_tiny_share_of_usable_nodes_is_found_at_once(void **state) {
    static const uint64_t edges[] = {70000, 99999}, links[] = {70000, 5, 123, 5, 123, 88888};
    hw_dataset *dataset = dataset_of_pairs(*state, 100000, edges, 1, links, 3);
    hw_result *result = estimate(
        *state, dataset,
        (hw_estimate_options){.statistic = "mean-degree", .method = "vsa1", .budget = 20000});
    assert_near(hw_result_number(result, 0, "estimate"), 0.5, 0.02);
    assert_int_equal(hw_result_fact_count(result, "queries"), UINT64_C(20000) * (50000 + 1));
    assert_true(warns(result, "cannot reach 99998 of the 100000"));
    hw_result_free(result);
    result = estimate(*state, dataset,
                      (hw_estimate_options){.statistic = "mean-degree", .method = "frontier"});
    assert_near(hw_result_number(result, 0, "estimate"), 1, 0);
    hw_result_free(result);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(values_are_the_jackknife_of_the_samples),
        cmocka_unit_test(student_quantiles_match_the_tables),
        SANDBOX_TEST(threads_memory_and_strategy_change_nothing),
        SANDBOX_TEST(the_jump_rate_is_the_share_of_jumps),
        SANDBOX_TEST(meaningless_requests_are_refused),
        SANDBOX_TEST(extreme_strengths_give_numbers),
        SANDBOX_TEST(a_walker_lost_on_the_auxiliary_graph_gives_up),
        SANDBOX_TEST(a_tiny_share_of_usable_nodes_is_found_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
