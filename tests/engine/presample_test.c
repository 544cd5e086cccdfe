/* Pre-drawn steps against a naive implementation of numbered draws, whatever the memory, threads,
 * codec and strategy; the pages that a job reads; and the independence of walkers that share a
 * node. With HOPWALK_LONG set, one job runs past the end of an epoch. */
#include "base/memory.h"
#include "base/random.h"
#include "store/dataset.h"
#include "store/page.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Node 0 is a hub whose row spans many pages. The next nodes form a ring with chords. Then come
 * three nodes apart, whose few rows are drawn from so often that their counts outgrow a small
 * record, and last an isolated node. */
enum { RING = 30000, CHORDS = 12, NODES = RING + 5, ROUND_WALKERS = 4096 };

typedef struct graph {
    uint64_t starts[NODES + 1], *items;
    hw_dataset *datasets[2]; /* by codec */
} graph;

static int compare_pairs(const void *left, const void *right) {
    const uint64_t *a = left, *b = right;
    return a[0] != b[0] ? (a[0] > b[0]) - (a[0] < b[0]) : (a[1] > b[1]) - (a[1] < b[1]);
}

static size_t add_edge(uint64_t *ends, size_t arcs, uint64_t from, uint64_t to) {
    memcpy(ends + 2 * arcs, (uint64_t[]){from, to, to, from}, 4 * sizeof *ends);
    return arcs + 2;
}

static hw_dataset *build(sandbox *sandbox, hw_codec codec, const uint64_t *ends, size_t arcs) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "graph-%d", (int)codec);
    hw_build_options options = {.size = sizeof options, .codec = codec, .shard_size = HW_MIB / 2};
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(context, hw_builder_new(context, path, &options, &builder));
    assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, ends, arcs));
    assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_LINKS, ends, arcs));
    assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_AUX, ends, arcs / 3));
    assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET,
                                            (uint64_t[]){NODES - 1, NODES - 1}, 1));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

static graph *graph_new(sandbox *sandbox) {
    graph *self = calloc(1, sizeof *self);
    uint64_t *ends = calloc((size_t)4 * (CHORDS + 2) * RING, sizeof *ends);
    assert_true(self && ends);
    size_t arcs = 0;
    for (uint64_t i = 0; i < RING; i++) {
        for (uint64_t k = 0; k <= i % CHORDS; k++)
            arcs = add_edge(ends, arcs, 1 + i, 1 + (i + 1 + 1009 * k) % RING);
        arcs = i % 2 ? add_edge(ends, arcs, 0, 1 + i) : arcs;
    }
    for (uint64_t i = 0; i < 3; i++)
        arcs = add_edge(ends, arcs, RING + 1 + i, RING + 1 + (i + 1) % 3);
    qsort(ends, arcs, 2 * sizeof *ends, compare_pairs);
    self->datasets[0] = build(sandbox, HW_CODEC_PACKED, ends, arcs);
    self->datasets[1] = build(sandbox, HW_CODEC_ZSTD, ends, arcs);
    for (size_t i = 0; i < arcs; i++) {
        self->starts[ends[2 * i] + 1]++;
        ends[i] = ends[2 * i + 1];
    }
    for (size_t node = 0; node < NODES; node++)
        self->starts[node + 1] += self->starts[node];
    self->items = ends;
    return self;
}

static void graph_free(graph *self) {
    hw_dataset_free(self->datasets[0]);
    hw_dataset_free(self->datasets[1]);
    free(self->items);
    free(self);
}

static uint64_t hash_of_step(uint64_t walk, uint64_t step, uint64_t node) {
    return hw_mix(hw_mix(walk << 32 | step) + node);
}

static bool hash_walk(void *sum, uint64_t walk, uint64_t first, const uint64_t *nodes,
                      size_t count) {
    for (size_t i = 0; i < count; i++)
        *(uint64_t *)sum += hash_of_step(walk, first + i, nodes[i]);
    return true;
}

