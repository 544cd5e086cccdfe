/* The methods on real data: Last.fm against reference figures, and rrzi-vsa on Gowalla against the
 * exact values and a naive implementation. Skipped without HOPWALK_DATA. */
#include "naive_zoom.h"
#include "reference.h"

#include <math.h>
#include <stdlib.h>

static void check_lastfm(sandbox *sandbox, hw_dataset *dataset, bool presample) {
    static const double means[METHODS] = {NAN, 0.1074, 0.1075, 0.1074, 0.136, 0.1068};
    static const double coverages[METHODS] = {0.85, 0.96, 0.94, 0.95, 0.63, 0.95};
    double measured[METHODS];
    hw_result *result = evaluate_methods(sandbox, dataset, 1000000,
                                         (hw_evaluate_options){.runs = 4, .presample = presample});
    assert_near(figure_of(result, 0, 1, "truth"), 0.1073, 0.00005);
    measure_figures(result, 1, "mean", means, measured);
    for (size_t i = 1; i < METHODS; i++)
        assert_near(measured[i], means[i], 0.002);
    hw_result_free(result);

    result = evaluate_methods(sandbox, dataset, 8000,
                              (hw_evaluate_options){.chains = 8, .presample = presample});
    measure_figures(result, 1, "coverage", coverages, measured);
    for (size_t i = 0; i < METHODS; i++) {
        bool unbiased = coverages[i] > 0.9;
        assert_near(measured[i], unbiased ? 0.95 : coverages[i], unbiased ? 0.03 : 0.06);
    }
    hw_result_free(result);
}

static void lastfm_gives_the_reference_means_and_coverage(void **state) {
    sandbox *sandbox = *state;
    hw_source sources[] = {
        {.path = sandbox_data(sandbox, "lastfm/user_user.dat")},
        {.path = sandbox_data(sandbox, "lastfm/artist_artist_knn.dat"), .role = HW_ROLE_AUX},
        {.path = sandbox_data(sandbox, "lastfm/user_artist.dat"), .role = HW_ROLE_LINKS},
        {0}};
    hw_dataset *dataset = convert_sources(sandbox, "lastfm", sources, NULL);
    check_lastfm(sandbox, dataset, false);
    check_lastfm(sandbox, dataset, true);
    hw_dataset_free(dataset);
}

static hw_dataset *convert_gowalla(sandbox *sandbox, const double *region) {
    hw_source sources[] = {
        {.path = sandbox_data(sandbox, "gowalla-subset/social_relations.txt")},
        {.path = sandbox_data(sandbox, "gowalla-subset/train.txt"), .role = HW_ROLE_LINKS},
        {.path = sandbox_data(sandbox, "gowalla-subset/tune.txt"), .role = HW_ROLE_LINKS},
        {.path = sandbox_data(sandbox, "gowalla-subset/test.txt"), .role = HW_ROLE_LINKS},
        {.path = sandbox_data(sandbox, "gowalla-subset/poi_coos.txt"), .role = HW_ROLE_PLACES},
        {0}};
    return convert_sources(sandbox, "gowalla", sources, region);
}

/* The error of the linked users' CCDF, at the worst degree. */
struct error {
    double of_mean, of_run; /* the latter a root mean square */
};

static struct error zoom(sandbox *sandbox, hw_dataset *dataset, uint64_t venue_limit,
                         uint64_t budget) {
    hw_result *result =
        evaluate_methods(sandbox, dataset, budget,
                         (hw_evaluate_options){.statistic = "degree-ccdf",
                                               .methods = (const char *[]){"rrzi-vsa"},
                                               .venue_limit = venue_limit,
                                               .runs = 16});
    struct error worst = {0};
    assert_true(hw_result_rows(result) > 50);
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        double truth = hw_result_number(result, row, "truth");
        double mean = hw_result_number(result, row, "mean");
        assert_true(isfinite(mean));
        worst.of_mean = fmax(worst.of_mean, fabs(mean - truth));
        worst.of_run = fmax(worst.of_run, truth * hw_result_number(result, row, "nrmse"));
    }
    hw_result_free(result);
    return worst;
}

static void zooming_on_new_york_converges(void **state) {
    static const double new_york[] = {40.4, -74.3, 41.4, -73.3};
    static const uint64_t limits[] = {10, 50, 100};
    sandbox *sandbox = *state;
    hw_dataset *dataset = convert_gowalla(sandbox, new_york);
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        struct error early = zoom(sandbox, dataset, limits[i], 10000);
        struct error late = zoom(sandbox, dataset, limits[i], 1000000);
        print_message("K = %d: a run's error falls from %.4f to %.4f; the mean is off by %.4f\n",
                      (int)limits[i], early.of_run, late.of_run, late.of_mean);
        assert_true(late.of_run < early.of_run / 3);
        /* The venues' chances differ so widely that the standard error is still 0.004 to 0.007. */
        assert_true(late.of_mean < 0.02);
    }
    hw_dataset_free(dataset);
}

/* On the whole map, where 90 venues share one coordinate, the exact CCDF is no yardstick. Venues in
 * cities have such small chances that a run of this budget misses most of them, so even a correct
 * estimator is off by about 0.07 on average, and more runs do not shrink that.
 *
 * So the mean over runs is compared with that of a naive implementation at the same budget. Their
 * expectations are equal, and the runs are independent, so their difference has a standard error of
 * sqrt(2 variance / runs), where the variance is that of one naive run. The tolerance is 4 of
 * those, up to 0.023. A normal error exceeds that once in 16,000 times, so any of the 64 degrees
 * does at most once in 250. */
static void zooming_on_the_whole_map_matches_a_naive_implementation(void **state) {
    enum { VENUE_LIMIT = 50, BUDGET = 50000, RUNS = 800 };
    sandbox *sandbox = *state;
    hw_dataset *dataset = convert_gowalla(sandbox, NULL);
    naive_ccdf naive = naive_zoom(sandbox, VENUE_LIMIT, BUDGET, RUNS);
    hw_result *result =
        evaluate_methods(sandbox, dataset, BUDGET,
                         (hw_evaluate_options){.statistic = "degree-ccdf",
                                               .methods = (const char *[]){"rrzi-vsa"},
                                               .venue_limit = VENUE_LIMIT,
                                               .runs = RUNS});
    double widest = 0, bias = 0;
    for (size_t degree = 0; degree < NAIVE_DEGREES; degree++) {
        double tolerance = 4 * sqrt(2 * naive.variance[degree] / RUNS);
        double mean = hw_result_number(result, degree, "mean");
        assert_near(hw_result_number(result, degree, "key"), (double)degree, 0);
        assert_near(mean, naive.mean[degree], tolerance);
        widest = fmax(widest, tolerance);
        bias = fmax(bias, fabs(mean - hw_result_number(result, degree, "truth")));
    }
    print_message("the widest tolerance is %.4f; the mean is off the truth by %.4f\n", widest,
                  bias);
    hw_result_free(result);
    hw_dataset_free(dataset);
}

int main(void) {
    skip_program_without_data();
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(lastfm_gives_the_reference_means_and_coverage),
        SANDBOX_TEST(zooming_on_new_york_converges),
        SANDBOX_TEST(zooming_on_the_whole_map_matches_a_naive_implementation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
