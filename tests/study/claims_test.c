/* Verdicts on curves whose right verdict is known by construction. */
#include "support.h"

#include "base/random.h"
#include "study/experiments/claims.h"

#include <math.h>
#include <string.h>

enum { DEGREES = 200 };

typedef struct example {
    hw_curve_point points[DEGREES];
    hw_curve curve;
} example;

/* The PDF 1/d - 1/(d + 1), so that 1/d of the nodes have degree d or more. */
static const hw_curve *make(example *made, uint64_t runs, double bias, double nrmse) {
    for (size_t i = 0; i < DEGREES; i++) {
        double degree = (double)i + 1;
        double truth = 1 / degree - 1 / (degree + 1);
        made->points[i] = (hw_curve_point){.key = degree,
                                           .truth = truth,
                                           .mean = truth * (1 + bias),
                                           .nrmse = nrmse,
                                           .first_run = truth * (1 + bias),
                                           .tail_share = 1 / degree};
    }
    made->curve = (hw_curve){.statistic = "degree",
                             .method = "rw",
                             .budget = 100,
                             .alpha = NAN,
                             .beta = NAN,
                             .nodes = 1e6,
                             .runs = runs,
                             .keys.kind = HW_KEYS_DEGREES,
                             .points = made->points,
                             .count = DEGREES};
    return &made->curve;
}

static hw_claim_verdict lower_error(uint64_t runs, double first, double second) {
    example one;
    example other;
    return hw_judge_lower_error(make(&one, runs, 0, first), make(&other, runs, 0, second),
                                HW_ALL_DEGREES)
        .verdict;
}

static void a_gap_counts_only_beyond_the_noise(void **state) {
    (void)state;
    assert_int_equal(lower_error(1000, 0.10, 0.12), HW_HELD);
    assert_int_equal(lower_error(1000, 0.12, 0.10), HW_FAILED);
    assert_int_equal(lower_error(1000, 0.10, 0.103), HW_INCONCLUSIVE);
    assert_int_equal(lower_error(50, 0.10, 0.12), HW_INCONCLUSIVE);
    assert_int_equal(lower_error(5, 0.01, 0.5), HW_INCONCLUSIVE);
}

static void nodes_out_of_reach_are_not_held_against_a_method(void **state) {
    (void)state;
    example one;
    example other;
    const hw_curve *poor = make(&one, 1000, 0.3, 0.31), *good = make(&other, 1000, 0, 0.1);
    one.curve.out_of_reach = 0.2;
    assert_int_equal(hw_judge_unbiased(poor).verdict, HW_NOT_TESTABLE);
    assert_int_equal(hw_judge_converging(poor, poor).verdict, HW_NOT_TESTABLE);
    assert_int_equal(hw_judge_good(poor).verdict, HW_NOT_TESTABLE);
    assert_int_equal(hw_judge_always_over(poor, 2).verdict, HW_NOT_TESTABLE);
    assert_int_equal(hw_judge_better_at_low_degrees(poor).verdict, HW_NOT_TESTABLE);
    assert_int_equal(hw_judge_lower_error(poor, good, HW_ALL_DEGREES).verdict, HW_NOT_TESTABLE);
    assert_int_equal(hw_judge_lower_error(good, poor, HW_ALL_DEGREES).verdict, HW_NOT_TESTABLE);

    /* A share of 0.5 is off by 0.15, which a tenth of the nodes cannot explain. */
    one.curve.out_of_reach = 0.1;
    assert_int_equal(hw_judge_unbiased(poor).verdict, HW_FAILED);

    /* A few missing nodes can explain a narrow gap, but not a wide one. */
    one.curve.out_of_reach = 0.04;
    assert_int_equal(hw_judge_lower_error(good, poor, HW_ALL_DEGREES).verdict, HW_HELD);
    make(&other, 1000, 0, 0.27);
    assert_int_equal(hw_judge_lower_error(good, poor, HW_ALL_DEGREES).verdict, HW_NOT_TESTABLE);

    one.curve.out_of_reach = 0;
    other.curve.out_of_reach = 0.2;
    assert_int_equal(hw_judge_unbiased(good).verdict, HW_HELD);
    assert_int_equal(hw_judge_lower_error(good, poor, HW_ALL_DEGREES).verdict, HW_HELD);
}

/* The NRMSE of runs that each estimate a share of 0.1 from 100 independent samples. */
static double simulated_error(hw_random *random, unsigned runs) {
    double squares = 0;
    for (unsigned run = 0; run < runs; run++) {
        double hits = 0;
        for (unsigned sample = 0; sample < 100; sample++)
            hits += hw_random_unit(random) < 0.1;
        squares += (hits / 10 - 1) * (hits / 10 - 1);
    }
    return sqrt(squares / runs);
}

