/* The real samplers against exact transition matrices, on small awkward networks. */
#include "model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In standard errors. Some 10,000 seeded comparisons are made. */
#define TOLERANCE 5.0
#define FIRST MOST /* in place of the sample before a chain's first */

static const double region[] = {10, 20, 12, 23};
/* One on the region's first cut, two on one coordinate, and two a hair apart. */
static const double places[][2] = {{10.2, 21.5}, {11.7, 20.1}, {11.7, 20.1},      {10.4, 22.9},
                                   {11.1, 22.2}, {10.3, 20.4}, {11.1, 22.200001}, {11.9, 22.8}};
static const double scattered[][2] = {{-33, 151}, {NAN, NAN}, {41, -74}, {41.1, -74}, {NAN, NAN}};
static const double weights[] = {0.5, 7, 2, 3, 0.01, 1};

static const network connected = {.name = "connected",
                                  .nodes = 7,
                                  .aux_nodes = 8,
                                  .edges = "01 02 03 12 34 45 46 04",
                                  .aux_edges = "01 12 23 34 45 56 67 03",
                                  .links = "00 01 10 22 23 33 44 45 56 67 60 07",
                                  .places = places,
                                  .region = region};

/* Two components and an isolated node, joined only by links; unlinked nodes on both layers. */
static const network awkward = {.name = "awkward",
                                .nodes = 8,
                                .aux_nodes = 6,
                                .edges = "01 02 12 23 45 56",
                                .aux_edges = "01 12 13",
                                .links = "00 20 22 42 54 74 70",
                                .places = places,
                                .region = region};

/* A node with neither edge nor link, and a component without a link. */
static const network stranded = {.name = "stranded",
                                 .nodes = 8,
                                 .aux_nodes = 6,
                                 .edges = "01 12 13 56",
                                 .aux_edges = "01 24",
                                 .links = "01 11 12 42 34 44",
                                 .weights = weights};

static const network no_aux_edges = {.name = "no-aux-edges",
                                     .nodes = 6,
                                     .aux_nodes = 5,
                                     .edges = "01 12 02 34",
                                     .aux_edges = "",
                                     .links = "00 30 31 51 52 12 03 13 14 24",
                                     .places = scattered};

static const network no_edges = {.name = "no-edges",
                                 .nodes = 4,
                                 .aux_nodes = 3,
                                 .edges = "",
                                 .aux_edges = "01",
                                 .links = "00 10 11 21 22 32"};

/* Counts of consecutive samples. Chains are independent, so their spread gives the error. */
struct tally {
    const model *model;
    int steps, taken, last;
    uint64_t chain;
    double counts[MOST + 1][MOST], sums[MOST + 1][MOST + 1], squares[MOST + 1][MOST + 1];
    double weights[MOST]; /* the last that was found right */
};

static void add_count(struct tally *tally, int from, int to, double count) {
    tally->sums[from][to] += count;
    tally->squares[from][to] += count * count;
}

/* The visits to a node go in the column after the pairs'. */
static void close_chain(struct tally *tally) {
    assert_true(tally->taken >= tally->steps);
    for (int to = 0; to < MOST; to++) {
        double visits = 0;
        for (int from = 0; from <= FIRST; from++) {
            add_count(tally, from, to, tally->counts[from][to]);
            visits += tally->counts[from][to];
        }
        add_count(tally, to, MOST, visits);
    }
    memset(tally->counts, 0, sizeof tally->counts);
    tally->taken = 0;
    tally->last = FIRST;
    tally->chain++;
}

static bool weight_is_right(const model *model, int node, double weight) {
    for (int state = 0; state < model->states; state++) {
        if (model->node[state] == node && fabs(model->weight[state] - weight) < 1e-12 * weight)
            return true;
    }
    return false;
}

static bool take(void *user, uint64_t chain, uint64_t node, double weight) {
    struct tally *tally = user;
    if (chain != tally->chain)
        close_chain(tally);
    assert_true(chain == tally->chain && node < MOST);
    if (weight != tally->weights[node] || weight == 0)
        assert_true(weight_is_right(tally->model, (int)node, weight));
    tally->weights[node] = weight;
    if (tally->taken++ < tally->steps)
        tally->counts[tally->last][node]++;
    tally->last = (int)node;
    return true;
}

static void expect(const model *model, int dropped, int steps, double expected[][MOST + 1]) {
    double first[STATES] = {0}, leaving[STATES] = {0};
    model_occupy(model, dropped, 1, first);
    model_occupy(model, dropped, steps - 1, leaving);
    for (int state = 0; state < model->states; state++)
        expected[FIRST][model->node[state]] += first[state];
    for (const struct transition *move = model->move; move < model->move + model->moves; move++)
        expected[model->node[move->from]][model->node[move->to]] +=
            leaving[move->from] * move->chance;
    for (int from = 0; from <= FIRST; from++) {
        for (int to = 0; to < MOST; to++)
            expected[to][MOST] += expected[from][to];
    }
}

static void compare(const struct tally *tally, int dropped, const char *label, const char *method) {
    double expected[MOST + 1][MOST + 1] = {{0}}, chains = (double)tally->chain;
    expect(tally->model, dropped, tally->steps, expected);
    for (int from = 0; from <= FIRST; from++) {
        for (int to = 0; to <= MOST; to++) {
            double mean = tally->sums[from][to] / chains, due = expected[from][to];
            double variance = tally->squares[from][to] / chains - mean * mean;
            /* A rare pair's own spread says little, so it is taken to be at least Poisson's. */
            double error = sqrt(fmax(variance, fmin(due, 1)) / chains);
            if (due == 0 ? mean > 0 : fabs(mean - due) > TOLERANCE * error + 2 / chains)
                fail_msg("%s on %s: %d to %d came %g times a chain, and is due %g", method, label,
                         from, to, mean, due);
        }
    }
}

