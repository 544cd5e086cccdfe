/* Runs a generator for a test, and parses and counts the edges that it wrote. */
#include "generated.h"

#include <stdlib.h>
#include <string.h>

static const char *generate(sandbox *sandbox, const char *name, hw_generate_options options) {
    options.size = sizeof options;
    options.output = sandbox_path(sandbox, "%s", name);
    assert_ok(sandbox->context, hw_generate(sandbox->context, &options, NULL));
    return options.output;
}

const char *generate_graph(sandbox *sandbox, const char *name, const char *model, uint64_t nodes,
                           uint64_t edges_per_node) {
    return generate(
        sandbox, name,
        (hw_generate_options){.model = model, .nodes = nodes, .edges_per_node = edges_per_node});
}

const char *generate_dumps(sandbox *sandbox, const char *name, const char *model, double scale) {
    return generate(sandbox, name, (hw_generate_options){.model = model, .scale = scale});
}

static uint64_t take_number(const char **at, char ending) {
    uint64_t value = 0;
    for (; **at >= '0' && **at <= '9'; ++*at)
        value = value * 10 + (uint64_t)(**at - '0');
    assert_int_equal(*(*at)++, ending);
    return value;
}

edge_list read_edges(const char *path) {
    size_t size = 0;
    char *text = read_whole_file(path, &size);
    edge_list edges = {calloc(size / 4 + 1, sizeof edges.ends[0]), 0};
    assert_non_null(edges.ends);
    const char *at = text;
    while (*at == '#')
        at = strchr(at, '\n') + 1;
    for (; *at; edges.count++) {
        edges.ends[edges.count][0] = take_number(&at, '\t');
        edges.ends[edges.count][1] = take_number(&at, '\n');
    }
    free(text);
    return edges;
}

uint64_t *degrees_of(edge_list edges, uint64_t nodes) {
    uint64_t *degrees = calloc(nodes, sizeof *degrees);
    assert_non_null(degrees);
    for (size_t i = 0; i < 2 * edges.count; i++) {
        assert_true(edges.ends[i / 2][i % 2] < nodes);
        degrees[edges.ends[i / 2][i % 2]]++;
    }
    return degrees;
}

double share_of_degree(const uint64_t *degrees, uint64_t nodes, uint64_t degree) {
    uint64_t count = 0;
    for (uint64_t node = 0; node < nodes; node++)
        count += degrees[node] == degree;
    return (double)count / (double)nodes;
}

static int compare_edges(const void *left, const void *right) {
    const uint64_t *a = left, *b = right;
    unsigned end = a[0] == b[0];
    return (a[end] > b[end]) - (a[end] < b[end]);
}

size_t count_distinct_edges(edge_list edges) {
    for (size_t i = 0; i < edges.count; i++) {
        uint64_t from = edges.ends[i][0], to = edges.ends[i][1];
        assert_true(from != to);
        edges.ends[i][from > to] = from;
        edges.ends[i][from < to] = to;
    }
    qsort(edges.ends, edges.count, sizeof edges.ends[0], compare_edges);
    size_t distinct = 0;
    for (size_t i = 0; i < edges.count; i++)
        distinct += i == 0 || compare_edges(edges.ends[i - 1], edges.ends[i]) != 0;
    return distinct;
}
