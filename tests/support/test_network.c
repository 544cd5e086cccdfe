/* Builds the networks that the tests of statistics share. */
#include "test_network.h"

#include "base/random.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct name {
    char text[32];
} name;

static name named(const char *prefix, int64_t number) {
    name made;
    snprintf(made.text, sizeof made.text, "%s%lld", prefix, (long long)number);
    return made;
}

static int below(hw_random *random, int bound) {
    return (int)hw_random_below(random, (uint64_t)bound);
}

/* Arcs lean towards low numbers, which makes hubs and triangles. The last ten have none. */
static void add_person(hw_context *context, hw_builder *builder, test_network *network, int person,
                       hw_random *random) {
    name id = named("", person);
    assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id.text));
    for (int arcs = person < PEOPLE - 10 ? below(random, 7) : 0; arcs > 0; arcs--) {
        int other = below(random, 1 + below(random, PEOPLE - 10));
        network->arcs[person][other] = other != person;
        assert_ok(context,
                  hw_builder_add_edge(builder, HW_LAYER_TARGET, id.text, named("", other).text));
    }
    for (int links = person < PEOPLE - 2 ? below(random, 4) : 0; links > 0; links--) {
        network->linked[person] = true;
        assert_ok(context, hw_builder_add_edge(builder, HW_LAYER_LINKS, id.text,
                                               named("", below(random, VENUES - 5)).text));
    }
    network->age[person] = person % 7 ? (double)(below(random, 90) - 20) : NAN;
    network->club[person] = below(random, CLUBS + 1) - 1;
    if (person % 7)
        assert_ok(context, hw_builder_add_attribute(builder, id.text, "age",
                                                    named("", (int64_t)network->age[person]).text));
    if (network->club[person] >= 0)
        assert_ok(context, hw_builder_add_attribute(builder, id.text, "club, old",
                                                    named("club ", network->club[person]).text));
}

static hw_dataset *commit(sandbox *sandbox, hw_builder *builder, const char *path) {
    hw_dataset *dataset = NULL;
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &dataset));
    return dataset;
}

test_network *test_network_new(sandbox *sandbox, bool weighted) {
    hw_context *context = sandbox->context;
    hw_random random = hw_random_stream(7, 0);
    test_network *made = calloc(1, sizeof *made);
    assert_non_null(made);
    made->path = sandbox_path(sandbox, weighted ? "weighted-network" : "network");
    hw_builder *builder = NULL;
    hw_build_options options = {.size = sizeof options, .directed = true};
    assert_ok(context, hw_builder_new(context, made->path, &options, &builder));
    for (int person = 0; person < PEOPLE; person++)
        add_person(context, builder, made, person, &random);
    for (int venue = 0; venue < VENUES; venue++) {
        name id = named("", venue), other = named("", below(&random, VENUES));
        int latitude = below(&random, 80);
        assert_ok(context, hw_builder_add_edge(builder, HW_LAYER_AUX, id.text, other.text));
        assert_ok(context, hw_builder_add_place(builder, id.text, latitude, below(&random, 170)));
        if (weighted)
            assert_ok(context, hw_builder_add_weight(builder, id.text, 1 + venue % 3));
    }
    made->dataset = commit(sandbox, builder, made->path);
    return made;
}

void test_network_free(test_network *network) {
    hw_dataset_free(network->dataset);
    free(network);
}

bool network_edge(const test_network *network, int a, int b) {
    return network->arcs[a][b] || network->arcs[b][a];
}

double network_value(const test_network *network, const char *name, int node) {
    double in = 0, out = 0, degree = 0, closed = 0;
    for (int a = 0; a < PEOPLE; a++) {
        in += network->arcs[a][node];
        out += network->arcs[node][a];
        degree += network_edge(network, node, a);
        for (int b = 0; network_edge(network, node, a) && b < PEOPLE; b++)
            closed += network_edge(network, node, b) && network_edge(network, a, b);
    }
    if (strcmp(name, "clustering") == 0)
        return degree < 2 ? 0 : closed / (degree * (degree - 1));
    if (strcmp(name, "age") == 0)
        return network->age[node];
    return name[0] == 'i' ? in : name[0] == 'o' ? out : degree;
}

hw_dataset *dataset_of_pairs(sandbox *sandbox, uint64_t nodes, const uint64_t *edges,
                             size_t edge_count, const uint64_t *links, size_t link_count) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "pairs-%zu-%zu", edge_count, link_count);
    hw_builder *builder = NULL;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    for (uint64_t node = 0; node < nodes; node++) {
        name id = named("", (int64_t)node);
        assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id.text));
        assert_ok(context, hw_builder_add_node(builder, HW_LAYER_AUX, id.text));
    }
    if (edge_count > 0)
        assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, edges, edge_count));
    if (link_count > 0)
        assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_LINKS, links, link_count));
    return commit(sandbox, builder, path);
}

char *result_text(sandbox *sandbox, hw_result *result) {
    const char *path = sandbox_path(sandbox, "result.json");
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    assert_true(file >= 0);
    assert_ok(sandbox->context, hw_result_write(result, HW_STYLE_JSON, file));
    close(file);
    hw_result_free(result);
    return read_whole_file(path, NULL);
}

bool warns(const hw_result *result, const char *words) {
    for (size_t i = 0; hw_result_warning(result, i); i++) {
        if (strstr(hw_result_warning(result, i), words))
            return true;
    }
    return false;
}