static void check_method(scene *scene, hw_dataset *dataset, const network *network,
                         const char *method, parameters parameters) {
    /* Short chains show the start and the first steps; long ones, the stationary law. */
    static const struct { int chains, steps, burn_in; } shapes[] = {{3000, 3, 0}, {300, 1000, 200}};
    model *model = model_new(network, method, parameters);
    bool independent = strncmp(method, "vsa", 3) == 0 || strcmp(method, "rrzi-vsa") == 0;
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        struct tally tally = {.model = model, .steps = shapes[i].steps, .last = FIRST};
        int burn_in = independent ? 0 : shapes[i].burn_in;
        hw_estimate_options options = {.size = sizeof options,
                                       .method = method,
                                       .budget = (uint64_t)(shapes[i].chains * shapes[i].steps),
                                       .chains = (uint64_t)shapes[i].chains,
                                       .burn_in = (uint64_t)burn_in,
                                       .alpha = &parameters.alpha,
                                       .beta = &parameters.beta,
                                       .venue_limit = (uint64_t)parameters.venue_limit,
                                       .frontier_walkers = FRONTIER_WALKERS,
                                       .callback = take,
                                       .user = &tally};
        assert_ok(scene->context, hw_estimate(dataset, &options, NULL));
        close_chain(&tally);
        assert_int_equal(tally.chain, shapes[i].chains);
        compare(&tally, burn_in, network->name, method);
    }
    free(model);
}

static bool supports(const network *network, const hw_method_info *method) {
    if (strcmp(method->name, "rrzi-vsa") == 0)
        return network->places != NULL;
    return network->edges[0] || !strstr("rw nbrw mhrw frontier", method->name);
}

static void check_network(scene *scene, const network *network, parameters parameters) {
    hw_dataset *dataset = network_build(scene, network);
    for (size_t i = 0; hw_method_at(i); i++) {
        if (supports(network, hw_method_at(i)))
            check_method(scene, dataset, network, hw_method_at(i)->name, parameters);
    }
    hw_dataset_free(dataset);
}

static void on_a_connected_network(void **state) {
    check_network(*state, &connected, (parameters){0.7, 3, 3});
}

static void with_isolated_and_unlinked_nodes(void **state) {
    check_network(*state, &awkward, (parameters){1, 1, 2});
}

static void with_stranded_nodes_and_weights(void **state) {
    check_network(*state, &stranded, (parameters){0.3, 0.5, 2});
}

static void without_auxiliary_edges(void **state) {
    check_network(*state, &no_aux_edges, (parameters){4, 2, 1});
}

static void without_target_edges(void **state) {
    check_network(*state, &no_edges, (parameters){2, 1.5, 2});
}

static void without_jumps(void **state) {
    static const char *const methods[] = {"rwwj", "rwt-vsa", "bridge"};
    hw_dataset *dataset = network_build(*state, &awkward);
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++)
        check_method(*state, dataset, &awkward, methods[i], (parameters){0, 1, 2});
    hw_dataset_free(dataset);
}

/* What the estimator makes of each node in the long run, as a multiple of its due 1 / n. */
static void long_run_shares(const network *network, const char *method, double shares[MOST]) {
    model *model = model_new(network, method, (parameters){1, 1, 3});
    double law[STATES] = {0}, sum = 0;
    model_occupy(model, 1200, 120, law);
    memset(shares, 0, MOST * sizeof *shares);
    for (int state = 0; state < model->states; state++) {
        double share = law[state] > 0 ? law[state] / model->weight[state] : 0;
        shares[model->node[state]] += share;
        sum += share;
    }
    for (int node = 0; node < MOST; node++)
        shares[node] *= network->nodes / sum;
    free(model);
}

static void assert_unbiased(const network *network, const char *method) {
    double shares[MOST];
    long_run_shares(network, method, shares);
    for (int node = 0; node < network->nodes; node++)
        assert_near(shares[node], 1, 1e-6);
}

static void the_weights_are_the_stationary_laws(void **state) {
    (void)state;
    for (size_t i = 0; hw_method_at(i); i++) {
        if (strcmp(hw_method_at(i)->name, "rwt-rwa") != 0)
            assert_unbiased(&connected, hw_method_at(i)->name);
    }
    assert_unbiased(&awkward, "rwwj");
    assert_unbiased(&awkward, "rwt-vsa");
    assert_unbiased(&awkward, "bridge");
    assert_unbiased(&no_aux_edges, "bridge");
}

static void the_joint_law_of_rwt_rwa_favours_an_isolated_node(void **state) {
    (void)state;
    double shares[MOST];
    long_run_shares(&awkward, "rwt-rwa", shares);
    print_message("the isolated node gets %.3f times its due\n", shares[7]);
    assert_true(shares[7] > 1.2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENE_TEST(on_a_connected_network),
        SCENE_TEST(with_isolated_and_unlinked_nodes),
        SCENE_TEST(with_stranded_nodes_and_weights),
        SCENE_TEST(without_auxiliary_edges),
        SCENE_TEST(without_target_edges),
        SCENE_TEST(without_jumps),
        cmocka_unit_test(the_weights_are_the_stationary_laws),
        cmocka_unit_test(the_joint_law_of_rwt_rwa_favours_an_isolated_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
