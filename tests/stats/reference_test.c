/* The methods on the generated barbell, against reference figures: NRMSE within 15%, and long-run
 * means within 0.002. */
#include "reference.h"
#include "test_network.h"

#include <string.h>

static void check_errors(sandbox *sandbox, hw_dataset *dataset, bool presample) {
    static const double errors[][METHODS] = {{1.00, 0.054, 0.045, 0.071, 0.155, 0.066},
                                             {0.91, 0.101, 0.112, 0.105, 0.150, 0.108}};
    static const double means[METHODS] = {0.255, 0.251, 0.251, 0.249, 0.284, 0.251};
    double ten = 10, measured[METHODS];
    hw_result *result = evaluate_methods(
        sandbox, dataset, 2000,
        (hw_evaluate_options){
            .alphas = &ten, .alpha_count = 1, .beta = &ten, .presample = presample});
    for (size_t row = 0; row < 2; row++) {
        measure_figures(result, row ? 12 : 2, "nrmse", errors[row], measured);
        for (size_t i = 0; i < METHODS; i++)
            assert_near(measured[i] / errors[row][i], 1, 0.15);
    }
    assert_near(figure_of(result, 0, 2, "truth"), 0.251, 0.002);
    measure_figures(result, 2, "mean", means, measured);
    /* A run of rw lands on 0 or on 0.5, so the mean of 1,000 has a standard error of 0.008. */
    for (size_t i = 0; i < METHODS; i++)
        assert_near(measured[i], means[i], i == 0 ? 0.03 : 0.002);
    hw_result_free(result);
}

static void the_barbell_gives_the_reference_errors(void **state) {
    sandbox *sandbox = *state;
    hw_generate_options model = {
        .size = sizeof model, .model = "barbell", .output = sandbox_path(sandbox, "raw")};
    assert_ok(sandbox->context, hw_generate(sandbox->context, &model, NULL));
    hw_source sources[] = {{.path = sandbox_path(sandbox, "raw/target.txt")},
                           {.path = sandbox_path(sandbox, "raw/aux.txt"), .role = HW_ROLE_AUX},
                           {.path = sandbox_path(sandbox, "raw/links.txt"), .role = HW_ROLE_LINKS},
                           {0}};
    hw_dataset *dataset = convert_sources(sandbox, "barbell", sources, NULL);
    check_errors(sandbox, dataset, false);
    check_errors(sandbox, dataset, true);

    for (size_t i = 0; i < METHODS; i++) {
        hw_estimate_options options = {.size = sizeof options, .method = reference_methods[i]};
        hw_result *result;
        assert_ok(sandbox->context, hw_estimate(dataset, &options, &result));
        assert_int_equal(warns(result, "the chains disagree"), i == 0);
        assert_int_equal(warns(result, "is biased"), strcmp(reference_methods[i], "rwt-rwa") == 0);
        hw_result_free(result);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(the_barbell_gives_the_reference_errors)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
