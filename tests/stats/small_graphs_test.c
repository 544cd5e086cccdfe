/* Every statistic of edges, pairs and quantiles, and --by, against its definition on random small
 * graphs: directed, disconnected, without edges, regular, and with missing attributes. */
#include "test_network.h"

#include "base/common.h"
#include "base/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 20, COLOURS = 3, GRAPHS = 60 };

typedef struct graph {
    int nodes;
    bool directed, arcs[MOST][MOST];
    double size[MOST], colour[MOST]; /* the attributes; NaN for none. Node 0 has both */
    double degree[MOST];
} graph;

static bool edge(const graph *self, int a, int b) {
    return self->arcs[a][b] || self->arcs[b][a];
}

static graph random_graph(uint64_t number) {
    static const double densities[] = {0, 0.04, 0.1, 0.3, 1};
    hw_random random = hw_random_stream(7, number);
    graph self = {.nodes = 1 + (int)hw_random_below(&random, MOST), .directed = number % 2};
    bool ring = number % 6 == 5;
    for (int a = 0; a < self.nodes; a++) {
        for (int b = 0; b < self.nodes; b++)
            self.arcs[a][b] =
                a != b && (ring ? b == (a + 1) % self.nodes
                                : hw_random_unit(&random) < densities[number / 2 % 5]);
        bool missing = a > 0 && hw_random_below(&random, 3) < number % 3;
        self.size[a] = missing ? NAN : 1e9 + (double)hw_random_below(&random, 9) / 4;
        self.colour[a] = a > 0 && hw_random_below(&random, 5) == 0
                             ? NAN
                             : (double)hw_random_below(&random, COLOURS);
    }
    for (int a = 0; a < self.nodes; a++) {
        for (int b = 0; b < self.nodes; b++)
            self.degree[a] += edge(&self, a, b);
    }
    return self;
}

static hw_dataset *dataset_of(sandbox *box, const graph *self, uint64_t number) {
    hw_context *context = box->context;
    const char *path = sandbox_path(box, "graph-%d", (int)number);
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_builder_new(context, path,
                                      &(hw_build_options){.size = sizeof(hw_build_options),
                                                          .directed = self->directed},
                                      &builder));
    for (int a = 0; a < self->nodes; a++) {
        char id[16], size[32],
            colour[] = {(char)('a' + (isnan(self->colour[a]) ? 0 : (int)self->colour[a])), 0};
        snprintf(id, sizeof id, "%d", a);
        snprintf(size, sizeof size, "%.2f", self->size[a]);
        assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id));
        if (!isnan(self->size[a]))
            assert_ok(context, hw_builder_add_attribute(builder, id, "size", size));
        if (!isnan(self->colour[a]))
            assert_ok(context, hw_builder_add_attribute(builder, id, "colour", colour));
        for (int b = 0; b < self->nodes; b++) {
            if (self->arcs[a][b])
                assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET,
                                                        (uint64_t[]){(uint64_t)a, (uint64_t)b}, 1));
        }
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

static hw_result *exact(sandbox *box, hw_dataset *dataset, const char *statistic, const char *by) {
    hw_result *result = NULL;
    hw_exact_options options = {.size = sizeof options, .statistic = statistic, .by = by};
    assert_ok(box->context, hw_exact(dataset, &options, &result));
    return result;
}

static void check_cell(const hw_result *result, size_t row, double expected) {
    assert_true(row < hw_result_rows(result));
    if (isnan(expected))
        assert_true(hw_result_type(result, row, "value") == HW_TYPE_NONE &&
                    warns(result, "is not defined"));
    else
        assert_near(hw_result_number(result, row, "value"), expected,
                    1e-9 * fmax(1, fabs(expected) / 1e6));
}

static void check(sandbox *box, hw_dataset *dataset, const char *statistic, double expected) {
    hw_result *result = exact(box, dataset, statistic, NULL);
    assert_int_equal(hw_result_rows(result), 1);
    check_cell(result, 0, expected);
    assert_int_equal(warns(result, "is not defined"), isnan(expected) != 0);
    hw_result_free(result);
}

/* The mean of f over the edges with a value at both ends, each taken both ways round. */
#define OVER_EDGES(name, f)                                                                        \
    static double name(const graph *self, const double *values, double centre) {                   \
        double sum = 0, count = 0;                                                                 \
        for (int a = 0; a < self->nodes; a++) {                                                    \
            for (int b = 0; b < self->nodes; b++) {                                                \
                double x = values[a] - centre, y = values[b] - centre;                             \
                sum += edge(self, a, b) && !isnan(x + y) ? (f) : 0;                                \
                count += edge(self, a, b) && !isnan(x + y);                                        \
            }                                                                                      \
        }                                                                                          \
        return sum / count;                                                                        \
    }