static void equal_methods_are_seldom_told_apart(void **state) {
    (void)state;
    hw_random random = hw_random_stream(1, 0);
    unsigned decided = 0;
    for (unsigned pair = 0; pair < 400; pair++) {
        double first = simulated_error(&random, 100);
        decided += lower_error(100, first, simulated_error(&random, 100)) != HW_INCONCLUSIVE;
    }
    assert_in_range(decided, 1, 400 / 20);
}

static void bias_is_told_from_noise(void **state) {
    (void)state;
    example made;
    assert_int_equal(hw_judge_unbiased(make(&made, 1000, 0.01, 0.1)).verdict, HW_HELD);
    assert_int_equal(hw_judge_unbiased(make(&made, 1000, -0.06, 0.1)).verdict, HW_FAILED);
    assert_int_equal(hw_judge_unbiased(make(&made, 1000, 0.06, 1)).verdict, HW_INCONCLUSIVE);
    assert_int_equal(hw_judge_unbiased(make(&made, 3, 0.5, 0.5)).verdict, HW_INCONCLUSIVE);

    make(&made, 1000, 0, 0.1);
    made.points[2].mean *= 1.08;
    hw_finding finding = hw_judge_unbiased(&made.curve);
    assert_int_equal(finding.verdict, HW_FAILED);
    assert_non_null(strstr(finding.measured, "+8% ± 0.57%, at degree 3"));
}

static hw_claim_verdict converging(double early_bias, double late_bias) {
    example small;
    example large;
    return hw_judge_converging(make(&small, 1000, early_bias, 0.5),
                               make(&large, 1000, late_bias, 0.2))
        .verdict;
}

static void only_a_bias_that_stays_refutes_convergence(void **state) {
    (void)state;
    assert_int_equal(converging(0.4, 0.01), HW_HELD);
    assert_int_equal(converging(0.4, 0.13), HW_INCONCLUSIVE);
    assert_int_equal(converging(0.13, 0.13), HW_FAILED);
}

static void always_over_needs_more_than_a_high_mean(void **state) {
    (void)state;
    example made;
    assert_int_equal(hw_judge_always_over(make(&made, 1000, 0.5, 0.51), 2).verdict, HW_HELD);
    assert_int_equal(hw_judge_always_over(make(&made, 1000, 0.02, 1), 2).verdict, HW_FAILED);
    assert_int_equal(hw_judge_always_over(make(&made, 1000, 0.3, 0.5), 2).verdict, HW_INCONCLUSIVE);
    assert_int_equal(hw_judge_always_over(&made.curve, 999).verdict, HW_NOT_TESTABLE);
}

static void degree_ranges_follow_the_share_of_nodes(void **state) {
    (void)state;
    example made;
    make(&made, 1000, 0, 0.1);
    for (size_t i = 99; i < DEGREES; i++)
        made.points[i].nrmse = 0.4;
    assert_near(hw_curve_error(&made.curve, HW_LOW_DEGREES).nrmse, 0.1, 1e-9);
    assert_near(hw_curve_error(&made.curve, HW_HIGH_DEGREES).nrmse, 0.4, 1e-9);
    assert_int_equal(hw_judge_better_at_low_degrees(&made.curve).verdict, HW_HELD);
    made.curve.count = 50;
    assert_int_equal(hw_judge_better_at_low_degrees(&made.curve).verdict, HW_NOT_TESTABLE);
}

static hw_claim_verdict both(hw_claim_verdict first, hw_claim_verdict second) {
    return hw_finding_and(hw_finding_of(first, "one"), hw_finding_of(second, "other")).verdict;
}

static void a_claim_is_as_weak_as_its_weakest_part(void **state) {
    (void)state;
    assert_int_equal(both(HW_HELD, HW_HELD), HW_HELD);
    assert_int_equal(both(HW_HELD, HW_INCONCLUSIVE), HW_INCONCLUSIVE);
    assert_int_equal(both(HW_FAILED, HW_INCONCLUSIVE), HW_FAILED);
    assert_int_equal(both(HW_FAILED, HW_HELD), HW_PARTLY_HELD);
    assert_int_equal(both(HW_NOT_TESTABLE, HW_HELD), HW_HELD);
    assert_int_equal(hw_finding_not(hw_finding_of(HW_INCONCLUSIVE, "open")).verdict,
                     HW_INCONCLUSIVE);
    assert_int_equal(hw_finding_not(hw_finding_of(HW_FAILED, "biased")).verdict, HW_HELD);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_out_of_reach_are_not_held_against_a_method),
        cmocka_unit_test(a_gap_counts_only_beyond_the_noise),
        cmocka_unit_test(equal_methods_are_seldom_told_apart),
        cmocka_unit_test(bias_is_told_from_noise),
        cmocka_unit_test(only_a_bias_that_stays_refutes_convergence),
        cmocka_unit_test(always_over_needs_more_than_a_high_mean),
        cmocka_unit_test(degree_ranges_follow_the_share_of_nodes),
        cmocka_unit_test(a_claim_is_as_weak_as_its_weakest_part)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