/* What hash_walk must add up to for uniform walks with the seed 1. */
static uint64_t naive_hash(const graph *self, const hw_walk_options *options) {
    uint64_t *drawn = calloc(NODES, sizeof *drawn), at[ROUND_WALKERS];
    uint64_t sum = 0, epoch = 0, epoch_draws = 0;
    assert_non_null(drawn);
    for (uint64_t first = 0; first < options->walks; first += ROUND_WALKERS) {
        uint64_t count = hw_min(ROUND_WALKERS, options->walks - first);
        for (uint64_t i = 0; i < count; i++) {
            at[i] = options->starts[(first + i) % options->start_count];
            sum += hash_of_step(first + i, 0, at[i]);
        }
        for (uint64_t step = 1; step <= options->length; step++) {
            if (epoch_draws >= 1 << 26) {
                memset(drawn, 0, NODES * sizeof *drawn);
                epoch_draws = 0;
                epoch++;
            }
            uint64_t key = hw_random_stream(hw_mix(~UINT64_C(1)) + epoch, 0).counter;
            key = hw_mix(key ^ hw_checksum("target", 6));
            for (uint64_t i = 0; i < count; i++) {
                uint64_t node = at[i], degree = self->starts[node + 1] - self->starts[node];
                if (degree == 0)
                    continue;
                uint64_t bits = hw_mix(hw_mix(key + node * HW_GOLDEN) + ++drawn[node] * HW_GOLDEN);
                at[i] = self->items[self->starts[node] + hw_bits_below(bits, degree)];
                sum += hash_of_step(first + i, step, at[i]);
                epoch_draws++;
            }
        }
    }
    free(drawn);
    return sum;
}

typedef struct setting {
    hw_strategy strategy;
    unsigned threads;
    size_t memory; /* left to the job */
    hw_codec codec;
} setting;

/* Returns the bytes to refund afterwards. */
static size_t apply(hw_context *context, setting with) {
    hw_context_set_strategy(context, with.strategy);
    assert_ok(context, hw_context_set_threads(context, with.threads));
    size_t withheld = hw_memory_left(context) - with.memory;
    assert_ok(context, hw_memory_charge(context, withheld));
    return withheld;
}

static void check_walks(sandbox *sandbox, const graph *self, uint64_t walks, uint64_t length,
                        const setting *settings, size_t count) {
    static const uint64_t starts[] = {0, 17, RING + 1, 9000, NODES - 1, RING + 2, 21001};
    uint64_t sum;
    hw_walk_options options = {.size = sizeof options,
                               .walks = walks,
                               .length = length,
                               .starts = starts,
                               .start_count = HW_COUNT(starts),
                               .callback = hash_walk,
                               .user = &sum,
                               .presample = true};
    uint64_t expected = naive_hash(self, &options);
    for (const setting *with = settings; with < settings + count; with++) {
        size_t withheld = apply(sandbox->context, *with);
        sum = 0;
        assert_ok(sandbox->context, hw_walk(self->datasets[with->codec], &options, NULL));
        hw_memory_refund(sandbox->context, withheld);
        assert_int_equal(sum, expected);
    }
}

static void walks_are_those_of_the_numbered_draws(void **state) {
    static const setting settings[] = {{HW_STRATEGY_AUTO, 2, 64 * HW_MIB, HW_CODEC_PACKED},
                                       {HW_STRATEGY_RESIDENT, 1, 64 * HW_MIB, HW_CODEC_ZSTD},
                                       {HW_STRATEGY_POINTS, 1, 64 * HW_MIB, HW_CODEC_PACKED},
                                       {HW_STRATEGY_SWEEPS, 2, 64 * HW_MIB, HW_CODEC_PACKED},
                                       {HW_STRATEGY_SWEEPS, 2, 24 * HW_MIB, HW_CODEC_ZSTD}};
    graph *self = graph_new(*state);
    check_walks(*state, self, 7, 20000, settings, HW_COUNT(settings));
    check_walks(*state, self, ROUND_WALKERS + 900, 30, settings, HW_COUNT(settings));
    /* So short a job is given room for a few draws of each row, and not for the rows. */
    check_walks(*state, self, 100, 200, settings + 3, 2);
    if (getenv("HOPWALK_LONG"))
        check_walks(*state, self, 1000, 90000, settings + 3, 1);
    graph_free(self);
}

/* Islands of consecutive nodes, in each of which a node has edges to 2 * ISLAND_CHORDS others. */
enum { ISLANDS = 30, ISLAND_NODES = 8000, ISLAND_CHORDS = 8 };

