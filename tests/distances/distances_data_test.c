/* Distances on real graphs: the exact values against those of igraph 0.10.2, and the coverage of
 * the intervals. Skipped without HOPWALK_DATA. */
#include "graphs.h"

#include <stdlib.h>
#include <string.h>

static void check_graph(sandbox *sandbox, const char *name, double mean, double diameter) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "%s", strchr(name, '/') + 1);
    hw_source dump = {.size = sizeof dump, .path = sandbox_data(sandbox, name)};
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    assert_ok(context, hw_builder_read(builder, &dump));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));

    hw_distance_counts exact;
    assert_ok(context, hw_distances_exact(dataset, &exact));
    assert_near(hw_mean_distance(&exact).value, mean, 5e-7);
    assert_near(hw_effective_diameter(&exact).value, diameter, 5e-7);
    /* The default of 2,000 pairs takes ten times as long, and is tried with HOPWALK_LONG. */
    hw_pair_sampling sampling = {.count = 1000, .pairs = getenv("HOPWALK_LONG") ? 2000 : 200};
    double coverage = lowest_coverage(dataset, &exact, sampling);
    print_message("%s: the lowest coverage is %.3f\n", name, coverage);
    assert_true(coverage >= 0.93);
    hw_distance_counts_release(context, &exact);
    hw_dataset_free(dataset);
}

static void real_graphs_give_the_known_values_and_are_covered(void **state) {
    check_graph(*state, "snap/email-Enron.txt.gz", 4.025143, 4.792556);
    check_graph(*state, "snap/ca-GrQc.txt", 6.048515, 7.606433);
    check_graph(*state, "snap/facebook_combined.txt", 3.692507, 4.757267);
    check_graph(*state, "snap/wiki-Vote.txt", 3.247507, 3.775737);
    check_graph(*state, "snap/musae_facebook_edges.csv", 4.973704, 6.132306);
}

int main(void) {
    skip_program_without_data();
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(real_graphs_give_the_known_values_and_are_covered)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
