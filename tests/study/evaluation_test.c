/* hw_evaluate against sampling theory, and its sums across parts and files. */
#include "test_network.h"

#include "study/evaluation/evaluation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const methods[] = {"uni", "rwt-vsa", "vsa2", "bridge", "frontier"};
static const uint64_t budgets[] = {120, 0};
static const double percents[] = {0, 50}, alphas[] = {0, 2};

static const hw_evaluate_options grid = {.size = sizeof grid,
                                         .statistic = "degree-ccdf,attr:age",
                                         .methods = methods,
                                         .method_count = HW_COUNT(methods),
                                         .budgets = budgets,
                                         .budget_percents = percents,
                                         .budget_count = 2,
                                         .alphas = alphas,
                                         .alpha_count = 2,
                                         .runs = 23,
                                         .chains = 3};

static hw_result *evaluate(sandbox *sandbox, const test_network *network,
                           const hw_evaluate_options *options) {
    hw_result *result = NULL;
    assert_ok(sandbox->context, hw_evaluate(network->dataset, options, &result));
    return result;
}

/* A share from uniform draws is binomial. */
static void uniform_draws_have_the_binomial_error(void **state) {
    test_network *network = test_network_new(*state, false);
    hw_evaluate_options options = {.size = sizeof options,
                                   .methods = methods,
                                   .method_count = 1,
                                   .budgets = (const uint64_t[]){400},
                                   .budget_count = 1,
                                   .runs = 4000,
                                   .chains = 8};
    hw_result *result = evaluate(*state, network, &options);
    assert_true(hw_result_rows(result) > 10);
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        double truth = hw_result_number(result, row, "truth");
        double nrmse = sqrt((1 - truth) / truth / 400);
        assert_near(hw_result_number(result, row, "nrmse") / nrmse, 1, 0.06);
        assert_near(hw_result_number(result, row, "mean") / truth, 1, 4.5 * nrmse / sqrt(4000));
        assert_near(hw_result_number(result, row, "queries"), 400, 0);
        if (truth > 0.05)
            assert_near(hw_result_number(result, row, "coverage"), 0.95, 0.02);
    }
    hw_result_free(result);
    test_network_free(network);
}

/* Also compares the quick path, taken when only the degree is measured, with the general one. */
static void the_first_run_is_the_estimate(void **state) {
    sandbox *sandbox = *state;
    test_network *network = test_network_new(sandbox, false);
    for (size_t i = 0; hw_method_at(i / 2); i++) {
        hw_estimate_options single = {.size = sizeof single,
                                      .statistic = "degree-ccdf",
                                      .method = hw_method_at(i / 2)->name,
                                      .chains = i % 2 ? 8 : 1};
        hw_evaluate_options options = {.size = sizeof options,
                                       .statistic = single.statistic,
                                       .methods = &single.method,
                                       .method_count = 1,
                                       .chains = single.chains,
                                       .runs = 1,
                                       .population = HW_POPULATION_ALL};
        hw_result *estimate = NULL, *result = evaluate(sandbox, network, &options);
        assert_ok(sandbox->context, hw_estimate(network->dataset, &single, &estimate));
        size_t seen = 0;
        for (size_t row = 0; row < hw_result_rows(result); row++) {
            double first = hw_result_number(result, row, "first_run");
            assert_near(hw_result_number(result, row, "mean"), first, 1e-17);
            if (hw_result_number(result, row, "key") == hw_result_number(estimate, seen, "key"))
                assert_near(first, hw_result_number(estimate, seen++, "estimate"), 0);
        }
        assert_int_equal(seen, hw_result_rows(estimate));
        assert_near(hw_result_number(result, 0, "queries"),
                    hw_result_fact_number(estimate, "queries"), 0);
        hw_result_free(estimate);
        hw_result_free(result);
    }
    test_network_free(network);
}

