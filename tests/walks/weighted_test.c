/* Weighted walks and metapaths move with their exact transition probabilities, which the test works
 * out from a matrix of weights, and take the same walks under every strategy. */
#include "store/shards.h"
#include "store/writer.h"
#include "support/support.h"
#include "walks/weighted.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Nodes are numbered as in a metapath's walks. The first CORE of the target are its awkward part,
 * and the rest are leaves of the hub, whose row spans pages. */
enum { HUB = 9, CORE = 12, TARGET = CORE + 1500, A = TARGET, NODES = TARGET + 4, NONE = NODES };
enum { LENGTH = 10 };

typedef struct edge {
    uint64_t from, to;
    double weight;
} edge;

static const edge edges[] = {
    /* Nearly all the weight of 0 and 1 lies between them, and 1 to 2 weighs 0 but is an edge. */
    {0, 1, 1e9},
    {1, 0, 1e9},
    {0, 2, 1},
    {0, 3, 3},
    {1, 3, 2},
    {1, 4, 0.5},
    {1, 2, 0},
    {2, 3, 2.5},
    {3, 2, 1},
    {3, 4, 7},
    {4, 0, 1},
    /* 5 has only zeros, 6 has one edge beside its zeros, and 7 and 8 have tiny weights. */
    {5, 2, 0},
    {5, 6, 0},
    {6, 4, 4},
    {4, 6, 1},
    {6, 3, 0},
    {7, 8, 1e-300},
    {8, 2, 3e-300},
    {8, 7, 1e-300},
    /* The hub has nearly all its weight on 10, and 11 is adjacent to both. */
    {10, HUB, 1e12},
    {HUB, 10, 1e12},
    {10, 11, 1},
    {HUB, 11, 900},
    {11, HUB, 5},
    {11, 3, 2},
    /* Links, of which A + 3 has only zeros, and edges of the auxiliary layer. */
    {0, A, 1},
    {0, A + 1, 3},
    {1, A, 1e9},
    {1, A + 2, 1},
    {2, A + 1, 2},
    {2, A + 2, 5},
    {3, A + 3, 0},
    {4, A + 2, 0.25},
    {4, A + 3, 0},
    {11, A + 1, 6},
    {A, A + 1, 1},
    {A + 1, A + 2, 1},
    {A + 2, A + 3, 1}};

typedef struct network {
    hw_dataset *dataset;
    hw_walk_options options;
    double weights[NODES][NODES]; /* as given; NaN for no edge */
    uint64_t *steps;              /* each as (state, next node), in one number */
    size_t step_count;
} network;

static void add_edge(network *net, hw_builder *builder, edge arc) {
    hw_layer layer = arc.from >= A ? HW_LAYER_AUX : arc.to >= A ? HW_LAYER_LINKS : HW_LAYER_TARGET;
    const uint64_t ends[] = {arc.from % A, arc.to % A};
    assert_int_equal(layer == HW_LAYER_AUX
                         ? hw_builder_add_edges(builder, layer, ends, 1)
                         : hw_builder_add_weighted_edges(builder, layer, ends, &arc.weight, 1),
                     HW_OK);
    net->weights[arc.from][arc.to] = arc.weight;
    if (layer != HW_LAYER_TARGET)
        net->weights[arc.to][arc.from] = arc.weight;
}

static network *build(sandbox *sandbox) {
    network *net = calloc(1, sizeof *net);
    assert_non_null(net);
    for (size_t i = 0; i < (size_t)NODES * NODES; i++)
        net->weights[i / NODES][i % NODES] = NAN;
    hw_builder *builder;
    hw_build_options options = {.size = sizeof options, .directed = true};
    const char *path = sandbox_path(sandbox, "d");
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, &options, &builder));
    for (size_t i = 0; i < HW_COUNT(edges); i++)
        add_edge(net, builder, edges[i]);
    for (uint64_t leaf = CORE; leaf < TARGET; leaf++) {
        add_edge(net, builder, (edge){HUB, leaf, leaf % 100 == 0 ? 300 : (double)(leaf % 3)});
        add_edge(net, builder, (edge){leaf, A + 2, leaf % 150 == 0 ? 9 : (double)(leaf % 2) / 64});
        if (leaf % 200 == 0 || leaf % 5 == 1)
            add_edge(net, builder, (edge){10, leaf, leaf % 200 == 0 ? 2 : 0});
    }
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &net->dataset));
    return net;
}

