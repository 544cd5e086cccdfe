/* Weighted edges through the C API, against a naive model; and the exactness of weights as text. */
#include "base/random.h"
#include "inspect/verify_weights.h"
#include "store/edge_weights.h"
#include "store/writer.h"
#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Node 0 is a hub, with more neighbours than a batch of alias rows holds. */
enum { NODES = 40000, HUB_EDGES = NODES - 1, EDGES = HUB_EDGES + 6000 };

typedef struct edge {
    uint64_t ends[2];
    double weight;
} edge;

typedef struct scenario {
    hw_layer layer;
    bool directed;
    hw_repeats repeats;
    bool decimal; /* the weights are quarters, whose sums are exact in any order */
} scenario;

static edge *random_edges(const scenario *plan) {
    edge *edges = calloc(EDGES, sizeof *edges);
    assert_non_null(edges);
    hw_random random = hw_random_stream(plan->layer, plan->repeats);
    for (size_t i = 0; i < EDGES; i++) {
        uint64_t bits = hw_random_bits(&random);
        double weight =
            plan->decimal ? (double)(bits % 9) / 4 : ldexp((double)bits, -(int)(bits % 90));
        edges[i] = i < HUB_EDGES ? (edge){{0, i + 1}, weight}
                                 : (edge){{(bits >> 20) % 50, (bits >> 40) % 50}, weight};
    }
    return edges;
}

static hw_dataset *build(sandbox *sandbox, const scenario *plan, const edge *edges,
                         bool backwards) {
    hw_context *context = sandbox->context;
    hw_build_options options = {.size = sizeof options,
                                .directed = plan->directed,
                                .codec = backwards ? HW_CODEC_ZSTD : HW_CODEC_PACKED};
    options.repeats[plan->layer] = plan->repeats;
    hw_context_set_force(context, true);
    assert_ok(context, hw_context_set_threads(context, backwards ? 3 : 1));
    assert_ok(context, hw_context_set_memory(context, (backwards ? 32 : 256) * HW_MIB));
    const char *path = sandbox_path(sandbox, "d");
    hw_builder *builder;
    assert_ok(context, hw_builder_new(context, path, &options, &builder));
    assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, "0"));
    static uint64_t ends[EDGES][2];
    static double weights[EDGES];
    for (size_t i = 0; i < EDGES; i++) {
        const edge *each = &edges[backwards ? EDGES - 1 - i : i];
        memcpy(ends[i], each->ends, sizeof each->ends);
        weights[i] = each->weight;
    }
    assert_ok(context, hw_builder_add_weighted_edges(builder, plan->layer, *ends, weights, EDGES));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    hw_dataset *dataset;
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    assert_ok(context, hw_verify(dataset, NULL));
    return dataset;
}