static void every_method_can_aim_at_the_linked_nodes(void **state) {
    test_network *network = test_network_new(*state, true);
    hw_evaluate_options options = {
        .size = sizeof options,
        .statistic = "attr:age",
        .methods = (const char *const[]){"uni", "rwwj", "vsa1", "vsa2", "rrzi-vsa", "bridge"},
        .method_count = 6,
        .runs = 30,
        .venue_limit = 10,
        .population = HW_POPULATION_LINKED};
    hw_result *result = evaluate(*state, network, &options);
    assert_int_equal(hw_result_rows(result), 6);
    for (size_t row = 0; row < 6; row++) {
        assert_near(hw_result_number(result, row, "mean") / hw_result_number(result, row, "truth"),
                    1, 4 * hw_result_number(result, row, "nrmse") / sqrt(30));
        assert_true(hw_result_number(result, row, "nrmse") < 0.05);
    }
    assert_null(hw_result_warning(result, 0));
    hw_result_free(result);
    test_network_free(network);
}

static const char *save(sandbox *sandbox, const test_network *network,
                        const hw_evaluate_options *options, uint64_t first, uint64_t count) {
    const char *path = sandbox_path(sandbox, "part");
    hw_evaluation *evaluation = NULL;
    hw_output *output = NULL;
    hw_context_set_force(sandbox->context, true);
    hw_begin(sandbox->context);
    assert_ok(sandbox->context,
              hw_evaluation_run(network->dataset, options, first, count, &evaluation));
    assert_ok(sandbox->context, hw_output_open(sandbox->context, path, &output));
    assert_ok(sandbox->context, hw_output_close(output, hw_evaluation_save(evaluation, output)));
    hw_evaluation_free(evaluation);
    return path;
}

static hw_evaluation *part(sandbox *sandbox, const test_network *network,
                           const hw_evaluate_options *options, uint64_t first, uint64_t count) {
    hw_evaluation *evaluation = NULL;
    const char *path = save(sandbox, network, options, first, count);
    assert_ok(sandbox->context, hw_evaluation_load(sandbox->context, path, &evaluation));
    return evaluation;
}

static void parts_add_up_to_the_same_bits(void **state) {
    static const uint64_t cuts[] = {0, 0, 1, 9, 23};
    sandbox *sandbox = *state;
    test_network *network = test_network_new(sandbox, false);
    char *whole = result_text(sandbox, evaluate(sandbox, network, &grid));
    hw_evaluation *sum = part(sandbox, network, &grid, 0, 0);
    for (unsigned i = 1; i + 1 < HW_COUNT(cuts); i++) {
        assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, i));
        hw_context_set_strategy(sandbox->context, (hw_strategy)i);
        hw_evaluation *next = part(sandbox, network, &grid, cuts[i], cuts[i + 1] - cuts[i]);
        assert_ok(sandbox->context, hw_evaluation_add(sum, next));
        hw_evaluation_free(next);
    }
    hw_result *result = NULL;
    assert_ok(sandbox->context, hw_evaluation_result(sum, &result));
    assert_near(hw_result_number(result, hw_result_rows(result) - 1, "budget"), PEOPLE / 2.0, 0);
    char *merged = result_text(sandbox, result);
    assert_string_equal(merged, whole);
    free(merged);
    free(whole);
    hw_evaluation_free(sum);
    test_network_free(network);
}

static void refuse(sandbox *sandbox, hw_evaluation *sum, hw_evaluation *next, const char *words) {
    assert_fails(sandbox->context, hw_evaluation_add(sum, next), HW_ERROR_INPUT, words);
    hw_evaluation_free(next);
}

