/* The law of a round's tours. A tour should visit each node outside the core W / V times on
 * average, for its weight W and the virtual node's V. So the shares of the visits to any one node,
 * times V, come to 1 for each tour, whatever the weights are. */
#include "crawl/frame/round.h"
#include "frame_network.h"

enum { TARGETS = 14, AUX_NODES = 12, SIZE = TARGETS + AUX_NODES, RUNS = 1500 };

/* Node 0 is the core. It has every kind of edge between every two classes, a leaf, and a hub. The
 * last target node and the last six auxiliary ones can be reached only by draws. */
static network *small_network(void) {
    enum { A = TARGETS };
    static const uint32_t pairs[][2] = {
        {0, 1},      {0, 2},      {0, 3},      {0, A},         {0, A + 1},     {1, 2},
        {1, 4},      {2, 4},      {2, 5},      {3, 6},         {4, 5},         {4, 6},
        {4, 7},      {4, 8},      {7, 8},      {8, 9},         {9, 10},        {5, 11},
        {1, A},      {7, A},      {12, A + 1}, {12, A + 2},    {2, A + 2},     {9, A + 2},
        {10, A + 3}, {6, A + 3},  {A, A + 1},  {A + 1, A + 4}, {A + 2, A + 4}, {11, A + 4},
        {3, A + 5},  {13, A + 6}, {13, A + 7}, {A + 7, A + 8}};
    network *net = network_new(TARGETS, AUX_NODES);
    for (size_t i = 0; i < HW_COUNT(pairs); i++)
        network_join(net, pairs[i][0], pairs[i][1]);
    return net;
}

/* Adds each node's shares of one round to `shares`, by its token, and returns the number of tours.
 */
static double add_round(hw_context *context, network *net, crawl_case request,
                        double shares[SIZE]) {
    network_crawl crawl;
    network_crawl_open(&crawl, context, net, request);
    hw_frame_draws draws = {.context = context, .known = crawl.known};
    draws.kind = request.map ? HW_MAP_DRAWS : request.draws ? HW_UNIFORM_DRAWS : HW_NO_DRAWS;
    hw_random random = hw_random_stream(1, request.run);
    uint32_t drawn;
    double chance;
    if (draws.kind != HW_NO_DRAWS)
        assert_ok(context, hw_frame_draw(&draws, &random, &drawn, &chance));
    hw_frame_classes classes;
    hw_frame_round round;
    assert_ok(context, hw_frame_classes_open(&classes, context, crawl.known, crawl.sums, true));
    assert_ok(context, hw_frame_classes_update(&classes));
    assert_ok(context,
              hw_frame_round_run(&round, &classes, &draws,
                                 (hw_frame_parameters){.link = 2.5, .jump = 20, .draws = 0.6},
                                 &random, request.queries));
    for (size_t i = 0; i < round.node_count; i++)
        shares[net->asked[1 + i]] += round.nodes[i].visit_shares * round.virtual_weight;
    hw_frame_round_close(&round, context);
    hw_frame_classes_close(&classes);
    network_crawl_close(&crawl);
    return round.tours;
}

/* Frees the network. `never` has a bit for each node that tours should ask about but not visit. */
static void check_law(sandbox *box, network *net, crawl_case request, uint32_t never) {
    double shares[SIZE] = {0}, tours = 0;
    bool reached[SIZE];
    network_reach(net, &request, reached);
    request.queries = 100000;
    for (request.run = 0; request.run < RUNS; request.run++)
        tours += add_round(box->context, net, request, shares);
    for (uint32_t node = 1; node < SIZE; node++) {
        if (reached[node] && !(never >> node & 1))
            assert_near(shares[node] / tours, 1, 0.1);
        else
            assert_true(shares[node] == 0);
    }
    network_free(net);
}

static void visits_follow_the_weights(void **state) {
    check_law(*state, small_network(), (crawl_case){0}, 0);
}

static void draws_reach_every_component(void **state) {
    check_law(*state, small_network(), (crawl_case){.draws = true}, 0);
}

static void zooms_are_corrected_for_their_chances(void **state) {
    check_law(*state, small_network(), (crawl_case){.map = true}, 0);
}

/* A private node of the frame is still visited from the virtual node, which the scale relies on. */
static void private_nodes_act_as_loops(void **state) {
    network *net = small_network();
    net->nodes[2].is_private = net->nodes[8].is_private = net->nodes[TARGETS + 4].is_private = true;
    check_law(*state, net, (crawl_case){0}, 1u << 8 | 1u << (TARGETS + 4));
}

static void one_sided_edges_act_as_loops(void **state) {
    static const uint32_t listings[][2] = {{1, 10}, {11, 3}, {11, 10}, {6, 10}, {TARGETS + 3, 1}};
    network *net = small_network();
    for (size_t i = 0; i < HW_COUNT(listings); i++)
        network_list(net, listings[i][0], listings[i][1]);
    check_law(*state, net, (crawl_case){0}, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(visits_follow_the_weights),
        SANDBOX_TEST(draws_reach_every_component),
        SANDBOX_TEST(zooms_are_corrected_for_their_chances),
        SANDBOX_TEST(private_nodes_act_as_loops),
        SANDBOX_TEST(one_sided_edges_act_as_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
