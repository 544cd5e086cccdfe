/* The frame walk on real data, against the figures of a separate implementation: the error of the
 * mean degree within 15% of that one's, with as little bias and with intervals that hold the truth,
 * and far below the error of bridge. Skipped without HOPWALK_DATA. */
#include "support.h"

#include <math.h>

#define RUNS 500

struct reference {
    uint64_t queries;
    double nrmse, bias;
};

static double figure(const hw_result *result, size_t row, const char *column) {
    double value = hw_result_number(result, row, column);
    assert_true(isfinite(value));
    return value;
}

/* The sources end with a NULL path. */
static void check(sandbox *box, hw_source *sources, struct reference reference) {
    hw_context *context = box->context;
    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_builder *builder = NULL;
    assert_ok(context, hw_builder_new(context, sandbox_path(box, "network"), NULL, &builder));
    for (; sources->path; sources++) {
        sources->size = sizeof *sources;
        assert_ok(context, hw_builder_read(builder, sources));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, sandbox_path(box, "network"), &dataset));

    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "mean-degree",
                                   .methods = (const char *[]){"frame", "bridge"},
                                   .method_count = 2,
                                   .queries = &reference.queries,
                                   .query_count = 1,
                                   .runs = RUNS};
    assert_ok(context, hw_evaluate(dataset, &options, &result));
    double nrmse = figure(result, 0, "nrmse"), coverage = figure(result, 0, "coverage");
    double bias = figure(result, 0, "mean") / figure(result, 0, "truth") - 1;
    double to_bridge = nrmse / figure(result, 1, "nrmse");
    print_message("NRMSE %.3f, bias %.3f, coverage %.2f, to bridge %.2f\n", nrmse, bias, coverage,
                  to_bridge);
    assert_near(nrmse / reference.nrmse, 1, 0.15);
    /* Both are means of some hundreds of runs. */
    assert_near(bias, reference.bias, 3 * nrmse * sqrt(2.0 / RUNS));
    assert_true(coverage >= 0.9);
    assert_true(to_bridge < 0.8);
    hw_result_free(result);
    hw_dataset_free(dataset);
}

static void lastfm(void **state) {
    sandbox *box = *state;
    hw_source sources[] = {
        {.path = sandbox_data(box, "lastfm/user_user.dat")},
        {.path = sandbox_data(box, "lastfm/artist_artist_knn.dat"), .role = HW_ROLE_AUX},
        {.path = sandbox_data(box, "lastfm/user_artist.dat"), .role = HW_ROLE_LINKS},
        {0}};
    check(box, sources, (struct reference){189, 0.117, 0.031});
}

static void filmtrust(void **state) {
    sandbox *box = *state;
    hw_source sources[] = {
        {.path = sandbox_data(box, "filmtrust/trust.txt")},
        {.path = sandbox_data(box, "filmtrust/ratings.txt"), .role = HW_ROLE_LINKS},
        {0}};
    check(box, sources, (struct reference){163, 0.170, 0.049});
}

int main(void) {
    skip_program_without_data();
    const struct CMUnitTest tests[] = {SANDBOX_TEST(lastfm), SANDBOX_TEST(filmtrust)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