OVER_EDGES(mean_end, x)
OVER_EDGES(mean_square, (x * x))
OVER_EDGES(mean_product, (x * y))
OVER_EDGES(share_alike, x == y)
OVER_EDGES(share_at_centre, x == 0)

static double correlation(const graph *self, const double *values) {
    double mean = mean_end(self, values, 0), variance = mean_square(self, values, mean);
    return variance > 1e-9 ? mean_product(self, values, mean) / variance : NAN;
}

static double by_category(const graph *self) {
    double chance = 0;
    for (int colour = 0; colour < COLOURS; colour++)
        chance += pow(share_at_centre(self, self->colour, colour), 2);
    return chance < 1 ? (share_alike(self, self->colour, 0) - chance) / (1 - chance) : NAN;
}

/* The ordered pairs of a node's neighbours that have an edge. */
static double closed_at(const graph *self, int node) {
    double closed = 0;
    for (int a = 0; a < self->nodes; a++) {
        for (int b = 0; b < self->nodes; b++)
            closed += edge(self, node, a) && edge(self, node, b) && edge(self, a, b);
    }
    return closed;
}

static void check_edges(sandbox *box, hw_dataset *dataset, const graph *self) {
    double closed = 0, paths = 0, arcs = 0, mutual = 0;
    for (int a = 0; a < self->nodes; a++) {
        closed += closed_at(self, a);
        paths += self->degree[a] * (self->degree[a] - 1);
        for (int b = 0; b < self->nodes; b++) {
            arcs += self->arcs[a][b];
            mutual += self->arcs[a][b] && (self->arcs[b][a] || !self->directed);
        }
    }
    check(box, dataset, "triangles", closed / 6);
    check(box, dataset, "transitivity", closed / paths);
    check(box, dataset, "reciprocity", mutual / arcs);
    check(box, dataset, "assortativity", correlation(self, self->degree));
    check(box, dataset, "assortativity:size", correlation(self, self->size));
    check(box, dataset, "assortativity:colour", by_category(self));
    check(box, dataset, "homophily:colour", share_alike(self, self->colour, 0));
    check(box, dataset, "homophily:size", share_alike(self, self->size, 0));
}

/* By Floyd and Warshall's algorithm. */
static void check_distances(sandbox *box, hw_dataset *dataset, const graph *self) {
    int apart[MOST][MOST];
    double at[MOST + 1] = {0}, joined = 0, sum = 0, within = 0, diameter = NAN;
    for (int a = 0; a < MOST * MOST; a++)
        apart[a / MOST][a % MOST] = edge(self, a / MOST, a % MOST) ? 1 : MOST;
    for (int via = 0; via < MOST; via++) {
        for (int a = 0; a < MOST * MOST; a++) {
            int *direct = &apart[a / MOST][a % MOST],
                round = apart[a / MOST][via] + apart[via][a % MOST];
            *direct = round < *direct ? round : *direct;
        }
    }
    for (int a = 0; a < MOST * MOST; a++) {
        int distance = a / MOST < a % MOST ? apart[a / MOST][a % MOST] : MOST;
        at[distance]++;
        joined += distance < MOST;
        sum += distance < MOST ? distance : 0;
    }
    hw_result *shares = exact(box, dataset, "distance", NULL);
    check_cell(shares, 0, at[1] / joined);
    for (int distance = 1; distance < MOST && at[distance] > 0; distance++) {
        assert_int_equal(hw_result_count(shares, (size_t)distance - 1, "key"), distance);
        check_cell(shares, (size_t)distance - 1, at[distance] / joined);
        if (within < 0.9 * joined)
            diameter = distance - 1 + (0.9 * joined - within) / at[distance];
        within += at[distance];
    }
    assert_int_equal(hw_result_fact_count(shares, "joined_pairs"), (uint64_t)joined);
    hw_result_free(shares);
    check(box, dataset, "mean-distance", sum / joined);
    check(box, dataset, "effective-diameter", diameter);
}

static bool in_group(const graph *self, int node, int colour) {
    return colour < 0 || self->colour[node] == colour;
}