static void parts_that_do_not_belong_are_refused(void **state) {
    sandbox *sandbox = *state;
    test_network *other = test_network_new(sandbox, true),
                 *network = test_network_new(sandbox, false);
    hw_evaluate_options with_burn_in = grid, stronger = grid;
    with_burn_in.burn_in = 1;
    stronger.alphas = (const double[]){0, 3};
    hw_evaluation *sum = part(sandbox, network, &grid, 0, 2);
    hw_result *result = NULL;
    assert_fails(sandbox->context, hw_evaluation_result(sum, &result), HW_ERROR_INPUT,
                 "runs 3 to 23 of 23 are missing");
    refuse(sandbox, sum, part(sandbox, network, &grid, 0, 2), "repeated");
    refuse(sandbox, sum, part(sandbox, network, &grid, 4, 1), "runs 3 to 4 of 23 are missing");
    refuse(sandbox, sum, part(sandbox, other, &grid, 2, 1), "another dataset");
    refuse(sandbox, sum, part(sandbox, network, &with_burn_in, 2, 1), "another setting");
    refuse(sandbox, sum, part(sandbox, network, &stronger, 2, 1), "another setting");
    hw_context_set_seed(sandbox->context, 2);
    refuse(sandbox, sum, part(sandbox, network, &grid, 2, 1), "seed");
    hw_evaluation_free(sum);
    test_network_free(other);
    test_network_free(network);
}

static void every_damaged_byte_of_a_part_is_noticed(void **state) {
    sandbox *sandbox = *state;
    test_network *network = test_network_new(sandbox, false);
    hw_evaluate_options options = {.size = sizeof options, .statistic = "attr:age", .runs = 1};
    size_t size = 0;
    char *bytes = read_whole_file(save(sandbox, network, &options, 0, 1), &size);
    for (size_t i = 0; i < 2 * size; i++) {
        hw_evaluation *evaluation = NULL;
        bytes[i / 2] ^= 0x40;
        const char *path = sandbox_write(sandbox, "damaged", bytes, i % 2 ? i / 2 : size);
        bytes[i / 2] ^= 0x40;
        hw_begin(sandbox->context);
        assert_int_not_equal(hw_evaluation_load(sandbox->context, path, &evaluation), HW_OK);
        assert_non_null(strstr(hw_context_error(sandbox->context), "damaged"));
        assert_null(evaluation);
    }
    free(bytes);
    test_network_free(network);
}

/* Release 1.0.0 refused a size below its own 32 bytes. For any other it wrote just those bytes, and
 * so a size may be garbage. */
static void timing_is_written_only_where_the_caller_has_room(void **state) {
    static const size_t sizes[] = {0, 31, 32, 33, 40, 4096, SIZE_MAX};
    sandbox *sandbox = *state;
    test_network *network = test_network_new(sandbox, false);
    for (size_t i = 0; i < HW_COUNT(sizes); i++) {
        union {
            hw_timing timing;
            unsigned char bytes[128];
        } room;
        memset(&room, 0xa5, sizeof room);
        room.timing.size = sizes[i];
        hw_evaluate_options options = {.size = sizeof options,
                                       .methods = methods,
                                       .method_count = 1,
                                       .budgets = budgets,
                                       .budget_count = 1,
                                       .runs = 2,
                                       .timing = &room.timing};
        hw_status status = hw_evaluate(network->dataset, &options, NULL);
        if (sizes[i] < 32) {
            assert_fails(sandbox->context, status, HW_ERROR_USAGE, "size of the hw_timing");
        } else {
            assert_ok(sandbox->context, status);
            assert_int_equal(room.timing.size, 32);
            assert_int_equal(room.timing.visits, 2 * budgets[0]);
            assert_string_equal(room.timing.strategy, "resident");
        }
        for (size_t at = sizes[i] < 32 ? sizeof(size_t) : 32; at < sizeof room; at++)
            assert_int_equal(room.bytes[at], 0xa5);
    }
    test_network_free(network);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(uniform_draws_have_the_binomial_error),
        SANDBOX_TEST(the_first_run_is_the_estimate),
        SANDBOX_TEST(every_method_can_aim_at_the_linked_nodes),
        SANDBOX_TEST(parts_add_up_to_the_same_bits),
        SANDBOX_TEST(parts_that_do_not_belong_are_refused),
        SANDBOX_TEST(every_damaged_byte_of_a_part_is_noticed),
        SANDBOX_TEST(timing_is_written_only_where_the_caller_has_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
