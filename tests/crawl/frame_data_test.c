/* The frame walk on real data, against the figures of a separate implementation: the error of the
 * mean degree within 15% of that one's, with as little bias and with intervals that hold the truth,
 * and far below the error of bridge. Skipped without HOPWALK_DATA. */
#include "base/memory.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"
#include "crawl/known/estimates.h"
#include "crawl/rehearsal.h"
#include "support.h"

#include <math.h>

#define RUNS 500
#define CONTINUED_RUNS 2000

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
static hw_dataset *convert(sandbox *box, hw_source *sources) {
    hw_context *context = box->context;
    hw_dataset *dataset = NULL;
    hw_builder *builder = NULL;
    assert_ok(context, hw_builder_new(context, sandbox_path(box, "network"), NULL, &builder));
    for (; sources->path; sources++) {
        sources->size = sizeof *sources;
        assert_ok(context, hw_builder_read(builder, sources));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, sandbox_path(box, "network"), &dataset));

    return dataset;
}

static void check(sandbox *box, hw_source *sources, struct reference reference) {
    hw_context *context = box->context;
    hw_dataset *dataset = convert(box, sources);
    hw_result *result = NULL;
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

/* Returns the NRMSE of the mean degree, over crawls from random starts. */
static double error_of(hw_dataset *dataset, uint64_t queries, uint64_t more, double truth) {
    hw_context *context = dataset->context;
    hw_estimate_options asked = {.statistic = "mean-degree", .queries = queries};
    hw_statistics statistics;
    hw_setting setting;
    hw_rehearsal rehearsal;
    hw_answerer answerer;
    assert_ok(context, hw_statistics_open(&statistics, context, dataset, &asked));
    assert_ok(context, hw_request_resolve(context, dataset, &asked, &statistics, &setting));
    assert_ok(context, hw_rehearsal_open(&rehearsal, &statistics, &setting, NULL, 0));
    assert_ok(context, hw_rehearsal_answerer(&rehearsal, 16 * HW_MIB, &answerer));
    double squares = 0;
    for (uint64_t run = 0, start = 0; run < CONTINUED_RUNS; run++) {
        hw_crawl_request request;
        hw_crawler crawler;
        hw_crawl_estimates estimates;
        assert_ok(context, hw_rehearsal_request(&rehearsal, &answerer, run, &start, &request));
        request.more = &more;
        request.more_count = more > 0;
        assert_ok(context, hw_crawler_run(&crawler, &request, &answerer, 16 * HW_MIB));
        assert_ok(context, hw_crawl_estimate_statistic(crawler.sums, 0, &estimates));
        assert_int_equal(hw_known_count(crawler.known)->questions, queries + more);
        squares += pow(estimates.rows->value / truth - 1, 2);
        hw_free(context, estimates.rows);
        hw_crawler_close(&crawler);
    }
    hw_dataset_answerer_close(&answerer);
    hw_rehearsal_close(&rehearsal);
    hw_statistics_close(&statistics);
    return sqrt(squares / CONTINUED_RUNS);
}

/* Each graph is connected, or nearly so. */
static void a_continued_crawl_is_nearly_as_good_as_one_of_its_size(void **state) {
    static const char *const files[] = {"snap/wiki-Vote.txt", "snap/musae_facebook_edges.csv",
                                        "snap/twitter-ego-edges.txt.xz"};
    sandbox *box = *state;
    hw_context_set_force(box->context, true);
    for (size_t i = 0; i < HW_COUNT(files); i++) {
        hw_dataset *dataset =
            convert(box, (hw_source[]){{.path = sandbox_data(box, files[i])}, {0}});
        const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
        double truth = 2 * (double)target->edges / (double)target->nodes;
        double whole = error_of(dataset, 2000, 0, truth);
        double continued = error_of(dataset, 1000, 1000, truth);
        print_message("%s: NRMSE %.4f, and continued %.2f times that\n", files[i], whole,
                      continued / whole);
        assert_true(continued <= 1.15 * whole);
        hw_dataset_free(dataset);
    }
}

int main(void) {
    skip_program_without_data();
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(lastfm), SANDBOX_TEST(filmtrust),
        SANDBOX_TEST(a_continued_crawl_is_nearly_as_good_as_one_of_its_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