static hw_dataset *build_islands(sandbox *sandbox) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "islands");
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    for (uint64_t node = 0; node < (uint64_t)ISLANDS * ISLAND_NODES; node++) {
        uint64_t ends[2 * ISLAND_CHORDS], first = node - node % ISLAND_NODES;
        for (uint64_t k = 0; k < ISLAND_CHORDS; k++) {
            ends[2 * k] = node;
            ends[2 * k + 1] = first + (node + 1 + 61 * k * k) % ISLAND_NODES;
        }
        assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, ends, ISLAND_CHORDS));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

typedef struct outcome {
    char digest[17];
    double passes; /* the bytes read, as a multiple of the adjacency */
    unsigned remarks;
} outcome;

static void count_remark(void *made, const char *remark) {
    assert_non_null(strstr(remark, "--presample"));
    ((outcome *)made)->remarks++;
}

static outcome walk_in(hw_dataset *dataset, setting with, const hw_walk_options *options) {
    hw_context *context = dataset->context;
    outcome made = {0};
    hw_result *result;
    size_t withheld = apply(context, with);
    hw_context_set_remarks(context, count_remark, &made);
    assert_ok(context, hw_walk(dataset, options, &result));
    hw_context_set_remarks(context, NULL, NULL);
    hw_memory_refund(context, withheld);
    memcpy(made.digest, hw_result_fact_text(result, "digest"), sizeof made.digest);
    made.passes = hw_result_fact_number(result, "bytes_read") /
                  (double)hw_dataset_section(dataset, HW_SECTION_TARGET)->bytes;
    hw_result_free(result);
    return made;
}

/* The passes of a presampled job in little memory, whose walks must be those of one in memory. */
static double passes_of(hw_dataset *dataset, hw_strategy strategy, hw_walk_options options) {
    options.size = sizeof options;
    options.presample = true;
    outcome tight = walk_in(dataset, (setting){strategy, 2, .memory = 8 * HW_MIB}, &options);
    outcome roomy =
        walk_in(dataset, (setting){HW_STRATEGY_RESIDENT, 1, .memory = 64 * HW_MIB}, &options);
    assert_string_equal(tight.digest, roomy.digest);
    return tight.passes;
}

static void reads_follow_the_walkers(void **state) {
    hw_dataset *dataset = build_islands(*state);
    uint64_t everywhere[ISLANDS];
    for (uint64_t i = 0; i < ISLANDS; i++)
        everywhere[i] = i * ISLAND_NODES;
    /* A short job reads the pages that it touches. */
    assert_true(passes_of(dataset, HW_STRATEGY_AUTO, (hw_walk_options){.walks = 3, .length = 50}) <
                0.1);
    /* Walkers on one island cause the pass for the lengths, and then reads of that island alone. */
    hw_walk_options options = {.walks = 500, .length = 1000};
    assert_true(passes_of(dataset, HW_STRATEGY_AUTO, options) < 2);
    options.size = sizeof options;
    assert_int_equal(
        walk_in(dataset, (setting){.threads = 2, .memory = 8 * HW_MIB}, &options).remarks, 0);
    /* Elsewhere regions are swept while the walkers move, which spares most of the reads. */
    options.starts = everywhere;
    options.start_count = ISLANDS;
    options.length = 2000;
    double passes = passes_of(dataset, HW_STRATEGY_AUTO, options);
    options.length = 100;
    assert_true(passes > 2 && passes < 2 * passes_of(dataset, HW_STRATEGY_POINTS, options));
    /* Far more walkers than the cache has pages read one for a step at most, and not one for each
     * item of a search. */
    options.method = "node2vec";
    options.q = 2;
    options.walks = 2000;
    options.length = 16;
    double pages = (double)hw_dataset_section(dataset, HW_SECTION_TARGET)->pages;
    assert_true((passes_of(dataset, HW_STRATEGY_AUTO, options) - 1) * pages < 2000 * 16);
    hw_dataset_free(dataset);
}