static void release(network *net) {
    hw_dataset_free(net->dataset);
    free(net);
}

/* ---- The exact law ---- */

static bool is_method(const network *net, const char *method) {
    return net->options.method && strcmp(net->options.method, method) == 0;
}

static double edge_weight(const network *net, uint64_t from, uint64_t to) {
    double weight = net->weights[from][to];
    if (net->options.undirected && from < A && to < A && !isnan(net->weights[to][from]))
        weight = net->weights[to][from] + (isnan(weight) ? 0 : weight);
    return net->options.weighted || isnan(weight) ? weight : 1;
}

/* Whether the metapath puts the walk's node of that index in the auxiliary layer. */
static bool is_aux_at(const network *net, size_t index) {
    const char *metapath = net->options.metapath ? net->options.metapath : "target", *at = metapath;
    for (; index > 0; index--)
        at = strchr(at, ',') ? strchr(at, ',') + 1 : metapath;
    return *at == 'a';
}

/* Sets the chance of each next node, or returns false at a dead end. `earlier` is the start for
 * restart, whether the next node is auxiliary for uniform, and otherwise the previous node. */
static bool find_chances(const network *net, uint64_t earlier, uint64_t from, double *chances) {
    const hw_walk_options *options = &net->options;
    bool to_aux = !options->method && earlier;
    double total = 0;
    for (uint64_t to = 0; to < NODES; to++) {
        chances[to] = (to >= A) == to_aux ? fmax(edge_weight(net, from, to), 0) : 0;
        if (chances[to] > 0 && is_method(net, "node2vec") && earlier != NONE)
            chances[to] /= to == earlier                          ? options->p
                           : isnan(edge_weight(net, earlier, to)) ? options->q
                                                                  : 1;
        total += is_method(net, "nonbacktracking") && to == earlier ? 0 : chances[to];
    }
    if (is_method(net, "nonbacktracking") && earlier != NONE) {
        chances[earlier] = total == 0 && chances[earlier] > 0;
        total += chances[earlier];
    }
    for (uint64_t to = 0; to < NODES && total > 0; to++)
        chances[to] =
            (1 - options->restart) * (chances[to] / total) + options->restart * (to == earlier);
    return total > 0;
}

/* ---- What the walks do ---- */

static bool observe(void *user, uint64_t walk, uint64_t first, const uint64_t *nodes,
                    size_t count) {
    network *net = user;
    memcpy(net->steps + walk * (LENGTH + 1) + first, nodes, count * sizeof *nodes);
    return true;
}

