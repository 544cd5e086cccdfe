/* The methods against the figures of a separate, plain implementation: NRMSE within 15%, and
 * long-run means within 0.002. The measured figures are printed beside them. */
#include "town.h"

#include <math.h>
#include <string.h>

#define METHODS 6

static const char *const methods[METHODS] = {"rw", "rwwj", "vsa1", "rwt-vsa", "rwt-rwa", "bridge"};

/* `sources` ends with a NULL path. */
static hw_dataset *convert(scene *scene, const char *name, hw_source *sources,
                           const double *region) {
    hw_context *context = scene->context;
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    hw_build_options options = {.size = sizeof options, .region = region};
    assert_ok(context, hw_builder_new(context, scene_path(scene, "%s", name), &options, &builder));
    for (hw_source *source = sources; source->path; source++) {
        source->size = sizeof *source;
        assert_ok(context, hw_builder_read(builder, source));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, scene_path(scene, "%s", name), &dataset));
    return dataset;
}

/* All the methods, unless the options name some. */
static hw_result *evaluate(scene *scene, hw_dataset *dataset, uint64_t budget,
                           hw_evaluate_options options) {
    hw_result *result = NULL;
    options.size = sizeof options;
    options.budgets = &budget;
    options.budget_count = 1;
    options.method_count = options.methods ? 1 : METHODS;
    options.methods = options.methods ? options.methods : methods;
    assert_ok(scene->context, hw_evaluate(dataset, &options, &result));
    return result;
}

static double figure(const hw_result *result, size_t method, double degree, const char *column) {
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        if (hw_result_number(result, row, "key") == degree &&
            strcmp(hw_result_text(result, row, "method"), methods[method]) == 0)
            return hw_result_number(result, row, column);
    }
    return NAN;
}

/* Prints a row of figures, and leaves them in `measured`. */
static void measure(const hw_result *result, double degree, const char *column,
                    const double *reference, double *measured) {
    print_message("degree %2.0f %-8s", degree, column);
    for (size_t i = 0; i < METHODS; i++) {
        measured[i] = figure(result, i, degree, column);
        print_message("  %s %.4f (%g)", methods[i], measured[i], reference[i]);
    }
    print_message("\n");
}

static void the_barbell_gives_the_reference_errors(void **state) {
    static const double errors[][METHODS] = {{1.00, 0.054, 0.045, 0.071, 0.155, 0.066},
                                             {0.91, 0.101, 0.112, 0.105, 0.150, 0.108}};
    static const double means[METHODS] = {0.255, 0.251, 0.251, 0.249, 0.284, 0.251};
    scene *scene = *state;
    hw_generate_options model = {
        .size = sizeof model, .model = "barbell", .output = scene_path(scene, "raw")};
    assert_ok(scene->context, hw_generate(scene->context, &model, NULL));
    hw_source sources[] = {{.path = scene_path(scene, "raw/target.txt")},
                           {.path = scene_path(scene, "raw/aux.txt"), .role = HW_ROLE_AUX},
                           {.path = scene_path(scene, "raw/links.txt"), .role = HW_ROLE_LINKS},
                           {0}};
    hw_dataset *dataset = convert(scene, "barbell", sources, NULL);
    double ten = 10, measured[METHODS];
    hw_result *result =
        evaluate(scene, dataset, 2000,
                 (hw_evaluate_options){.alphas = &ten, .alpha_count = 1, .beta = &ten});
    for (size_t row = 0; row < 2; row++) {
        measure(result, row ? 12 : 2, "nrmse", errors[row], measured);
        for (size_t i = 0; i < METHODS; i++)
            assert_near(measured[i] / errors[row][i], 1, 0.15);
    }
    assert_near(figure(result, 0, 2, "truth"), 0.251, 0.002);
    measure(result, 2, "mean", means, measured);
    /* A run of rw lands on 0 or on 0.5, so the mean of 1,000 has a standard error of 0.008. */
    for (size_t i = 0; i < METHODS; i++)
        assert_near(measured[i], means[i], i == 0 ? 0.03 : 0.002);
    hw_result_free(result);

    for (size_t i = 0; i < METHODS; i++) {
        hw_estimate_options options = {.size = sizeof options, .method = methods[i]};
        assert_ok(scene->context, hw_estimate(dataset, &options, &result));
        assert_int_equal(warns(result, "the chains disagree"), i == 0);
        assert_int_equal(warns(result, "is biased"), strcmp(methods[i], "rwt-rwa") == 0);
        hw_result_free(result);
    }
    hw_dataset_free(dataset);
}

