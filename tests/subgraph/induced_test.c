/* Each sample is the subgraph that a naive program induces from its nodes, by fingerprint, on
 * networks that have everything: direction, weights, text ids, attributes, links, places and a
 * region. */
#include "support.h"

#include "base/random.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { NODES = 150, VENUES = 60, RECORDS = 260, SIZE = 70 };

typedef enum id_style { CONSECUTIVE, SPARSE, TEXT, ID_STYLES } id_style;

typedef struct network {
    id_style style;
    bool directed, regional;
    unsigned ends[3][RECORDS][2]; /* by hw_layer */
} network;

typedef struct name {
    char text[48];
} name;

static name id_of(const network *whole, unsigned node) {
    name id;
    if (whole->style == TEXT && node % 5 > 0)
        snprintf(id.text, sizeof id.text, node % 2 ? "0%u" : "né %u", node * 37 % 1000);
    else
        snprintf(id.text, sizeof id.text, "%u",
                 whole->style == CONSECUTIVE ? node + 3 : node * node);
    return id;
}

/* The last nodes of each layer get no edge and no link. */
static network make_network(id_style style) {
    network whole = {style, .directed = style == TEXT, .regional = style == SPARSE};
    hw_random random = hw_random_stream(7, style);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++) {
        for (unsigned i = 0; i < RECORDS; i++) {
            unsigned *ends = whole.ends[layer][i];
            ends[0] =
                (unsigned)hw_random_below(&random, (layer == HW_LAYER_AUX ? VENUES : NODES) - 5);
            ends[1] =
                (unsigned)hw_random_below(&random, (layer == HW_LAYER_TARGET ? NODES : VENUES) - 5);
        }
    }
    return whole;
}

static void add_node(hw_context *context, hw_builder *builder, const char *id, unsigned node) {
    char number[16];
    snprintf(number, sizeof number, "%u", node % 17);
    assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id));
    if (node % 3 > 0)
        assert_ok(context, hw_builder_add_attribute(builder, id, "age", number));
    assert_ok(context, hw_builder_add_attribute(builder, id, "name", id));
    if (node == 11)
        assert_ok(context, hw_builder_add_attribute(builder, id, "bio", "two\tcolumns"));
}

/* The directed network has weights on every layer, and another on its target alone. Opposite arcs
 * differ. Some weights are 0, some lie 10^9 apart, and the links' are no short decimals. */
static void add_edge(hw_context *context, hw_builder *builder, const network *whole, hw_layer layer,
                     const unsigned ends[2]) {
    static const double weights[] = {0, 0.5, 3, 1e9, 1.25, 7, 40};
    name from = id_of(whole, ends[0]), to = id_of(whole, ends[1]);
    unsigned factor = whole->directed && layer == HW_LAYER_TARGET ? 2 : 1;
    double weight = weights[(factor * ends[0] + ends[1]) % 7] / (layer == HW_LAYER_LINKS ? 3 : 1);
    if (whole->directed || (whole->style == SPARSE && layer == HW_LAYER_TARGET))
        assert_ok(context,
                  hw_builder_add_weighted_edge(builder, layer, from.text, to.text, weight));
    else
        assert_ok(context, hw_builder_add_edge(builder, layer, from.text, to.text));
}

/* Builds the part of the network on the nodes that are `kept`; with NULL, all of it. */
static hw_dataset *build(sandbox *box, const network *whole, const bool *kept, const char *file) {
    static const double region[4] = {0, 0, 70, 80};
    hw_context *context = box->context;
    hw_build_options options = {.size = sizeof options,
                                .directed = whole->directed,
                                .region = whole->regional ? region : NULL};
    hw_builder *builder = NULL;
    bool in[2][NODES] = {0};
    assert_ok(context, hw_builder_new(context, sandbox_path(box, "%s", file), &options, &builder));
    for (unsigned node = 0; node < NODES; node++) {
        in[HW_LAYER_AUX][node] = !kept && node < VENUES;
        in[HW_LAYER_TARGET][node] = !kept || kept[node];
        if (in[HW_LAYER_TARGET][node])
            add_node(context, builder, id_of(whole, node).text, node);
    }
    for (unsigned i = 0; i < RECORDS; i++) {
        const unsigned *ends = whole->ends[HW_LAYER_LINKS][i];
        in[HW_LAYER_AUX][ends[1]] |= in[HW_LAYER_TARGET][ends[0]];
    }
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++) {
        for (unsigned i = 0; i < RECORDS; i++) {
            const unsigned *ends = whole->ends[layer][i];
            if (in[layer == HW_LAYER_AUX][ends[0]] && in[layer != HW_LAYER_TARGET][ends[1]])
                add_edge(context, builder, whole, layer, ends);
        }
    }
    for (unsigned venue = 0; venue < VENUES; venue++) {
        name id = id_of(whole, venue);
        if (in[HW_LAYER_AUX][venue] && (whole->regional || venue % 4 > 0))
            assert_ok(context, hw_builder_add_place(builder, id.text, venue, venue * 7 % 61));
        if (in[HW_LAYER_AUX][venue] && whole->style == TEXT)
            assert_ok(context, hw_builder_add_weight(builder, id.text, 0.1 + venue % 6));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_dataset_open(context, sandbox_path(box, "%s", file), &dataset));
    return dataset;
}

