/* The frame walk as a whole: that it ends on any network and budget, stops at a width, depends on
 * nothing but the answers and the seed, and warns of its limits. */
#include "base/memory.h"
#include "frame_network.h"
#include "output/result.h"

#include <math.h>
#include <string.h>

static network *social_network(uint32_t targets, unsigned edges) {
    network *net = network_new(targets, targets / 10);
    for (uint32_t node = 1; node < targets; node++) {
        for (unsigned edge = 0; edge < edges; edge++)
            network_join(net, node, network_skewed(net, 0, node));
        network_join(net, node, network_skewed(net, targets, targets / 10));
    }
    return net;
}

static void assert_exact(const network *net, const crawl_case *request,
                         const walk_outcome *outcome) {
    double truth[STATISTICS];
    network_truth(net, request, truth);
    assert_true(outcome->summary.exact);
    for (size_t i = 0; i < STATISTICS; i++)
        assert_near(outcome->value[i], truth[i], 1e-9);
}

/* Up to 24 target and 11 auxiliary nodes, some private, and with some edges one-sided. */
static network *arbitrary_network(hw_random *random) {
    uint32_t targets = 1 + (uint32_t)hw_random_below(random, 24);
    network *net = network_new(targets, (uint32_t)hw_random_below(random, 12));
    for (uint64_t edges = hw_random_below(random, 3 * net->size); edges > 0; edges--) {
        uint32_t from = (uint32_t)hw_random_below(random, net->size);
        uint32_t to = (uint32_t)hw_random_below(random, net->size);
        (hw_random_below(random, 5) == 0 ? network_list : network_join)(net, from, to);
    }
    for (uint32_t node = 1; node < net->size; node++)
        net->nodes[node].is_private = hw_random_below(random, 6) == 0;
    return net;
}

static void every_budget_is_spent_or_exact(void **state) {
    sandbox *box = *state;
    hw_random random = hw_random_stream(1, 0);
    for (uint64_t run = 0; run < 240; run++) {
        network *net = arbitrary_network(&random);
        crawl_case request = {
            .run = run, .draws = run % 3 == 1, .map = run % 3 == 2, .within = run % 2 ? 1e-9 : 0};
        bool reached[64];
        uint64_t reachable = 0;
        network_reach(net, &request, reached);
        for (uint32_t node = 0; node < net->size; node++)
            reachable += reached[node];
        for (request.queries = 1; request.queries <= reachable + 2; request.queries++) {
            walk_outcome outcome = network_walk(box->context, net, request);
            if (outcome.summary.exact || (run % 3 == 0 && request.queries >= reachable))
                assert_exact(net, &request, &outcome);
            else
                assert_int_equal(outcome.summary.questions, request.queries);
            for (size_t i = 0; i < STATISTICS; i++)
                assert_true(isfinite(outcome.value[i]) && outcome.value[i] >= 0);
        }
        request.queries = HW_MAX_QUERIES;
        walk_outcome outcome = network_walk(box->context, net, request);
        assert_exact(net, &request, &outcome);
        assert_true(outcome.summary.questions < 1000);
        network_free(net);
    }
}

/* A tour that enters the clique would need some 250,000 steps to find its way out. */
static void a_trapped_tour_is_given_up(void **state) {
    enum { TAIL = 65, CLIQUE = 500 };
    sandbox *box = *state;
    network *net = network_new(TAIL + CLIQUE, 0);
    for (uint32_t node = 1; node <= TAIL; node++)
        network_join(net, node - 1, node);
    for (uint32_t one = TAIL; one < net->size; one++) {
        for (uint32_t other = TAIL; other < one; other++)
            network_join(net, one, other);
    }
    for (crawl_case request = {.queries = 600}; request.run < 10; request.run++) {
        walk_outcome outcome = network_walk(box->context, net, request);
        assert_exact(net, &request, &outcome);
        assert_true(outcome.summary.visits < 40 * net->size);
    }
    network_free(net);
}

static void too_small_a_budget_gives_no_interval(void **state) {
    sandbox *box = *state;
    network *net = social_network(100, 2);
    walk_outcome outcome = network_walk(box->context, net, (crawl_case){.queries = 2});
    assert_int_equal(outcome.summary.rounds, 0);
    for (size_t i = 0; i < STATISTICS; i++)
        assert_true(isnan(outcome.low[i]) && isnan(outcome.high[i]));
    network_free(net);
}

static void the_size_is_never_below_what_was_listed(void **state) {
    sandbox *box = *state;
    network *net = social_network(500, 3);
    for (crawl_case request = {.queries = 250}; request.run < 20; request.run++) {
        walk_outcome outcome = network_walk(box->context, net, request);
        bool listed[500] = {false};
        double count = 0;
        for (uint32_t i = 0; i < net->asked_count; i++) {
            const network_node *node = &net->nodes[net->asked[i]];
            for (size_t j = 0; j < node->lengths[HW_LAYER_TARGET]; j++) {
                count += !listed[node->lists[HW_LAYER_TARGET][j]];
                listed[node->lists[HW_LAYER_TARGET][j]] = true;
            }
        }
        assert_true(outcome.value[NODES] >= count - 1e-9);
    }
    network_free(net);
}

