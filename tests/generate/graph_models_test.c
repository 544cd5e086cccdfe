/* The edge-list generators against the laws of their models. */
#include "generated.h"

#include "generate/models.h"

#include <math.h>
#include <stdlib.h>

static void a_shuffle_is_a_permutation(void **state) {
    (void)state;
    hw_random keys = hw_random_stream(1, 0);
    for (uint64_t count = 1; count <= 300; count++) {
        hw_shuffle shuffle = hw_shuffle_new(count, &keys);
        bool seen[300] = {false};
        for (uint64_t i = 0; i < count; i++) {
            uint64_t image = hw_shuffled(&shuffle, i);
            assert_true(image < count && !seen[image]);
            seen[image] = true;
        }
    }
}

static void ba_is_a_simple_graph_on_dense_ids(void **state) {
    /* From a lone edge, through a clique, to a graph in which most draws collide. */
    static const uint64_t shapes[][2] = {{2, 1}, {9, 8}, {1000, 1}, {3000, 16}, {260, 200}};
    sandbox *sandbox = *state;
    hw_context_set_force(sandbox->context, true);
    for (size_t i = 0; i < HW_COUNT(shapes); i++) {
        uint64_t nodes = shapes[i][0], m = shapes[i][1];
        edge_list edges = read_edges(generate_graph(sandbox, "ba.txt", "ba", nodes, m));
        assert_int_equal(edges.count, nodes * m - m * (m + 1) / 2);
        assert_int_equal(count_distinct_edges(edges), edges.count);
        uint64_t *degrees = degrees_of(edges, nodes);
        for (uint64_t node = 0; node < nodes; node++)
            assert_true(degrees[node] >= m);
        free(degrees);
        free(edges.ends);
    }
}

enum { SMALL_NODES = 12, SMALL_EDGES = 3, SMALL_GRAPHS = 1500 };

typedef struct choice_counts {
    double seen[SMALL_NODES], expected[SMALL_NODES];
} choice_counts;

/* Replays one new node's edges, adding up the chances that the definition gives each choice. */
static void replay(uint64_t (*ends)[2], double *degrees, choice_counts *by_degree) {
    double weights[SMALL_NODES];
    memcpy(weights, degrees, sizeof weights);
    for (unsigned edge = 0; edge < SMALL_EDGES; edge++) {
        double total = 0;
        for (unsigned node = 0; node < SMALL_NODES; node++)
            total += weights[node];
        for (unsigned node = 0; node < SMALL_NODES; node++)
            by_degree->expected[(size_t)weights[node]] += weights[node] / total;
        uint64_t chosen = ends[edge][1];
        assert_true(weights[chosen] > 0);
        by_degree->seen[(size_t)weights[chosen]]++;
        weights[chosen] = 0;
        degrees[chosen]++;
        degrees[ends[edge][0]]++;
    }
}

/* In graphs this small many draws are replaced, so a replacement that was forgotten would show. */
static void ba_attaches_in_proportion_to_degree(void **state) {
    sandbox *sandbox = *state;
    const char *path = sandbox_path(sandbox, "small.txt");
    hw_generated_file out = {.context = sandbox->context, .name = "small"};
    assert_ok(sandbox->context, hw_output_open(sandbox->context, path, &out.output));
    hw_random keys = hw_random_stream(1, 0);
    hw_shuffle ids = hw_shuffle_new(SMALL_NODES, &keys);
    for (unsigned i = 0; i < SMALL_GRAPHS; i++) {
        hw_ba_shape shape = {SMALL_NODES, SMALL_EDGES, &ids, 0, {hw_random_bits(&keys)}};
        assert_ok(sandbox->context, hw_ba_write(&out, &shape));
    }
    assert_ok(sandbox->context, hw_output_close(out.output, HW_OK));

    edge_list edges = read_edges(path);
    choice_counts by_degree = {0};
    for (size_t at = 0; at < edges.count;) {
        double degrees[SMALL_NODES] = {0};
        for (unsigned node = 0; node <= SMALL_EDGES; at += node++)
            degrees[hw_shuffled(&ids, node)] = SMALL_EDGES;
        for (unsigned node = SMALL_EDGES + 1; node < SMALL_NODES; node++, at += SMALL_EDGES)
            replay(edges.ends + at, degrees, &by_degree);
    }
    for (unsigned degree = SMALL_EDGES; degree < SMALL_NODES - 1; degree++)
        assert_near(by_degree.seen[degree], by_degree.expected[degree],
                    3.5 * sqrt(by_degree.expected[degree]));
    free(edges.ends);
}