static double quantile(const graph *self, const double *values, int colour, int percent) {
    double least = NAN;
    for (int a = 0; a < self->nodes; a++) {
        int valued = 0, at_most = 0;
        for (int b = 0; b < self->nodes; b++) {
            valued += in_group(self, b, colour) && !isnan(values[b]);
            at_most += in_group(self, b, colour) && values[b] <= values[a];
        }
        if (valued > 0 && 100 * at_most >= percent * valued)
            least = fmin(least, values[a]);
    }
    return least;
}

/* Checks a statistic of nodes: the quantiles of `values`, or else their mean. */
static void check_nodes(sandbox *box, hw_dataset *dataset, const graph *self, const char *statistic,
                        const double *values) {
    static const int percents[] = {10, 25, 50, 75, 90, 99};
    for (int grouped = 0; grouped < 2; grouped++) {
        hw_result *result = exact(box, dataset, statistic, grouped ? "colour" : NULL);
        size_t row = 0;
        for (int colour = grouped - 1; colour < grouped * COLOURS; colour++) {
            double members = 0, count = 0, sum = 0;
            for (int node = 0; node < self->nodes; node++) {
                members += in_group(self, node, colour);
                count += in_group(self, node, colour) && !isnan(values[node]);
                sum += in_group(self, node, colour) && !isnan(values[node]) ? values[node] : 0;
            }
            if (members == 0)
                continue;
            if (grouped)
                assert_int_equal(*hw_result_text(result, row, "group"), 'a' + colour);
            if (!strstr(statistic, "quantiles"))
                check_cell(result, row++, sum / count);
            for (size_t i = 0; strstr(statistic, "quantiles") && i < HW_COUNT(percents); i++) {
                assert_near(hw_result_number(result, row, "key"), percents[i] / 100.0, 0);
                check_cell(result, row++, quantile(self, values, colour, percents[i]));
            }
        }
        assert_int_equal(hw_result_rows(result), row);
        hw_result_free(result);
    }
}

/* An estimate of what is not defined is missing too, and says why. */
static void check_estimates(sandbox *box, hw_dataset *dataset) {
    hw_estimate_options options = {
        .size = sizeof options,
        .method = "uni",
        .budget = 4000,
        .pairs = 500,
        .statistic = "triangles,transitivity,reciprocity,assortativity,assortativity:size,"
                     "assortativity:colour,homophily:colour,mean-distance"};
    hw_result *truth = exact(box, dataset, options.statistic, NULL), *result = NULL;
    assert_ok(box->context, hw_estimate(dataset, &options, &result));
    assert_int_equal(hw_result_rows(result), hw_result_rows(truth));
    for (size_t row = 0; row < hw_result_rows(truth); row++) {
        double value = hw_result_number(truth, row, "value");
        double width = hw_result_number(result, row, "high") - hw_result_number(result, row, "low");
        if (isnan(value))
            assert_true(isnan(hw_result_number(result, row, "estimate")) &&
                        warns(result, "has no estimate"));
        else
            assert_near(hw_result_number(result, row, "estimate"), value, 2 * width + 1e-9);
    }
    hw_result_free(truth);
    hw_result_free(result);
}

static void every_statistic_equals_its_definition(void **state) {
    for (uint64_t number = 0; number < GRAPHS; number++) {
        graph self = random_graph(number);
        hw_dataset *dataset = dataset_of(*state, &self, number);
        double clustering[MOST], out[MOST] = {0}, in[MOST] = {0};
        for (int a = 0; a < self.nodes; a++) {
            clustering[a] = self.degree[a] < 2
                                ? 0
                                : closed_at(&self, a) / (self.degree[a] * (self.degree[a] - 1));
            for (int b = 0; b < self.nodes; b++) {
                out[a] += self.directed ? self.arcs[a][b] : edge(&self, a, b);
                in[a] += self.directed ? self.arcs[b][a] : edge(&self, a, b);
            }
        }
        check_edges(*state, dataset, &self);
        check_distances(*state, dataset, &self);
        check_nodes(*state, dataset, &self, "degree-quantiles", self.degree);
        check_nodes(*state, dataset, &self, "out-degree-quantiles", out);
        check_nodes(*state, dataset, &self, "in-degree-quantiles", in);
        check_nodes(*state, dataset, &self, "quantiles:size", self.size);
        check_nodes(*state, dataset, &self, "mean-degree", self.degree);
        check_nodes(*state, dataset, &self, "clustering", clustering);
        check_nodes(*state, dataset, &self, "attr:size", self.size);
        check_estimates(*state, dataset);
        hw_dataset_free(dataset);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(every_statistic_equals_its_definition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
