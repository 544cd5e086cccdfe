/* The real samplers against exact transition matrices, on small awkward networks. */
#include "markov_model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In standard errors. Some 10,000 seeded comparisons are made. */
#define TOLERANCE 5.0
#define FIRST MAX_NODES /* in place of the sample before a chain's first */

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
static const network unconnected = {.name = "unconnected",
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
struct counter {
    const model *model;
    int steps, taken, last;
    uint64_t chain;
    double counts[MAX_NODES + 1][MAX_NODES], sums[MAX_NODES + 1][MAX_NODES + 1],
        squares[MAX_NODES + 1][MAX_NODES + 1];
    double weights[MAX_NODES]; /* the last that was found right */
};

static void add_count(struct counter *counter, int from, int to, double count) {
    counter->sums[from][to] += count;
    counter->squares[from][to] += count * count;
}

/* The visits to a node go in the column after the pairs'. */
static void close_chain(struct counter *counter) {
    assert_true(counter->taken >= counter->steps);
    for (int to = 0; to < MAX_NODES; to++) {
        double visits = 0;
        for (int from = 0; from <= FIRST; from++) {
            add_count(counter, from, to, counter->counts[from][to]);
            visits += counter->counts[from][to];
        }
        add_count(counter, to, MAX_NODES, visits);
    }
    memset(counter->counts, 0, sizeof counter->counts);
    counter->taken = 0;
    counter->last = FIRST;
    counter->chain++;
}

static bool weight_is_right(const model *model, int node, double weight) {
    for (int state = 0; state < model->states; state++) {
        if (model->node[state] == node && fabs(model->weight[state] - weight) < 1e-12 * weight)
            return true;
    }
    return false;
}

static bool count_sample(void *user, uint64_t chain, uint64_t node, double weight) {
    struct counter *counter = user;
    if (chain != counter->chain)
        close_chain(counter);
    assert_true(chain == counter->chain && node < MAX_NODES);
    if (weight != counter->weights[node] || weight == 0)
        assert_true(weight_is_right(counter->model, (int)node, weight));
    counter->weights[node] = weight;
    if (counter->taken++ < counter->steps)
        counter->counts[counter->last][node]++;
    counter->last = (int)node;
    return true;
}

static void expected_counts(const model *model, int dropped, int steps,
                            double expected[][MAX_NODES + 1]) {
    double first[MAX_STATES] = {0}, leaving[MAX_STATES] = {0};
    model_add_occupancy(model, dropped, 1, first);
    model_add_occupancy(model, dropped, steps - 1, leaving);
    for (int state = 0; state < model->states; state++)
        expected[FIRST][model->node[state]] += first[state];
    for (const struct transition *move = model->move; move < model->move + model->moves; move++)
        expected[model->node[move->from]][model->node[move->to]] +=
            leaving[move->from] * move->chance;
    for (int from = 0; from <= FIRST; from++) {
        for (int to = 0; to < MAX_NODES; to++)
            expected[to][MAX_NODES] += expected[from][to];
    }
}

static void compare(const struct counter *counter, int dropped, const char *label,
                    const char *method) {
    double expected[MAX_NODES + 1][MAX_NODES + 1] = {{0}}, chains = (double)counter->chain;
    expected_counts(counter->model, dropped, counter->steps, expected);
    for (int from = 0; from <= FIRST; from++) {
        for (int to = 0; to <= MAX_NODES; to++) {
            double mean = counter->sums[from][to] / chains, wanted = expected[from][to];
            double variance = counter->squares[from][to] / chains - mean * mean;
            /* A rare pair's own spread says little, so it is taken to be at least Poisson's. */
            double error = sqrt(fmax(variance, fmin(wanted, 1)) / chains);
            if (wanted == 0 ? mean > 0 : fabs(mean - wanted) > TOLERANCE * error + 2 / chains)
                fail_msg("%s on %s: %d to %d came %g times a chain, where %g is expected", method,
                         label, from, to, mean, wanted);
        }
    }
}

static void check_method(sandbox *sandbox, hw_dataset *dataset, const network *network,
                         const char *method, parameters parameters) {
    /* Short chains show the start and the first steps; long ones, the stationary distribution. */
    static const struct { int chains, steps, burn_in; } shapes[] = {{3000, 3, 0}, {300, 1000, 200}};
    model *model = model_new(network, method, parameters);
    bool independent = strncmp(method, "vsa", 3) == 0 || strcmp(method, "rrzi-vsa") == 0;
    /* Each shape runs twice, the second time with pre-drawn steps. */
    for (size_t turn = 0; turn < 2 * sizeof shapes / sizeof *shapes; turn++) {
        size_t i = turn / 2;
        struct counter counter = {.model = model, .steps = shapes[i].steps, .last = FIRST};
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
                                       .callback = count_sample,
                                       .user = &counter,
                                       .presample = turn % 2};
        assert_ok(sandbox->context, hw_estimate(dataset, &options, NULL));
        close_chain(&counter);
        assert_int_equal(counter.chain, shapes[i].chains);
        compare(&counter, burn_in, network->name, method);
    }
    free(model);
}

