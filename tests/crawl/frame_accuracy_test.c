/* The frame walk's error and bias fall with the budget, and are gone when it covers the network, on
 * small generated networks that are each awkward in one way. Each prints what it measured. */
#include "frame_network.h"

#include <math.h>

enum { TARGETS = 2400, HALF = TARGETS / 2, AUX_NODES = 480, SIZE = TARGETS + AUX_NODES, RUNS = 60 };

/* Adds skewed edges among `count` target nodes from `first`, and connects them all. */
static void add_community(network *net, uint32_t first, uint32_t count, unsigned edges) {
    for (uint32_t i = 1; i < count; i++) {
        for (unsigned edge = 0; edge < edges; edge++)
            network_join(net, first + i, network_skewed(net, first, i));
    }
}

static void link_every(network *net, uint32_t step) {
    for (uint32_t node = 0; node < TARGETS; node += step)
        network_join(net, node, network_skewed(net, TARGETS, AUX_NODES));
}

/* A dense community and a tree, with no edge between them. */
static network *two_communities(void) {
    network *net = network_new(TARGETS, AUX_NODES);
    add_community(net, 0, HALF, 5);
    add_community(net, HALF, HALF, 1);
    link_every(net, 2);
    return net;
}

/* Groups of 12 target nodes around 2 auxiliary ones, with nothing between two groups. */
static network *islands(void) {
    network *net = network_new(TARGETS, AUX_NODES);
    for (uint32_t first = 0; first < TARGETS; first += 12)
        add_community(net, first, 12, 1 + first / 800);
    for (uint32_t node = 0; node < TARGETS; node += 2)
        network_join(net, node, TARGETS + node / 12 * 2 + node / 2 % 2);
    return net;
}

/* Relative to the truth, over the runs. A size is judged on the log scale, as its interval is: a
 * rare run that makes it ten times too large would otherwise decide the comparison. */
typedef struct accuracy {
    double bias[STATISTICS], error[STATISTICS], coverage[STATISTICS];
} accuracy;

static accuracy measure(hw_context *context, network *net, crawl_case request) {
    double truth[STATISTICS];
    accuracy found = {0};
    network_truth(net, &request, truth);
    for (request.run = 0; request.run < RUNS; request.run++) {
        walk_outcome outcome = network_walk(context, net, request);
        for (size_t i = 0; i < STATISTICS; i++) {
            double error = outcome.value[i] / truth[i] - 1, slack = 1e-12 * truth[i];
            error = i == NODES || i == EDGES ? log1p(error) : error;
            found.bias[i] += error / RUNS;
            found.error[i] += error * error / RUNS;
            found.coverage[i] +=
                (outcome.low[i] <= truth[i] + slack && truth[i] - slack <= outcome.high[i]) * 1.0 /
                RUNS;
        }
    }
    print_message("%5u questions; bias, error, coverage:", (unsigned)request.queries);
    for (size_t i = 0; i < STATISTICS; i++) {
        found.error[i] = sqrt(found.error[i]);
        print_message("  %+.3f %.3f %.2f", found.bias[i], found.error[i], found.coverage[i]);
    }
    print_message("\n");
    return found;
}

/* Frees the network. Draws can repeat, and boxes cost questions, so those need more to be exact. */
static void check_convergence(sandbox *box, network *net, crawl_case request) {
    accuracy by_budget[3];
    for (size_t i = 0; i < HW_COUNT(by_budget); i++) {
        request.queries = (uint64_t[]){SIZE / 32, SIZE / 6, SIZE * 3 / 4}[i];
        by_budget[i] = measure(box->context, net, request);
    }
    for (size_t i = 0; i < STATISTICS; i++) {
        assert_true(by_budget[1].error[i] < by_budget[0].error[i]);
        assert_true(by_budget[2].error[i] < by_budget[1].error[i]);
        assert_true(by_budget[2].error[i] < by_budget[0].error[i] / 2);
        assert_near(by_budget[2].bias[i], 0, 0.02 + 3 * by_budget[2].error[i] / sqrt(RUNS));
        assert_true(by_budget[2].coverage[i] >= 0.8);
    }
    double truth[STATISTICS];
    request.queries = request.draws ? 4 * SIZE : request.map ? SIZE + AUX_NODES : SIZE;
    network_truth(net, &request, truth);
    for (request.run = 0; request.run < 5; request.run++) {
        walk_outcome outcome = network_walk(box->context, net, request);
        assert_true(outcome.summary.exact);
        for (size_t i = 0; i < STATISTICS; i++) {
            assert_near(outcome.value[i], truth[i], 1e-9);
            assert_true(outcome.low[i] == outcome.value[i] && outcome.high[i] == outcome.value[i]);
        }
    }
    network_free(net);
}