static void ba_hides_the_order_of_arrival(void **state) {
    enum { NODES = 20000 };
    edge_list edges = read_edges(generate_graph(*state, "ba.txt", "ba", NODES, 4));
    uint64_t *degrees = degrees_of(edges, NODES), lowest_tenth = 0;
    for (uint64_t node = 0; node < NODES / 10; node++)
        lowest_tenth += degrees[node];
    /* In order of arrival they would hold 32% of the ends. */
    assert_near((double)lowest_tenth / (double)(2 * edges.count), 0.1, 0.015);
    free(degrees);
    free(edges.ends);
}

/* The limiting share of degree k (Bollobás, Riordan, Spencer and Tusnády, 2001). */
static double ba_share(double m, double k) {
    return k < m ? 0 : 2 * m * (m + 1) / (k * (k + 1) * (k + 2));
}

static uint64_t root_of(uint64_t *parents, uint64_t node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

static void the_barbell_is_the_papers(void **state) {
    enum { HALF = 100000, NODES = 2 * HALF };
    sandbox *sandbox = *state;
    generate_dumps(sandbox, "barbell", "barbell", 1);
    edge_list target = read_edges(sandbox_path(sandbox, "barbell/target.txt"));
    assert_int_equal(target.count, (2 * HALF - 3) + (10 * HALF - 55) + 1);
    uint64_t *degrees = degrees_of(target, NODES);
    for (uint64_t k = 2; k <= 12; k++)
        assert_near(share_of_degree(degrees, NODES, k),
                    (ba_share(2, (double)k) + ba_share(10, (double)k)) / 2, 0.002);

    /* Without its last edge the target falls into two equal halves, which that edge joins. */
    uint64_t *parents = degrees, in_first = 0;
    for (uint64_t node = 0; node < NODES; node++)
        parents[node] = node;
    for (size_t i = 0; i + 1 < target.count; i++) {
        uint64_t joined = root_of(parents, target.ends[i][1]);
        parents[root_of(parents, target.ends[i][0])] = joined;
    }
    const uint64_t *joining_edge = target.ends[target.count - 1];
    for (uint64_t node = 0; node < NODES; node++) {
        bool first = root_of(parents, node) == root_of(parents, joining_edge[0]);
        assert_true(first != (root_of(parents, node) == root_of(parents, joining_edge[1])));
        in_first += first;
    }
    assert_int_equal(in_first, HALF);
    free(degrees);
    free(target.ends);
}

static void rmat_names_every_node_and_seldom_repeats(void **state) {
    enum { NODES = 50000, EACH = 4 };
    edge_list edges = read_edges(generate_graph(*state, "rmat.txt", "rmat", NODES, EACH));
    assert_int_equal(edges.count, NODES * EACH);
    assert_true(count_distinct_edges(edges) > edges.count * 99 / 100);
    uint64_t *degrees = degrees_of(edges, NODES), largest = 0;
    assert_true(share_of_degree(degrees, NODES, 0) == 0);
    for (uint64_t node = 0; node < NODES; node++)
        largest = hw_max(largest, degrees[node]);
    /* The row of sixteen zeros gets its share of all ends but one for each node. */
    double expected = (2 * EACH - 1) * NODES * pow(11.0 / 16, 16);
    assert_near((double)largest, expected, 0.15 * expected);
    free(degrees);
    free(edges.ends);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_shuffle_is_a_permutation),
                                       SANDBOX_TEST(ba_is_a_simple_graph_on_dense_ids),
                                       SANDBOX_TEST(ba_attaches_in_proportion_to_degree),
                                       SANDBOX_TEST(ba_hides_the_order_of_arrival),
                                       SANDBOX_TEST(the_barbell_is_the_papers),
                                       SANDBOX_TEST(rmat_names_every_node_and_seldom_repeats)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