static void lastfm_gives_the_reference_means_and_coverage(void **state) {
    static const double means[METHODS] = {NAN, 0.1074, 0.1075, 0.1074, 0.136, 0.1068};
    static const double coverages[METHODS] = {0.85, 0.96, 0.94, 0.95, 0.63, 0.95};
    scene *scene = *state;
    hw_source sources[] = {
        {.path = scene_data(scene, "lastfm/user_user.dat")},
        {.path = scene_data(scene, "lastfm/artist_artist_knn.dat"), .role = HW_ROLE_AUX},
        {.path = scene_data(scene, "lastfm/user_artist.dat"), .role = HW_ROLE_LINKS},
        {0}};
    hw_dataset *dataset = convert(scene, "lastfm", sources, NULL);
    double measured[METHODS];
    hw_result *result = evaluate(scene, dataset, 1000000, (hw_evaluate_options){.runs = 4});
    assert_near(figure(result, 0, 1, "truth"), 0.1073, 0.00005);
    measure(result, 1, "mean", means, measured);
    for (size_t i = 1; i < METHODS; i++)
        assert_near(measured[i], means[i], 0.002);
    hw_result_free(result);

    result = evaluate(scene, dataset, 8000, (hw_evaluate_options){.chains = 8});
    measure(result, 1, "coverage", coverages, measured);
    for (size_t i = 0; i < METHODS; i++) {
        bool unbiased = coverages[i] > 0.9;
        assert_near(measured[i], unbiased ? 0.95 : coverages[i], unbiased ? 0.03 : 0.06);
    }
    hw_result_free(result);
    hw_dataset_free(dataset);
}

/* Of the linked users' CCDF, at the worst degree. */
struct error {
    double of_mean, of_run; /* the latter a root mean square */
};

static struct error zoom(scene *scene, hw_dataset *dataset, uint64_t venue_limit, uint64_t budget) {
    hw_result *result = evaluate(scene, dataset, budget,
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

static void zooming_on_gowalla_converges(void **state) {
    static const double new_york[] = {40.4, -74.3, 41.4, -73.3};
    static const uint64_t limits[] = {10, 50, 100};
    scene *scene = *state;
    hw_source sources[] = {
        {.path = scene_data(scene, "gowalla-subset/social_relations.txt")},
        {.path = scene_data(scene, "gowalla-subset/train.txt"), .role = HW_ROLE_LINKS},
        {.path = scene_data(scene, "gowalla-subset/tune.txt"), .role = HW_ROLE_LINKS},
        {.path = scene_data(scene, "gowalla-subset/test.txt"), .role = HW_ROLE_LINKS},
        {.path = scene_data(scene, "gowalla-subset/poi_coos.txt"), .role = HW_ROLE_PLACES},
        {0}};
    hw_dataset *dataset = convert(scene, "new-york", sources, new_york);
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        struct error early = zoom(scene, dataset, limits[i], 10000);
        struct error late = zoom(scene, dataset, limits[i], 1000000);
        print_message("K = %d: a run's error falls from %.4f to %.4f; the mean is off by %.4f\n",
                      (int)limits[i], early.of_run, late.of_run, late.of_mean);
        assert_true(late.of_run < early.of_run / 3);
        /* The venues' chances differ so widely that the standard error is still 0.004 to 0.007. */
        assert_true(late.of_mean < 0.02);
    }
    hw_dataset_free(dataset);
    /* Here 90 venues share one coordinate. */
    dataset = convert(scene, "world", sources, NULL);
    assert_true(zoom(scene, dataset, 50, 50000).of_mean < 0.5);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENE_TEST(the_barbell_gives_the_reference_errors),
        SCENE_TEST(lastfm_gives_the_reference_means_and_coverage),
        SCENE_TEST(zooming_on_gowalla_converges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