/* A hash of the table of an evaluation whose runs make two groups. */
static uint64_t evaluate(hw_dataset *dataset, hw_context *context, hw_status expected) {
    static const char *const methods[] = {"nbrw", "mhrw", "rwt-vsa", "rwt-rwa", "bridge", "vsa2"};
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "mean-degree",
                                   .methods = methods,
                                   .method_count = HW_COUNT(methods),
                                   .budgets = &(uint64_t){400},
                                   .budget_count = 1,
                                   .chains = 16,
                                   .runs = 70,
                                   .presample = true};
    hw_result *result;
    assert_fails(context, hw_evaluate(dataset, &options, &result), expected,
                 expected == HW_OK ? "" : "--presample");
    uint64_t hash = 0;
    for (size_t row = 0; result && row < hw_result_rows(result); row++)
        hash = hw_mix(hash + hw_real_bits(hw_result_number(result, row, "nrmse")));
    hw_result_free(result);
    return hash;
}

/* With the least memory, only part of the rows' draws is held, and they are swept many times. */
static void evaluations_never_depend_on_the_settings(void **state) {
    static const setting settings[] = {{HW_STRATEGY_RESIDENT, 1, 64 * HW_MIB, HW_CODEC_PACKED},
                                       {HW_STRATEGY_SWEEPS, 2, 64 * HW_MIB, HW_CODEC_ZSTD},
                                       {HW_STRATEGY_AUTO, 2, 7 * HW_MIB, HW_CODEC_PACKED}};
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    graph *self = graph_new(sandbox);
    uint64_t hashes[HW_COUNT(settings)];
    for (size_t i = 0; i < HW_COUNT(settings); i++) {
        size_t withheld = apply(context, settings[i]);
        hashes[i] = evaluate(self->datasets[settings[i].codec], context, HW_OK);
        hw_memory_refund(context, withheld);
        assert_int_equal(hashes[i], hashes[0]);
    }
    size_t withheld = apply(context, (setting){.threads = 1, .memory = 9 * HW_MIB / 2});
    evaluate(self->datasets[0], context, HW_ERROR_MEMORY);
    hw_memory_refund(context, withheld);
    graph_free(self);
}

enum { PAIR_STEPS = 4, PAIR_PATHS = 1 << PAIR_STEPS, PAIRS = 60000 };

typedef struct pairs {
    unsigned path, previous;
    double counts[PAIR_PATHS][PAIR_PATHS];
    uint64_t last;
} pairs;

/* On the triangle a path is a bit for each step: forwards or backwards. */
static bool count_pair(void *user, uint64_t walk, uint64_t first, const uint64_t *nodes,
                       size_t count) {
    pairs *seen = user;
    for (size_t i = 0; i < count; seen->last = nodes[i++])
        seen->path = first + i == 0 ? 0 : 2 * seen->path + ((nodes[i] + 3 - seen->last) % 3 == 1);
    if (first + count <= PAIR_STEPS)
        return true;
    if (walk % 2)
        seen->counts[seen->previous][seen->path]++;
    seen->previous = seen->path;
    return true;
}

/* Walkers with consecutive numbers start on one node, and take consecutive draws from its row.
 * Every pair of paths must be as likely as any other. */
static void walkers_that_share_a_node_are_independent(void **state) {
    sandbox *sandbox = *state;
    graph *self = graph_new(sandbox);
    pairs seen = {0};
    hw_walk_options options = {.size = sizeof options,
                               .walks = 2 * PAIRS,
                               .length = PAIR_STEPS,
                               .starts = &(uint64_t){RING + 1},
                               .start_count = 1,
                               .callback = count_pair,
                               .user = &seen,
                               .presample = true};
    assert_ok(sandbox->context, hw_walk(self->datasets[0], &options, NULL));
    const double cells = PAIR_PATHS * PAIR_PATHS, expected = PAIRS / cells;
    double chi_square = 0;
    for (unsigned one = 0; one < PAIR_PATHS; one++)
        for (unsigned other = 0; other < PAIR_PATHS; other++)
            chi_square += pow(seen.counts[one][other] - expected, 2) / expected;
    assert_near(chi_square, cells - 1, 4 * sqrt(2 * (cells - 1)));
    graph_free(self);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(walks_are_those_of_the_numbered_draws),
                                       SANDBOX_TEST(reads_follow_the_walkers),
                                       SANDBOX_TEST(evaluations_never_depend_on_the_settings),
                                       SANDBOX_TEST(walkers_that_share_a_node_are_independent)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
