/* The samplers' steps as crawls, and a crawl's result, on networks in memory. */
#include "frame_network.h"

#include <math.h>
#include <string.h>

static const char *const methods[] = {"rw",   "nbrw", "mhrw",    "bridge",
                                      "vsa1", "vsa2", "rwt-vsa", "rrzi-vsa"};

/* Every target node has a link, and lies on a ring. Private nodes hang on the lower half alone, so
 * a method that mishandles them gets the share of the upper half wrong. */
static network *skewed_network(uint32_t targets, uint32_t venues, bool private_venues) {
    network *net = network_new(targets, venues);
    uint32_t open = targets - targets / 10;
    for (uint32_t node = 0; node < targets; node++) {
        net->nodes[node].is_private = node >= open;
        if (node < open)
            network_join(net, node, (node + 1) % open);
        for (unsigned i = 0; i < (node < open ? 1 : 12); i++)
            network_join(net, node, network_skewed(net, 0, node < open ? open : targets / 2));
        for (unsigned i = 0; i <= node % 3; i++)
            network_join(net, node, network_skewed(net, targets, venues - 2));
        if (node < targets / 2 && node % 2)
            network_join(net, node, net->size - 1 - node / 2 % 2);
    }
    for (uint32_t venue = targets + 1; venue < net->size; venue++)
        network_join(net, venue, venue - 1);
    net->nodes[net->size - 1].is_private = net->nodes[net->size - 2].is_private = private_venues;
    return net;
}

/* The network's answerer fails the test if it is asked about a node twice. */
static hw_status try_crawl(hw_context *context, network *net, crawl_case request,
                           hw_result **result) {
    network_crawl opened;
    request.statistic = request.statistic ? request.statistic : "mean-degree,attr:upper";
    network_crawl_open(&opened, context, net, request);

    net->crawls++;
    net->asked_count = 0;
    hw_status status = hw_crawl_run(&opened.request, &opened.answerer, result);
    network_crawl_close(&opened);
    return status;
}

static hw_result *crawl(hw_context *context, network *net, crawl_case request) {
    hw_result *result = NULL;
    assert_ok(context, try_crawl(context, net, request, &result));
    assert_in_range(hw_result_fact_count(result, "queries"), net->asked_count, request.queries);
    return result;
}

static bool has_warning(const hw_result *result, const char *words) {
    bool found = false;
    for (size_t i = 0; hw_result_warning(result, i); i++)
        found |= strstr(hw_result_warning(result, i), words) != NULL;
    return found;
}

static void every_method_converges_among_private_nodes(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        bool takes_all_links =
            strcmp(methods[i], "vsa2") == 0 || strcmp(methods[i], "rrzi-vsa") == 0;
        network *net = skewed_network(100, 40, !takes_all_links);
        /* A zoom takes many moves, so a crawl of the map has the fewest samples. */
        unsigned runs = strcmp(methods[i], "rrzi-vsa") == 0 ? 48 : 8;
        double truth[STATISTICS], mean[2] = {0};
        crawl_case request = {.method = methods[i], .queries = 20000};
        network_truth(net, &request, truth);
        for (; request.run < runs; request.run++) {
            hw_result *result = crawl(context, net, request);
            for (size_t row = 0; row < HW_COUNT(mean); row++)
                mean[row] += hw_result_number(result, row, "estimate") / runs;
            assert_true(has_warning(result, "private or deleted"));
            assert_false(has_warning(result, "one end only"));
            hw_result_free(result);
        }
        print_message("%s: %.4f and %.4f of the truth\n", methods[i], mean[0] / truth[0],
                      mean[1] / truth[1]);
        assert_near(mean[MEAN_DEGREE] / truth[MEAN_DEGREE], 1, 0.01);
        assert_near(mean[UPPER_HALF] / truth[UPPER_HALF], 1, 0.015);
        network_free(net);
    }
}

static void a_weight_costs_its_questions(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    network *net = skewed_network(5000, 5000, false);
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        hw_result *result = crawl(context, net, (crawl_case){.method = methods[i], .queries = 300});
        uint32_t targets = 0;
        for (uint32_t at = 0; at < net->asked_count; at++)
            targets += net->asked[at] < net->targets && !net->nodes[net->asked[at]].is_private;
        uint64_t samples = hw_result_fact_count(result, "samples");
        assert_int_equal(hw_result_fact_count(result, "queries"), 300);
        /* Only mhrw asks about target nodes that it does not sample, and the last may be cut off.
         */
        if (strcmp(methods[i], "mhrw") == 0)
            assert_true(samples < targets - 20);
        else
            assert_in_range(targets, samples, samples + 1);
        /* Draws and rectangles are paid for too. */
        assert_int_equal(net->asked_count < 300, strstr(methods[i], "vsa") != NULL);
        for (uint32_t at = 0; strcmp(methods[i], "vsa1") == 0 && at < net->asked_count / 2; at++) {
            const network_node *node = &net->nodes[net->asked[at]];
            bool sampled = net->asked[at] < net->targets && !node->is_private;
            for (size_t link = 0; sampled && link < node->lengths[HW_LAYER_AUX]; link++)
                assert_int_equal(net->nodes[node->lists[HW_LAYER_AUX][link]].asked_in, net->crawls);
        }
        hw_result_free(result);
    }
    network_free(net);
}

