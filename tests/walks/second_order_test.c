/* Under every strategy, node2vec takes the very walks of the plain rejection sampler below, which
 * draws one candidate at a time. The graph has many triangles, leaves, dead ends and rows that span
 * pages. */
#include "base/memory.h"
#include "support/support.h"
#include "walks/walk_context.h"

#include <math.h>
#include <stdlib.h>

enum { NODES = 16000, HUBS = 3, MAX_ARCS = 40 * NODES, LENGTH = 9, SEED = 1 };

typedef struct arc {
    uint64_t from, to;
} arc;

typedef struct graph {
    arc arcs[MAX_ARCS]; /* in order, each once */
    size_t count, starts[NODES + 1];
} graph;

static int compare_arcs(const void *left, const void *right) {
    const arc *a = left, *b = right;
    uint64_t first = a->from * NODES + a->to, second = b->from * NODES + b->to;
    return (first > second) - (first < second);
}

static void add_arc(graph *net, uint64_t from, uint64_t to, bool directed) {
    if (from == to)
        return;
    net->arcs[net->count++] = (arc){from, to};
    if (!directed)
        net->arcs[net->count++] = (arc){to, from};
}

static graph *make_graph(bool directed) {
    graph *net = calloc(1, sizeof *net);
    hw_random random = hw_random_stream(7, 0);
    for (uint64_t node = 0; node < NODES; node++) {
        add_arc(net, node / 100 * 100, node, directed);
        if (node % 10 == 9)
            continue;
        for (uint64_t i = 0; i < 6; i++)
            add_arc(net, node, node / 10 * 10 + hw_random_below(&random, 9), directed);
        add_arc(net, node, hw_random_below(&random, NODES / 100) * 100, directed);
        for (unsigned i = 0; i < 3; i++)
            add_arc(net, hw_random_below(&random, HUBS) * 5000, node, directed && i > 0);
    }
    qsort(net->arcs, net->count, sizeof(arc), compare_arcs);
    size_t kept = 0;
    for (size_t i = 0; i < net->count; i++) {
        if (kept == 0 || compare_arcs(&net->arcs[kept - 1], &net->arcs[i]) != 0) {
            net->arcs[kept++] = net->arcs[i];
            net->starts[net->arcs[i].from + 1]++;
        }
    }
    net->count = kept;
    for (size_t node = 0; node < NODES; node++)
        net->starts[node + 1] += net->starts[node];
    return net;
}

static uint64_t next_node(const graph *net, const hw_walk_options *options, hw_random *random,
                          uint64_t previous, uint64_t node) {
    uint64_t degree = net->starts[node + 1] - net->starts[node];
    for (;;) {
        uint64_t to = net->arcs[net->starts[node] + hw_random_below(random, degree)].to;
        if (previous == NODES || degree == 1)
            return to;
        bool adjacent =
            bsearch(&(arc){previous, to}, net->arcs, net->count, sizeof(arc), compare_arcs);
        double weight = to == previous ? 1 / options->p : adjacent ? 1 : 1 / options->q;
        if (hw_random_unit(random) * fmax(fmax(1 / options->p, 1 / options->q), 1) < weight)
            return to;
    }
}

static uint64_t expected_digest(const graph *net, const hw_walk_options *options) {
    hw_walk_context context = {.hashed_seed = hw_random_stream(SEED, UINT64_MAX).counter,
                               .length = LENGTH};
    for (uint32_t walk = 0; walk < options->walks; walk++) {
        hw_random random = hw_random_stream(SEED, walk);
        hw_walk_position position = {walk, 0};
        uint64_t previous = NODES, node = walk % NODES;
        while (hw_walk_visit(&context, &position, node,
                             HW_LONG_ROW | (net->starts[node + 1] - net->starts[node]),
                             hw_walk_draw(&context, &position)) > 0) {
            uint64_t next = next_node(net, options, &random, previous, node);
            previous = node;
            node = next;
        }
    }
    return context.digest;
}

static hw_dataset *convert(sandbox *sandbox, const graph *net, bool directed) {
    const char *path = sandbox_path(sandbox, "graph-%d", directed);
    hw_build_options options = {.size = sizeof options, .directed = directed};
    hw_builder *builder;
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, &options, &builder));
    assert_ok(sandbox->context, hw_builder_add_edges(builder, HW_LAYER_TARGET,
                                                     (const uint64_t *)net->arcs, net->count));
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    hw_dataset *dataset;
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &dataset));
    return dataset;
}

/* The sweeps have room for only some of the walkers of a large job, and for little of the graph. */
static void check_strategies(hw_dataset *dataset, const hw_walk_options *options, uint64_t digest) {
    static const hw_strategy strategies[] = {HW_STRATEGY_RESIDENT, HW_STRATEGY_POINTS,
                                             HW_STRATEGY_SWEEPS};
    hw_context *context = dataset->context;
    for (size_t i = 0; i < HW_COUNT(strategies); i++) {
        hw_context_set_strategy(context, strategies[i]);
        size_t withheld =
            strategies[i] == HW_STRATEGY_SWEEPS ? hw_memory_left(context) - 1400 * HW_KIB : 0;
        assert_ok(context, hw_memory_charge(context, withheld));
        hw_result *result;
        assert_ok(context, hw_walk(dataset, options, &result));
        hw_memory_refund(context, withheld);
        assert_int_equal(strtoull(hw_result_fact_text(result, "digest"), NULL, 16), digest);
        hw_result_free(result);
    }
}

static void the_walks_are_those_of_plain_rejection(void **state) {
    /* The last ones take hundreds of proposals for a step. */
    static const hw_walk_options jobs[] = {
        {.p = 0.5, .q = 2, .walks = NODES},  {.p = 2, .q = 0.5, .walks = 3000},
        {.p = 1, .q = 1, .walks = 700},      {.p = 4, .q = 20, .walks = 700},
        {.p = 0.2, .q = 0.4, .walks = 700},  {.p = 0.005, .q = 50, .walks = 40},
        {.p = 1000, .q = 0.001, .walks = 40}};
    for (unsigned directed = 0; directed < 2; directed++) {
        graph *net = make_graph(directed);
        hw_dataset *dataset = convert(*state, net, directed);
        for (size_t i = 0; i < HW_COUNT(jobs); i++) {
            hw_walk_options options = jobs[i];
            options.size = sizeof options;
            options.method = "node2vec";
            options.length = LENGTH;
            check_strategies(dataset, &options, expected_digest(net, &options));
        }
        hw_dataset_free(dataset);
        free(net);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(the_walks_are_those_of_plain_rejection)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
