#include "ranks.h"

#include "base/bytes.h"
#include "base/random.h"
#include "store/page.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ALL_NODES = TARGET_NODES + AUX_NODES, MOST_PHASES = 4 };

static void add_edge(sandbox *sandbox, hw_builder *builder, rank_graph *graph, hw_layer layer,
                     const uint64_t *ends, hw_random *random) {
    uint64_t from = ends[0] + (layer == HW_LAYER_AUX ? TARGET_NODES : 0);
    uint64_t to = ends[1] + (layer == HW_LAYER_TARGET ? 0 : TARGET_NODES);
    double weight = pow((double)hw_random_below(random, 6), 3);
    if (from == to || graph->weights[from][to] >= 0)
        return;
    graph->weights[from][to] = weight;
    if (layer != HW_LAYER_TARGET)
        graph->weights[to][from] = weight;
    assert_ok(sandbox->context, hw_builder_add_weighted_edges(builder, layer, ends, &weight, 1));
}

/* Low numbers are the likeliest. */
static uint64_t skewed(hw_random *random, uint64_t bound) {
    return hw_random_below(random, 1 + hw_random_below(random, bound));
}

rank_graph *rank_graph_new(sandbox *sandbox) {
    rank_graph *graph = malloc(sizeof *graph);
    assert_non_null(graph);
    for (size_t i = 0; i < (size_t)ALL_NODES * ALL_NODES; i++)
        graph->weights[i / ALL_NODES][i % ALL_NODES] = -1;
    const char *path = sandbox_path(sandbox, "graph");
    hw_build_options options = {.size = sizeof options, .directed = true};
    hw_builder *builder;
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, &options, &builder));
    hw_random random = {7};
    for (uint64_t node = 0; node < TARGET_NODES; node++) {
        char id[HW_DECIMAL_ROOM];
        *hw_put_decimal(id, node) = '\0';
        assert_ok(sandbox->context, hw_builder_add_node(builder, HW_LAYER_TARGET, id));
        if (node < AUX_NODES)
            assert_ok(sandbox->context, hw_builder_add_node(builder, HW_LAYER_AUX, id));
        for (uint64_t i = 0; node != ALONE && node % 7 != 6 && i < 2 + node % 23; i++)
            add_edge(sandbox, builder, graph, HW_LAYER_TARGET,
                     (uint64_t[]){node, skewed(&random, ALONE)}, &random);
        for (uint64_t i = 0; node != ALONE && i < (node + 3) % 9; i++)
            add_edge(sandbox, builder, graph, HW_LAYER_LINKS,
                     (uint64_t[]){node, skewed(&random, AUX_NODES)}, &random);
        if (node < AUX_NODES && node % 3 == 0)
            add_edge(sandbox, builder, graph, HW_LAYER_AUX,
                     (uint64_t[]){node, skewed(&random, AUX_NODES)}, &random);
    }
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &graph->dataset));
    return graph;
}

void rank_graph_free(rank_graph *graph) {
    hw_dataset_free(graph->dataset);
    free(graph);
}

static double weight_of(const rank_graph *graph, const hw_pagerank_options *options, size_t from,
                        size_t to) {
    double there = graph->weights[from][to];
    double back = options->undirected && from < TARGET_NODES && to < TARGET_NODES
                      ? graph->weights[to][from]
                      : -1;
    return options->weighted ? fmax(there, 0) + fmax(back, 0) : there >= 0 || back >= 0;
}

/* A step from one pair of a phase and a node to another. */
typedef struct transition {
    size_t from, to;
    double chance;
} transition;

/* Lists the steps along edges, and returns how many there are. */
static size_t list_transitions(const rank_graph *graph, const hw_pagerank_options *options,
                               const bool *is_aux, size_t phases, transition *list) {
    size_t count = 0;
    for (size_t from = 0; from < phases * ALL_NODES; from++) {
        size_t next = (from / ALL_NODES + 1) % phases, first = count;
        double sum = 0;
        for (size_t to = 0; to < ALL_NODES; to++) {
            double weight = weight_of(graph, options, from % ALL_NODES, to);
            if (weight > 0 && (to >= TARGET_NODES) == is_aux[next]) {
                list[count++] = (transition){from, next * ALL_NODES + to, weight};
                sum += weight;
            }
        }
        for (size_t i = first; i < count; i++)
            list[i].chance /= sum;
    }
    return count;
}

void power_iteration(const rank_graph *graph, const hw_pagerank_options *options,
                     double scores[TARGET_NODES]) {
    bool is_aux[MOST_PHASES] = {false};
    size_t phases = 1;
    for (const char *at = options->metapath; at && (at = strchr(at, ','));)
        is_aux[phases++] = *++at == 'a';
    transition *list = calloc((size_t)MOST_PHASES * 64 * ALL_NODES, sizeof *list);
    assert_non_null(list);
    size_t count = list_transitions(graph, options, is_aux, phases, list);
    double restart = options->restart > 0 ? options->restart : 0.15;
    double shares[MOST_PHASES * ALL_NODES] = {0};
    for (int round = 0; pow(1 - restart, round) > 1e-14; round++) {
        double next[MOST_PHASES * ALL_NODES] = {0}, returning = 1;
        for (size_t i = 0; i < count; i++) {
            double moved = (1 - restart) * shares[list[i].from] * list[i].chance;
            next[list[i].to] += moved;
            returning -= moved;
        }
        for (size_t i = 0; i < options->start_count; i++)
            next[options->starts[i]] += returning / (double)options->start_count;
        memcpy(shares, next, sizeof next);
    }
    free(list);
    memset(scores, 0, TARGET_NODES * sizeof *scores);
    for (size_t i = 0; i < phases * ALL_NODES; i++)
        if ((i % ALL_NODES >= TARGET_NODES) == is_aux[phases - 1])
            scores[i % ALL_NODES % TARGET_NODES] += shares[i];
}

hw_result *rank(hw_dataset *dataset, hw_pagerank_options options) {
    hw_result *result;
    options.size = sizeof options;
    assert_ok(dataset->context, hw_pagerank(dataset, &options, &result));
    return result;
}

uint64_t node_of(const hw_result *result, size_t row) {
    assert_int_equal(hw_result_type(result, row, "node"), HW_TYPE_TEXT);
    return strtoull(hw_result_text(result, row, "node"), NULL, 10);
}

bool covers(const hw_result *result, size_t row, double value) {
    return hw_result_number(result, row, "low") - 1e-12 <= value &&
           value <= hw_result_number(result, row, "high") + 1e-12;
}

uint64_t hash_of_rows(const hw_result *result, size_t first, size_t count) {
    uint64_t hash = 0;
    assert_true(first + count <= hw_result_rows(result));
    for (size_t row = first; row < first + count; row++) {
        const double cells[] = {
            (double)node_of(result, row), hw_result_number(result, row, "score"),
            hw_result_number(result, row, "low"), hw_result_number(result, row, "high")};
        hash = hw_mix(hash + hw_checksum(cells, sizeof cells));
    }
    return hash;
}