static void intervals_cover_and_within_stops(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    network *net = skewed_network(20000, 4000, false);
    const unsigned runs = 100;
    for (unsigned way = 0; way < 3; way++) {
        crawl_case request = {.method = "bridge",
                              .statistic = "attr:upper",
                              .queries = way ? 20000 : 1500,
                              .within = way ? 0.1 : 0,
                              .chains = way == 2 ? 4 : 0};
        double truth[STATISTICS];
        unsigned covered = 0;
        network_truth(net, &request, truth);
        for (; request.run < runs; request.run++) {
            hw_result *result = crawl(context, net, request);
            double low = hw_result_number(result, 0, "low"),
                   high = hw_result_number(result, 0, "high");
            covered += low <= truth[UPPER_HALF] && truth[UPPER_HALF] <= high;
            if (way) {
                assert_true(high - low <= 0.2 * hw_result_number(result, 0, "estimate"));
                assert_in_range(hw_result_fact_count(result, "queries"), 500, 8000);
                assert_false(has_warning(result, "not yet within"));
            }
            hw_result_free(result);
        }
        print_message("covered in %u of %u\n", covered, runs);
        assert_in_range(covered, 87, 99);
    }
    hw_result *result =
        crawl(context, net, (crawl_case){.method = "rw", .queries = 700, .within = 0.001});
    assert_int_equal(hw_result_fact_count(result, "queries"), 700);
    assert_true(has_warning(result, "not yet within 0.1%"));
    hw_result_free(result);
    network_free(net);
}

static void awkward_networks_end_with_a_warning(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    network *net = network_new(3, 0);
    crawl_case request = {.method = "rw", .queries = HW_MAX_QUERIES};
    hw_result *result = crawl(context, net, request);
    assert_int_equal(hw_result_rows(result), 0);
    assert_true(has_warning(result, "no sample has a value"));
    hw_result_free(result);

    network_join(net, 0, 1);
    network_list(net, 1, 2);
    result = crawl(context, net, request);
    assert_int_equal(hw_result_fact_count(result, "one_sided"), 1);
    assert_true(has_warning(result, "1 of the 2 edges") && has_warning(result, "stopped after 3"));
    hw_result_free(result);

    net->nodes[0].is_private = true;
    assert_fails(context, try_crawl(context, net, request, &result), HW_ERROR_NOT_FOUND, "private");
    assert_null(result);
    network_free(net);
}

static bool never_asked(void *user, const hw_question *question, hw_answer *answer) {
    (void)user, (void)question, (void)answer;
    fail();
    return false;
}

static void refuses_what_means_nothing(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    const double zero = 0, one = 1;
    const struct {
        hw_crawl_options options;
        const char *words;
    } cases[] = {
        {{.queries = 0}, "--queries"},
        {{.queries = 9}, "--start"},
        {{.queries = 9, .method = "rwt-rwa"}, "needs more of the network"},
        {{.queries = 9, .method = "x"}, "no method 'x'"},
        {{.queries = 9, .statistic = "degree,clustering"}, "do not give 'clustering'"},
        {{.queries = 9, .statistic = "edges", .method = "rw"}, "use --method frame"},
        {{.queries = 9, .within = NAN}, "--within"},
        {{.queries = 9, .beta = &zero}, "beta"},
        {{.queries = 9, .alpha = &one, .jump_rate = 0.5}, "not both"},
        {{.queries = 9, .chains = 17}, "16 chains"},
        {{.queries = 9, .region = (const double[]){5, 0, 4, 1}}, "region"},
    };
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_crawl_options options = cases[i].options;
        options.size = sizeof options;
        options.callback = never_asked;
        assert_fails(context, hw_crawl(context, &options, NULL), HW_ERROR_USAGE, cases[i].words);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(every_method_converges_among_private_nodes),
        SANDBOX_TEST(a_weight_costs_its_questions),
        SANDBOX_TEST(intervals_cover_and_within_stops),
        SANDBOX_TEST(awkward_networks_end_with_a_warning),
        SANDBOX_TEST(refuses_what_means_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