/* The share of the dataset's nodes whose degree is at most `limit`. */
static double share_up_to(hw_context *context, hw_dataset *dataset, uint64_t limit) {
    uint64_t nodes = hw_dataset_nodes(dataset, HW_LAYER_TARGET), count = 0, degree = 0;
    for (uint64_t node = 0; node < nodes; node++) {
        assert_ok(context,
                  hw_dataset_neighbours(dataset, HW_ADJACENCY_TARGET, node, 0, NULL, 0, &degree));
        count += degree <= limit;
    }
    return (double)count / (double)nodes;
}

static void check_sample(sandbox *box, const network *whole, hw_dataset *dataset,
                         const char *method, uint64_t size) {
    hw_context *context = box->context;
    hw_sample_options options = {.size = sizeof options,
                                 .output = sandbox_path(box, "sample"),
                                 .method = method,
                                 .nodes = size};
    hw_result *result = NULL, *info = NULL;
    hw_dataset *sample = NULL;
    assert_ok(context, hw_sample(dataset, &options, &result));
    assert_ok(context, hw_dataset_open(context, options.output, &sample));
    assert_ok(context, hw_verify(sample, NULL));
    bool kept[NODES];
    uint64_t count = 0, found = 0;
    for (unsigned node = 0; node < NODES; node++) {
        kept[node] =
            hw_dataset_find(sample, HW_LAYER_TARGET, id_of(whole, node).text, &found) == HW_OK;
        count += kept[node];
    }
    assert_int_equal(count, size);
    assert_int_equal(hw_result_fact_count(result, "nodes"), size);

    hw_dataset *naive = build(box, whole, kept, "naive");
    assert_ok(context, hw_info(naive, NULL, &info));
    assert_string_equal(hw_result_fact_text(result, "fingerprint"),
                        hw_result_fact_text(info, "fingerprint"));
    assert_int_equal(hw_result_fact_count(result, "edges"),
                     hw_result_fact_count(info, "target.edges"));
    double gap = 0;
    for (uint64_t limit = 0; limit < 20; limit++)
        gap = fmax(gap,
                   fabs(share_up_to(context, naive, limit) - share_up_to(context, dataset, limit)));
    assert_near(hw_result_fact_number(result, "degree_ks"), gap, 1e-12);
    hw_result_free(info);
    hw_result_free(result);
    hw_dataset_free(naive);
    hw_dataset_free(sample);
}

static void every_method_gives_the_induced_subgraph(void **state) {
    static const char *const own[] = {"nodes", "edges", "snowball", "forest-fire", "frame"};
    sandbox *box = *state;
    hw_context_set_force(box->context, true);
    for (id_style style = 0; style < ID_STYLES; style++) {
        network whole = make_network(style);
        hw_dataset *dataset = build(box, &whole, NULL, "whole");
        check_sample(box, &whole, dataset, "nodes", NODES);
        check_sample(box, &whole, dataset, "snowball", 3);
        for (size_t i = style; i < sizeof own / sizeof *own; i += ID_STYLES)
            check_sample(box, &whole, dataset, own[i], SIZE);
        for (size_t i = style; hw_method_at(i); i += ID_STYLES)
            check_sample(box, &whole, dataset, hw_method_at(i)->name, SIZE);
        hw_dataset_free(dataset);
    }
}

/* The last node has no link, so its sample has no venue to put in the region. */
static void a_sample_may_have_no_auxiliary_node(void **state) {
    sandbox *box = *state;
    network whole = make_network(SPARSE);
    hw_dataset *dataset = build(box, &whole, NULL, "whole");
    name last = id_of(&whole, NODES - 1);
    hw_sample_options options = {.size = sizeof options,
                                 .output = sandbox_path(box, "sample"),
                                 .method = "snowball",
                                 .nodes = 1,
                                 .starts = (const char *[]){last.text},
                                 .start_count = 1};
    hw_result *result = NULL;
    assert_ok(box->context, hw_sample(dataset, &options, &result));
    assert_int_equal(hw_result_fact_count(result, "nodes"), 1);
    assert_int_equal(hw_result_fact_count(result, "aux.nodes"), 0);
    assert_non_null(strstr(hw_result_warning(result, 0), "no edges"));
    hw_result_free(result);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(every_method_gives_the_induced_subgraph),
                                       SANDBOX_TEST(a_sample_may_have_no_auxiliary_node)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