static void communities_joined_only_by_links(void **state) {
    check_convergence(*state, two_communities(), (crawl_case){0});
}

static void only_linked_nodes_count(void **state) {
    check_convergence(*state, two_communities(), (crawl_case){.linked_only = true});
}

static void a_tree_with_no_links(void **state) {
    network *net = network_new(SIZE, 0);
    add_community(net, 0, SIZE, 1);
    check_convergence(*state, net, (crawl_case){0});
}

static void a_clique_with_long_tails(void **state) {
    enum { CLIQUE = 100 };
    network *net = network_new(TARGETS, AUX_NODES);
    add_community(net, 0, CLIQUE, 10 * CLIQUE);
    for (uint32_t node = CLIQUE; node < TARGETS; node++)
        network_join(net, node, node - CLIQUE);
    link_every(net, 3);
    check_convergence(*state, net, (crawl_case){0});
}

static void one_auxiliary_node_lists_half(void **state) {
    network *net = two_communities();
    for (uint32_t node = 0; node < HALF; node++)
        network_join(net, node, TARGETS);
    check_convergence(*state, net, (crawl_case){0});
}

/* They are commoner in the dense community, so to count them would shift every statistic. */
static void private_nodes(void **state) {
    network *net = two_communities();
    for (uint32_t node = 1; node < SIZE; node++)
        net->nodes[node].is_private = hw_random_unit(&net->random) < (node < HALF ? 0.4 : 0.1);
    check_convergence(*state, net, (crawl_case){0});
}

static void lists_cut_at_twelve(void **state) {
    network *net = two_communities();
    for (uint32_t node = 0; node < SIZE; node++) {
        for (unsigned layer = 0; layer < 2; layer++)
            net->nodes[node].lengths[layer] = hw_min(net->nodes[node].lengths[layer], 12);
    }
    check_convergence(*state, net, (crawl_case){0});
}

static void islands_found_by_draws(void **state) {
    check_convergence(*state, islands(), (crawl_case){.draws = true});
}

static void islands_found_on_a_map(void **state) {
    check_convergence(*state, islands(), (crawl_case){.map = true});
}

static void a_map_without_target_edges(void **state) {
    network *net = two_communities();
    link_every(net, 1);
    check_convergence(*state, net, (crawl_case){.map = true, .linked_only = true});
}

static void a_continued_crawl_gains_as_independent_samples_would(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    network *net = two_communities();
    const uint64_t half = SIZE / 6;
    accuracy first = measure(context, net, (crawl_case){.queries = half});
    accuracy continued = measure(context, net, (crawl_case){.queries = half, .more = &half});
    assert_true(continued.error[MEAN_DEGREE] < first.error[MEAN_DEGREE] / sqrt(2));
    network_free(net);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(communities_joined_only_by_links),
        SANDBOX_TEST(only_linked_nodes_count),
        SANDBOX_TEST(a_tree_with_no_links),
        SANDBOX_TEST(a_clique_with_long_tails),
        SANDBOX_TEST(one_auxiliary_node_lists_half),
        SANDBOX_TEST(private_nodes),
        SANDBOX_TEST(a_continued_crawl_gains_as_independent_samples_would),
        SANDBOX_TEST(lists_cut_at_twelve),
        SANDBOX_TEST(islands_found_by_draws),
        SANDBOX_TEST(islands_found_on_a_map),
        SANDBOX_TEST(a_map_without_target_edges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