static int compare_weights(const void *first, const void *second) {
    const edge *a = first, *b = second;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

/* The weight to each neighbour of `node`, or -1, over the edges at whose ends in `sides` it is. The
 * edges ascend by weight. */
static void naive_row(const scenario *plan, const edge *edges, uint64_t node, unsigned sides,
                      double *row) {
    for (size_t i = 0; i < NODES; i++)
        row[i] = -1;
    for (const edge *each = edges; each < edges + EDGES; each++) {
        for (unsigned side = 0; side < 2; side++) {
            uint64_t other = each->ends[!side];
            if (!(sides >> side & 1) || each->ends[side] != node ||
                (other == node && plan->layer != HW_LAYER_LINKS))
                continue;
            if (row[other] < 0 || plan->repeats == HW_REPEATS_MAX)
                row[other] = each->weight;
            else if (plan->repeats == HW_REPEATS_SUM)
                row[other] += each->weight;
        }
    }
}

static void check_row(hw_dataset *dataset, hw_adjacency adjacency, uint64_t node,
                      const double *row) {
    static uint64_t neighbours[NODES];
    static double weights[NODES];
    uint64_t degree, found = 0;
    assert_ok(dataset->context,
              hw_dataset_neighbours(dataset, adjacency, node, 0, neighbours, NODES, &degree));
    for (uint64_t first = 0; first < degree; first += 1500)
        assert_ok(dataset->context, hw_dataset_edge_weights(dataset, adjacency, node, first,
                                                            weights + first, 1500, &degree));
    for (uint64_t other = 0; other < NODES; other++) {
        if (row[other] >= 0) {
            assert_true(found < degree && neighbours[found] == other);
            assert_true(weights[found++] == row[other]);
        }
    }
    assert_int_equal(found, degree);
}

static void check_node(hw_dataset *dataset, const scenario *plan, const edge *edges,
                       uint64_t node) {
    static double out[NODES], in[NODES];
    bool one_way = plan->directed || plan->layer == HW_LAYER_LINKS;
    naive_row(plan, edges, node, one_way ? 1 : 3, out);
    naive_row(plan, edges, node, 2, in);
    if (plan->layer == HW_LAYER_LINKS) {
        check_row(dataset, HW_ADJACENCY_TARGET_LINKS, node, out);
        check_row(dataset, HW_ADJACENCY_AUX_LINKS, node, in);
        return;
    }
    check_row(dataset, plan->layer == HW_LAYER_AUX ? HW_ADJACENCY_AUX : HW_ADJACENCY_OUT, node,
              out);
    if (!plan->directed)
        return;
    for (size_t i = 0; i < NODES; i++)
        out[i] = in[i] < 0 ? out[i] : fmax(out[i], 0) + in[i];
    check_row(dataset, HW_ADJACENCY_TARGET, node, out);
}

static void weights_match_the_model_in_any_order(void **state) {
    static const scenario plans[] = {{HW_LAYER_TARGET, false, HW_REPEATS_SUM, false},
                                     {HW_LAYER_TARGET, true, HW_REPEATS_SUM, true},
                                     {HW_LAYER_TARGET, true, HW_REPEATS_MAX, false},
                                     {HW_LAYER_AUX, false, HW_REPEATS_MIN, true},
                                     {HW_LAYER_LINKS, false, HW_REPEATS_MAX, true}};
    for (const scenario *plan = plans; plan < plans + HW_COUNT(plans); plan++) {
        edge *edges = random_edges(plan);
        hw_dataset *dataset = build(*state, plan, edges, false);
        char fingerprint[sizeof dataset->fingerprint];
        memcpy(fingerprint, dataset->fingerprint, sizeof fingerprint);
        hw_dataset_free(dataset);
        dataset = build(*state, plan, edges, true);
        assert_string_equal(dataset->fingerprint, fingerprint);
        assert_int_equal(dataset->shape.edge_weights[plan->layer].scale.is_decimal, plan->decimal);
        qsort(edges, EDGES, sizeof *edges, compare_weights);
        for (uint64_t node = 0; node < 50; node++)
            check_node(dataset, plan, edges, node);
        hw_dataset_free(dataset);
        free(edges);
    }
}

static void a_refused_call_changes_nothing(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "d");
    hw_builder *builder;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    const uint64_t ends[] = {7, 8, 8, UINT64_MAX};
    const double bad[] = {-1, NAN, INFINITY};
    for (size_t i = 0; i < HW_COUNT(bad); i++) {
        assert_fails(context,
                     hw_builder_add_weighted_edge(builder, HW_LAYER_TARGET, "x", "y", bad[i]),
                     HW_ERROR_USAGE, "not a finite number");
        assert_fails(
            context,
            hw_builder_add_weighted_edges(builder, HW_LAYER_TARGET, ends, (double[]){1, bad[i]}, 2),
            HW_ERROR_USAGE, "at index 1");
    }
    assert_ok(context, hw_builder_add_weighted_edges(builder, HW_LAYER_TARGET, ends,
                                                     (double[]){-0.0, 0.1}, 2));
    assert_fails(context, hw_builder_add_edge(builder, HW_LAYER_TARGET, "x", "y"), HW_ERROR_USAGE,
                 "some have none");
    assert_ok(context, hw_builder_add_edge(builder, HW_LAYER_LINKS, "8", "x"));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);

    hw_dataset *dataset;
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    assert_int_equal(hw_dataset_nodes(dataset, HW_LAYER_TARGET), 3);
    assert_true(hw_dataset_has_edge_weights(dataset, HW_LAYER_TARGET));
    assert_false(hw_dataset_has_edge_weights(dataset, HW_LAYER_LINKS));
    double weights[2];
    uint64_t degree;
    assert_ok(context,
              hw_dataset_edge_weights(dataset, HW_ADJACENCY_OUT, 1, 0, weights, 2, &degree));
    assert_true(degree == 2 && hw_real_bits(weights[0]) == 0 && weights[1] == 0.1);
    assert_ok(context, hw_dataset_edge_weights(dataset, HW_ADJACENCY_TARGET_LINKS, 1, 0, weights, 2,
                                               &degree));
    assert_true(degree == 1 && weights[0] == 1);
    dataset->shape.edge_weights[HW_LAYER_TARGET].hash++;
    assert_fails(context, hw_verify(dataset, NULL), HW_ERROR_CORRUPT,
                 "does not describe the weights");
    hw_dataset_free(dataset);
}