static void it_stops_once_the_interval_is_narrow(void **state) {
    enum { RUNS = 100 };
    sandbox *box = *state;
    network *net = social_network(20000, 3);
    crawl_case request = {.statistic = "mean-degree", .queries = 15000, .within = 0.03};
    double truth[STATISTICS];
    unsigned covered = 0, went_further = 0;
    network_truth(net, &request, truth);
    for (; request.run < RUNS; request.run++) {
        walk_outcome outcome = network_walk(box->context, net, request);
        assert_true(outcome.summary.narrow && outcome.summary.questions < request.queries);
        assert_true(outcome.high[0] - outcome.low[0] <= 2 * request.within * outcome.value[0]);
        covered += outcome.low[0] <= truth[MEAN_DEGREE] && truth[MEAN_DEGREE] <= outcome.high[0];
        went_further += outcome.summary.rounds > 6;
    }
    assert_true(covered >= 0.85 * RUNS && went_further >= RUNS / 2);

    walk_outcome capped = network_walk(box->context, net, request);
    request.queries = HW_MAX_QUERIES;
    assert_true(network_walk(box->context, net, request).value[0] == capped.value[0]);

    request.within = 0.001;
    request.queries = 1500;
    walk_outcome short_of_it = network_walk(box->context, net, request);
    assert_false(short_of_it.summary.narrow);
    assert_int_equal(short_of_it.summary.questions, 1500);
    network_free(net);
}

/* With little memory the lists spill and the cache of kept edges is emptied again and again. The
 * auxiliary hubs are searched often enough to be sorted. */
static void memory_changes_nothing(void **state) {
    enum { TARGETS = 6000, HUBS = 400 };
    sandbox *box = *state;
    network *net = network_new(TARGETS, HUBS);
    for (uint32_t node = 1; node < TARGETS; node++) {
        network_join(net, node, network_skewed(net, 0, node));
        for (unsigned link = 0; node >= 200 && link < 20; link++)
            network_join(net, node, network_skewed(net, TARGETS, HUBS));
    }
    crawl_case request = {.queries = 3000, .within = 0.05};
    walk_outcome roomy = network_walk(box->context, net, request);
    size_t taken = hw_memory_left(box->context) - 2 * HW_MIB;
    assert_ok(box->context, hw_memory_charge(box->context, taken));
    walk_outcome tight = network_walk(box->context, net, request);
    hw_memory_refund(box->context, taken);
    assert_memory_equal(roomy.value, tight.value, sizeof roomy.value);
    assert_memory_equal(roomy.low, tight.low, sizeof roomy.low);
    request.run++;
    assert_true(network_walk(box->context, net, request).value[0] != roomy.value[0]);
    network_free(net);
}

static void a_lack_of_memory_is_an_error_and_leaks_nothing(void **state) {
    sandbox *box = *state;
    network *net = social_network(3000, 3);
    hw_status status = HW_ERROR_MEMORY;
    unsigned failures = 0;
    for (size_t room = 0; status != HW_OK; room += 8 * HW_KIB) {
        network_crawl crawl;
        hw_frame_summary summary;
        network_crawl_open(&crawl, box->context, net, (crawl_case){.queries = 1000});
        /* A little more can be charged than is said to be left. */
        size_t taken = hw_memory_left(box->context);
        while (hw_memory_charge(box->context, taken + 4 * HW_KIB) == HW_OK) {
            taken += 4 * HW_KIB;
            hw_memory_refund(box->context, taken);
        }
        hw_begin(box->context);
        assert_ok(box->context, hw_memory_charge(box->context, taken - room));
        status = hw_frame_walk(box->context, crawl.known, crawl.sums, &crawl.request, &summary);
        if (status != HW_OK)
            assert_fails(box->context, status, HW_ERROR_MEMORY, "--memory");
        failures += status != HW_OK;
        hw_begin(box->context);
        hw_memory_refund(box->context, taken - room);
        network_crawl_close(&crawl);
    }
    assert_true(failures > 10);
    network_free(net);
}

/* Checks that there is one warning, with these words; or none, for NULL. */
static void check_warning(hw_context *context, hw_frame_summary summary, bool size_asked,
                          const char *words) {
    hw_result *result = hw_result_new(context, NULL);
    hw_frame_warn(result, &summary, 50, size_asked, "raise --queries");
    assert_null(hw_result_warning(result, words ? 1 : 0));
    if (words)
        assert_non_null(strstr(hw_result_warning(result, 0), words));
    hw_result_free(result);
}

static void it_warns_of_each_limit(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    const hw_frame_summary sound = {
        .questions = 5000, .rounds = 6, .tours = 2000, .target_edges = true};
    check_warning(context, sound, false, NULL);
    check_warning(context, (hw_frame_summary){.exact = true}, true, NULL);
    check_warning(context, (hw_frame_summary){.questions = 2}, false, "before the frame walk took");
    check_warning(context, sound, true, "miss the truth more often");
    hw_frame_summary summary = sound;
    summary.tours = 9;
    check_warning(context, summary, false, "only 9 tours");
    summary = sound;
    summary.questions = 300;
    check_warning(context, summary, false, "only 300 questions");
    summary = sound;
    summary.target_edges = false;
    check_warning(context, summary, true, "do not rely on it");
    summary = sound;
    summary.narrow = true;
    check_warning(context, summary, false, "less often than 95%");
    summary = sound;
    summary.halved_map = true;
    check_warning(context, summary, false, "random choice of 50 venues");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(every_budget_is_spent_or_exact),
        SANDBOX_TEST(a_trapped_tour_is_given_up),
        SANDBOX_TEST(too_small_a_budget_gives_no_interval),
        SANDBOX_TEST(the_size_is_never_below_what_was_listed),
        SANDBOX_TEST(it_stops_once_the_interval_is_narrow),
        SANDBOX_TEST(memory_changes_nothing),
        SANDBOX_TEST(a_lack_of_memory_is_an_error_and_leaks_nothing),
        SANDBOX_TEST(it_warns_of_each_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