static bool supports(const network *network, const hw_method_info *method) {
    if (strcmp(method->name, "rrzi-vsa") == 0)
        return network->places != NULL;
    return network->edges[0] || !strstr("rw nbrw mhrw frontier", method->name);
}

static void check_network(sandbox *sandbox, const network *network, parameters parameters) {
    hw_dataset *dataset = network_build(sandbox, network);
    for (size_t i = 0; hw_method_at(i); i++) {
        if (supports(network, hw_method_at(i)))
            check_method(sandbox, dataset, network, hw_method_at(i)->name, parameters);
    }
    hw_dataset_free(dataset);
}

static void on_a_connected_network(void **state) {
    check_network(*state, &connected, (parameters){0.7, 3, 3});
}

static void with_isolated_and_unlinked_nodes(void **state) {
    check_network(*state, &awkward, (parameters){1, 1, 2});
}

static void with_unconnected_nodes_and_weights(void **state) {
    check_network(*state, &unconnected, (parameters){0.3, 0.5, 2});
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

/* The share that the estimator gives each node in the long run, as a multiple of the correct 1 / n.
 */
static void long_run_shares(const network *network, const char *method, double shares[MAX_NODES]) {
    model *model = model_new(network, method, (parameters){1, 1, 3});
    double stationary[MAX_STATES] = {0}, sum = 0;
    model_add_occupancy(model, 1200, 120, stationary);
    memset(shares, 0, MAX_NODES * sizeof *shares);
    for (int state = 0; state < model->states; state++) {
        double share = stationary[state] > 0 ? stationary[state] / model->weight[state] : 0;
        shares[model->node[state]] += share;
        sum += share;
    }
    for (int node = 0; node < MAX_NODES; node++)
        shares[node] *= network->nodes / sum;
    free(model);
}

static void assert_unbiased(const network *network, const char *method) {
    double shares[MAX_NODES];
    long_run_shares(network, method, shares);
    for (int node = 0; node < network->nodes; node++)
        assert_near(shares[node], 1, 1e-6);
}

static void the_weights_are_the_stationary_distributions(void **state) {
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

static void the_joint_chain_of_rwt_rwa_favours_an_isolated_node(void **state) {
    (void)state;
    double shares[MAX_NODES];
    long_run_shares(&awkward, "rwt-rwa", shares);
    print_message("the isolated node gets %.3f times its correct share\n", shares[7]);
    assert_true(shares[7] > 1.2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(on_a_connected_network),
        SANDBOX_TEST(with_isolated_and_unlinked_nodes),
        SANDBOX_TEST(with_unconnected_nodes_and_weights),
        SANDBOX_TEST(without_auxiliary_edges),
        SANDBOX_TEST(without_target_edges),
        SANDBOX_TEST(without_jumps),
        cmocka_unit_test(the_weights_are_the_stationary_distributions),
        cmocka_unit_test(the_joint_chain_of_rwt_rwa_favours_an_isolated_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