/* Each case has whole pages for the edge between 0 and 1, but an item that contradicts the others.
 */
static void verifying_finds_weights_that_do_not_fit(void **state) {
    sandbox *sandbox = *state;
    static const char *const names[] = {"target", "target-edge-weights", "target-alias"};
    static const struct {
        uint64_t items[3][2];
        const char *words;
    } cases[] = {{{{1, 0}, {5, 6}, {1 << 21, 0}}, "another weight at its other end"},
                 {{{1, 0}, {5, 5}, {0, 0}}, "rows of section target-alias"},
                 {{{1, 0}, {0, 0}, {1 << 21, 0}}, "rows of section target-alias"},
                 {{{1, 0}, {UINT64_MAX, 5}, {1 << 21, 0}}, "is no weight"}};
    const uint64_t bounds[] = {2, 0, 2 << 21};
    for (size_t c = 0; c < HW_COUNT(cases); c++) {
        const char *path = sandbox_path(sandbox, "%zu", c);
        assert_int_equal(mkdir(path, 0700), 0);
        hw_dataset *dataset;
        assert_ok(sandbox->context,
                  hw_dataset_create(sandbox->context, path, HW_CODEC_PACKED, 0, &dataset));
        for (size_t s = 0; s < HW_COUNT(names); s++) {
            hw_section_writer *writer;
            hw_section_spec spec = {names[s], HW_ROWS, 2, .bound = bounds[s]};
            assert_ok(sandbox->context, hw_section_open(dataset, &spec, &writer));
            for (uint64_t row = 0; row < 2; row++)
                assert_ok(sandbox->context,
                          hw_section_add_items(writer, row, &cases[c].items[s][row], 1));
            assert_ok(sandbox->context, hw_section_close(writer, HW_OK));
        }
        dataset->shape.edge_weights[HW_LAYER_TARGET].scale.is_decimal = true;
        assert_fails(sandbox->context, hw_verify_weights(dataset), HW_ERROR_CORRUPT,
                     cases[c].words);
        hw_dataset_free(dataset);
        hw_begin(sandbox->context);
    }
}

static void text_is_read_as_strtod_does_and_written_back(void **state) {
    (void)state;
    hw_random random = hw_random_stream(1, 1);
    for (unsigned i = 0; i < 100000; i++) {
        char text[HW_WEIGHT_ROOM + HW_DECIMAL_ROOM];
        size_t length = 1 + i % 19, point = 1 + hw_random_bits(&random) % length;
        for (size_t at = 0; at <= length; at++)
            text[at] = (char)(at == point ? '.' : '0' + hw_random_bits(&random) % (i % 3 ? 10 : 2));
        text[++length] = '\0';
        double value = strtod(text, NULL);
        hw_weight weight = 0;
        assert_ptr_equal(hw_take_plain_weight(text, text + length, &weight), text + length);
        assert_true(hw_weight_value(weight) == value && weight == hw_weight_of(value));
        *hw_put_weight(text, value) = '\0';
        assert_true(strtod(text, NULL) == value);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(weights_match_the_model_in_any_order),
        SANDBOX_TEST(a_refused_call_changes_nothing),
        SANDBOX_TEST(verifying_finds_weights_that_do_not_fit),
        cmocka_unit_test(text_is_read_as_strtod_does_and_written_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