static int compare_steps(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Turns the walks' nodes into sorted steps, in place. One that ends early has a step to NONE. */
static void list_steps(network *net) {
    net->step_count = 0;
    for (uint64_t walk = 0; walk < net->options.walks; walk++) {
        uint64_t nodes[LENGTH + 1];
        memcpy(nodes, net->steps + walk * (LENGTH + 1), sizeof nodes);
        for (size_t i = 0; i < LENGTH && nodes[i] != NONE; i++) {
            uint64_t earlier = !net->options.method        ? is_aux_at(net, i + 1)
                               : is_method(net, "restart") ? nodes[0]
                               : i > 0                     ? nodes[i - 1]
                                                           : NONE;
            net->steps[net->step_count++] = earlier << 32 | nodes[i] << 16 | nodes[i + 1];
        }
    }
    qsort(net->steps, net->step_count, sizeof *net->steps, compare_steps);
}

/* Each count must be near its mean, and exact where the step is certain or impossible. The larger
 * counts must also pass a chi-square test together. */
static void check_steps(const network *net) {
    static double chances[NODES], counts[NODES + 1];
    double squares = 0, cells = 0;
    for (size_t first = 0, end = 0; first < net->step_count; first = end) {
        uint64_t state = net->steps[first] >> 16;
        memset(counts, 0, sizeof counts);
        for (; end < net->step_count && net->steps[end] >> 16 == state; end++)
            counts[net->steps[end] & 0xffff]++;
        double visits = (double)(end - first);
        bool goes_on = find_chances(net, state >> 16, state & 0xffff, chances);
        assert_near(counts[NONE], goes_on ? 0 : visits, 0);
        for (size_t to = 0; goes_on && to < NODES; to++) {
            double mean = visits * chances[to], variance = mean * fabs(1 - chances[to]);
            if (mean > 0 || counts[to] > 0)
                assert_near(counts[to], mean, variance < 1e-7 ? 1e-3 : 5 * sqrt(variance) + 4);
            squares += variance > 10 ? pow(counts[to] - mean, 2) / variance : 0;
            cells += variance > 10;
        }
    }
    assert_true(cells >= 8 && squares < cells + 10 * sqrt(cells));
}

static uint64_t run(network *net, hw_walk_options options, uint64_t walks) {
    static const uint64_t starts[CORE] = {0, 1, 2, 3, 4, 5, 6, 7, 8, HUB, 10, 11};
    options.size = sizeof options;
    options.walks = walks;
    options.length = LENGTH;
    options.starts = starts;
    options.start_count = CORE;
    options.user = net;
    net->options = options;
    hw_result *result;
    assert_ok(net->dataset->context, hw_walk(net->dataset, &options, &result));
    uint64_t digest = strtoull(hw_result_fact_text(result, "digest"), NULL, 16);
    hw_result_free(result);
    return digest;
}

static void check_law(network *net, hw_walk_options options, uint64_t walks) {
    net->steps = malloc(walks * (LENGTH + 1) * sizeof *net->steps);
    assert_non_null(net->steps);
    for (size_t i = 0; i < walks * (LENGTH + 1); i++)
        net->steps[i] = NONE;
    options.callback = observe;
    run(net, options, walks);
    list_steps(net);
    check_steps(net);
    free(net->steps);
}

static void check_strategies(network *net, hw_walk_options options) {
    hw_context *context = net->dataset->context;
    uint64_t expected = run(net, options, 120);
    for (unsigned strategy = HW_STRATEGY_RESIDENT; strategy <= HW_STRATEGY_SWEEPS; strategy++) {
        hw_context_set_strategy(context, (hw_strategy)strategy);
        assert_ok(context, hw_context_set_threads(context, strategy));
        assert_int_equal(run(net, options, 120), expected);
    }
    hw_context_set_strategy(context, HW_STRATEGY_AUTO);
    assert_ok(context, hw_context_set_threads(context, 2));
}

static const hw_walk_options kinds[] = {
    {.weighted = true},
    {.weighted = true, .method = "restart", .restart = 0.3},
    {.weighted = true, .method = "nonbacktracking"},
    {.weighted = true, .method = "node2vec", .p = 0.25, .q = 4},
    {.weighted = true, .method = "node2vec", .p = 4, .q = 0.25},
    /* With these two, many steps are given up for a linear draw. */
    {.weighted = true, .method = "node2vec", .p = 1000, .q = 0.001},
    {.weighted = true, .method = "node2vec", .p = 0.01, .q = 3},
    {.metapath = "target,aux"},
    {.metapath = "target,aux", .weighted = true},
    {.metapath = "target,target,aux,aux"},
    {.metapath = "target,target,aux,aux", .weighted = true},
};

/* Each kind runs along arcs and both ways; `parity` says which of the two is presampled. */
static void check_kinds(network *net, size_t parity) {
    for (size_t i = 0; i < 2 * HW_COUNT(kinds); i++) {
        hw_walk_options options = kinds[i / 2];
        options.undirected = i % 2;
        options.presample = i % 2 == parity;
        bool is_slow = options.method && options.restart == 0;
        check_law(net, options, is_slow ? 1200 : 6000);
        check_strategies(net, options);
    }
}

static void transitions_match_the_exact_ones(void **state) {
    network *net = build(*state);
    assert_true(hw_dataset_section(net->dataset, "out-alias")->pages > 2);
    check_kinds(net, 0);
    hw_walk_options adapted = {.weighted = true, .metapath = "target"};
    assert_int_equal(run(net, adapted, 500), run(net, kinds[0], 500));
    release(net);
}

/* ---- Single items, which conversion writes only for very large graphs ---- */

typedef struct table_row {
    hw_dataset *dataset;
    hw_adjacency adjacency;
    uint64_t node;
    hw_section_writer *writer;
} table_row;

static hw_status read_arcs(void *user, uint64_t first, size_t count, uint64_t *neighbours,
                           double *weights) {
    const table_row *row = user;
    uint64_t degree;
    HW_TRY(hw_dataset_neighbours(row->dataset, row->adjacency, row->node, first, neighbours, count,
                                 &degree));
    return hw_dataset_edge_weights(row->dataset, row->adjacency, row->node, first, weights, count,
                                   &degree);
}

static hw_status write_items(void *user, const uint64_t *items, size_t count) {
    const table_row *row = user;
    return hw_section_add_items(row->writer, row->node, items, count);
}

/* Replaces a table of the open dataset. */
static void use_single_items(hw_dataset *dataset, hw_adjacency adjacency, const char *name,
                             uint64_t rows, uint64_t nodes) {
    static hw_alias_scratch scratch;
    for (size_t i = 0; i < dataset->section_count; i++) {
        hw_section *old = dataset->sections[i];
        if (strncmp(old->name, name, strlen(name)) != 0)
            continue;
        assert_int_equal(unlinkat(dataset->directory, hw_shard_name_of(old, 0).text, 0), 0);
        dataset->shard_pages = old->shard_pages;
        old->name[0] = '_';
    }
    hw_alias_form form = hw_alias_single_form(nodes);
    hw_section_spec spec = {.name = name, .layout = HW_ROWS, .rows = rows, .bound = form.bound};
    table_row row = {dataset, adjacency, 0, NULL};
    assert_ok(dataset->context, hw_section_open(dataset, &spec, &row.writer));
    for (; row.node < rows; row.node++) {
        hw_weighted_row source = {0, read_arcs, &row};
        assert_ok(dataset->context,
                  hw_dataset_neighbours(dataset, adjacency, row.node, 0, NULL, 0, &source.length));
        assert_ok(dataset->context, hw_alias_build(form, &source, &scratch, write_items, &row));
    }
    assert_ok(dataset->context, hw_section_close(row.writer, HW_OK));
}

static void single_items_give_the_same_law(void **state) {
    network *net = build(*state);
    use_single_items(net->dataset, HW_ADJACENCY_OUT, "out-alias", TARGET, TARGET);
    use_single_items(net->dataset, HW_ADJACENCY_TARGET, "target-alias", TARGET, TARGET);
    use_single_items(net->dataset, HW_ADJACENCY_AUX_LINKS, "aux-links-alias", NODES - A, TARGET);
    check_kinds(net, 1);
    release(net);
}

/* ---- The remainder ---- */

static bool note_last(void *user, uint64_t walk, uint64_t first, const uint64_t *nodes,
                      size_t count) {
    (void)walk, (void)first;
    *(uint64_t *)user = nodes[count - 1];
    return true;
}

/* The light edge has two thirds of a coin, so only the remainder takes it, one time in three. That
 * is too rare to wait for, so the test runs just the walks whose first coin is the highest. */
static void an_edge_lighter_than_a_coin_is_taken(void **state) {
    enum { WALKS = 24 };
    hw_context *context = ((sandbox *)*state)->context;
    const char *path = sandbox_path(*state, "light");
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    assert_ok(context,
              hw_builder_add_weighted_edges(builder, HW_LAYER_TARGET, (uint64_t[]){0, 1, 0, 2},
                                            (double[]){1, 3 << 20}, 2));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    hw_alias_form form = hw_alias_form_for(3);
    hw_walk_context keyed = {.hashed_seed = hw_random_stream(context->seed, UINT64_MAX).counter};
    unsigned light = 0;
    for (uint32_t walk = 0, found = 0; found < WALKS; walk++) {
        hw_random random = hw_coin_random(hw_walk_draw(&keyed, &(hw_walk_position){walk, 0}));
        if (hw_toss_coin(form, &random) != hw_alias_remainder_coin(form))
            continue;
        uint64_t ends[3];
        for (unsigned way = 0; way < 3; way++) {
            hw_walk_options options = {.size = sizeof options,
                                       .walks = UINT32_MAX,
                                       .length = 1,
                                       .part = walk + 1,
                                       .parts = UINT32_MAX,
                                       .starts = (uint64_t[]){0},
                                       .start_count = 1,
                                       .callback = note_last,
                                       .user = &ends[way],
                                       .weighted = true,
                                       .metapath = way == 2 ? "target" : NULL};
            hw_context_set_strategy(context, way ? HW_STRATEGY_POINTS : HW_STRATEGY_RESIDENT);
            assert_ok(context, hw_walk(dataset, &options, NULL));
            assert_int_equal(ends[way], ends[0]);
        }
        light += ends[0] == 1;
        found++;
    }
    assert_in_range(light, 3, 14);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(transitions_match_the_exact_ones),
        SANDBOX_TEST(single_items_give_the_same_law),
        SANDBOX_TEST(an_edge_lighter_than_a_coin_is_taken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
