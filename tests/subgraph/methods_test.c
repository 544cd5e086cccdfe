/* The methods choose nodes by their laws, worked out here for tiny graphs, and always come to an
 * end. They are called directly, so that thousands of selections cost no writing. */
#include "support.h"

#include "base/memory.h"
#include "subgraph/request.h"

#include <math.h>
#include <stdlib.h>

enum { RUNS = 1500, SMALL = 6, SUBSETS = 1 << SMALL };

/* A triangle with a tail of two, and a node that hangs on the triangle. */
static const uint64_t kite[][2] = {{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {0, 5}};
enum { KITE_EDGES = HW_COUNT(kite) };

static hw_dataset *build(sandbox *box, const uint64_t *ends, size_t edges, hw_codec codec) {
    hw_context *context = box->context;
    const char *path = sandbox_path(box, "whole-%d", (int)codec);
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    hw_build_options options = {.size = sizeof options, .codec = codec};
    assert_ok(context, hw_builder_new(context, path, &options, &builder));
    assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, ends, edges));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

/* Returns a full selection, whose set is for hw_id_set_clear. */
static hw_selection choose(hw_dataset *dataset, hw_sample_options options, uint64_t seed) {
    hw_context *context = dataset->context;
    hw_sample_request request = {0};
    options.size = sizeof options;
    options.output = "unused";
    hw_context_set_seed(context, seed);
    assert_ok(context, hw_sample_request_open(&request, dataset, &options));
    hw_selection selection = {.dataset = dataset,
                              .options = &request.options,
                              .starts = request.starts,
                              .start_count = request.start_count,
                              .wanted = request.nodes,
                              .random = hw_random_stream(seed, UINT64_MAX)};
    assert_ok(context, hw_layer_set_new(dataset, HW_LAYER_TARGET, &selection.chosen));
    assert_ok(context, request.method->choose ? request.method->choose(&selection)
                                              : hw_choose_by_chains(&selection, &request.setting));
    assert_int_equal(selection.count, request.nodes);
    hw_free(context, request.starts);
    selection.options = NULL;
    return selection;
}

/* `law` has the chance of each set of the kite's nodes, by its bits. */
static void check_law(sandbox *box, hw_sample_options options, const double law[SUBSETS]) {
    hw_dataset *dataset = build(box, kite[0], KITE_EDGES, HW_CODEC_PACKED);
    double counts[SUBSETS] = {0};
    for (uint64_t seed = 0; seed < RUNS; seed++) {
        hw_selection selection = choose(dataset, options, seed);
        counts[selection.chosen.words[0]]++;
        hw_id_set_clear(box->context, &selection.chosen);
    }
    for (unsigned set = 0; set < SUBSETS; set++)
        assert_near(counts[set] / RUNS, law[set],
                    4 * sqrt(law[set] * (1 - law[set]) / RUNS) + 1e-9);
    hw_dataset_free(dataset);
}

static void nodes_are_uniform(void **state) {
    double law[SUBSETS];
    for (unsigned set = 0; set < SUBSETS; set++)
        law[set] = __builtin_popcount(set) == 2 ? 1.0 / 15 : 0;
    check_law(*state, (hw_sample_options){.method = "nodes", .nodes = 2}, law);
}

/* Three nodes are the ends of one edge, and a new end of the next: either, if both are new. */
static void edges_are_uniform(void **state) {
    double law[SUBSETS] = {0}, pair = 1.0 / KITE_EDGES / (KITE_EDGES - 1);
    for (unsigned first = 0; first < KITE_EDGES; first++) {
        for (unsigned next = 0; next < KITE_EDGES; next++) {
            unsigned set = 1U << kite[first][0] | 1U << kite[first][1];
            unsigned added = (1U << kite[next][0] | 1U << kite[next][1]) & ~set;
            for (unsigned node = 0; node < SMALL; node++)
                law[set | 1U << node] += added >> node & 1 ? pair / __builtin_popcount(added) : 0;
        }
    }
    check_law(*state, (hw_sample_options){.method = "edges", .nodes = 3}, law);
}

static const char *const from_0[] = {"0"}, *const from_3[] = {"3"};

/* From 3 come 2 and 4, and then either of the two that 2 leads to. */
static void a_snowball_goes_level_by_level(void **state) {
    const double law[SUBSETS] = {[0x1d] = 0.5, [0x1e] = 0.5};
    check_law(
        *state,
        (hw_sample_options){.method = "snowball", .nodes = 4, .starts = from_3, .start_count = 1},
        law);
}

/* With the chance p^2 the fire takes 2 and 4. With p (1 - p) it takes one: then 2 goes on with the
 * chance p, and 4 cannot. With 1 - p it starts again at once. */
static void a_fire_burns_a_geometric_number(void **state) {
    static const unsigned neighbours[SMALL] = {0x26, 0x05, 0x0b, 0x14, 0x08, 0x01};
    const double p = 0.6;
    double law[SUBSETS] = {[0x1c] = p * p};
    for (unsigned second = 0; second < SMALL; second++) {
        unsigned set = 1U << 3 | 1U << second, onward = neighbours[second] & ~set;
        double chance = (1 - p) / 5 + (neighbours[3] >> second & 1 ? p * (1 - p) / 2 : 0);
        for (unsigned third = 0; second != 3 && third < SMALL; third++) {
            double burnt = onward >> third & 1 ? p / __builtin_popcount(onward) : 0;
            if (!(set >> third & 1))
                law[set | 1U << third] += chance * (burnt + (onward ? 1 - p : 1) / 4);
        }
    }
    check_law(*state,
              (hw_sample_options){.method = "forest-fire",
                                  .nodes = 3,
                                  .burn_probability = p,
                                  .starts = from_3,
                                  .start_count = 1},
              law);
}

/* The walk moves until it leaves its first two nodes. From {3, 4} that is to 2. From 2 it reaches 4
 * first with the chance x = (1/3) (1/2 + x/2) = 1/5. */
static void a_walk_chooses_what_it_visits(void **state) {
    const double law[SUBSETS] = {[0x1c] = 0.6, [0x0d] = 0.2, [0x0e] = 0.2};
    check_law(*state,
              (hw_sample_options){.method = "rw", .nodes = 3, .starts = from_3, .start_count = 1},
              law);
}

static void each_component_takes_a_start(void **state) {
    static const char *const methods[] = {"snowball", "rw", "nbrw", "mhrw", "frame"};
    enum { PAIRS = 200 };
    uint64_t ends[2 * PAIRS];
    for (unsigned i = 0; i < 2 * PAIRS; i++)
        ends[i] = i;
    sandbox *box = *state;
    hw_dataset *dataset = build(box, ends, PAIRS, HW_CODEC_PACKED);
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        hw_selection selection =
            choose(dataset, (hw_sample_options){.method = methods[i], .nodes_percent = 100}, 1);
        assert_int_equal(selection.restarts, PAIRS - 1);
        hw_id_set_clear(box->context, &selection.chosen);
    }
    hw_dataset_free(dataset);
}

/* A hub whose row spans pages and overflows the queue. Each of its neighbours has one more. */
enum { SPOKES = 40000, WHEEL = 2 * SPOKES + 1 };

static hw_dataset *build_hub(sandbox *box, hw_codec codec) {
    uint64_t *ends = calloc(SPOKES, 4 * sizeof *ends);
    assert_non_null(ends);
    for (uint64_t i = 0; i < SPOKES; i++) {
        ends[4 * i + 1] = ends[4 * i + 2] = 1 + i;
        ends[4 * i + 3] = 1 + SPOKES + i;
    }
    hw_dataset *dataset = build(box, ends, (size_t)2 * SPOKES, codec);
    free(ends);
    return dataset;
}

static void a_hub_favours_none_of_its_neighbours(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = build_hub(box, HW_CODEC_PACKED);
    hw_sample_options options = {
        .method = "snowball", .nodes = 1 + SPOKES + SPOKES / 2, .starts = from_0, .start_count = 1};
    hw_selection selection = choose(dataset, options, 1);
    double counts[4] = {0}; /* in each half of the two levels */
    for (uint64_t node = 1; node < WHEEL; node++)
        counts[(node - 1) / (SPOKES / 2)] += hw_id_set_has(&selection.chosen, node);
    assert_near(counts[0] + counts[1], SPOKES, 0);
    assert_near(counts[2], SPOKES / 4.0, 200);
    assert_int_equal(selection.restarts, 0);
    hw_id_set_clear(box->context, &selection.chosen);

    options.fanout = 10;
    options.nodes = 1 + 10 + 10 + 1;
    selection = choose(dataset, options, 1);
    assert_int_equal(selection.restarts, 1);
    hw_id_set_clear(box->context, &selection.chosen);
    hw_dataset_free(dataset);
}

static void a_sample_lies_within_a_larger_one_on_any_machine(void **state) {
    static const char *const methods[] = {"nodes",       "edges", "snowball",
                                          "forest-fire", "rwwj",  "rw"};
    sandbox *box = *state;
    hw_dataset *packed = build_hub(box, HW_CODEC_PACKED), *zstd = build_hub(box, HW_CODEC_ZSTD);
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        hw_sample_options options = {.method = methods[i], .nodes = 3000, .chains = 5};
        assert_ok(box->context, hw_context_set_memory(box->context, 512 * HW_MIB));
        assert_ok(box->context, hw_context_set_threads(box->context, 3));
        hw_selection smaller = choose(packed, options, 9);
        assert_ok(box->context, hw_context_set_memory(box->context, 32 * HW_MIB));
        assert_ok(box->context, hw_context_set_threads(box->context, 1));
        options.nodes++;
        hw_selection larger = choose(zstd, options, 9);
        for (size_t word = 0; word < smaller.chosen.capacity; word++)
            assert_int_equal(smaller.chosen.words[word] & ~larger.chosen.words[word], 0);
        hw_id_set_clear(box->context, &smaller.chosen);
        hw_id_set_clear(box->context, &larger.chosen);
    }
    hw_dataset_free(packed);
    hw_dataset_free(zstd);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(nodes_are_uniform),
        SANDBOX_TEST(edges_are_uniform),
        SANDBOX_TEST(a_snowball_goes_level_by_level),
        SANDBOX_TEST(a_fire_burns_a_geometric_number),
        SANDBOX_TEST(a_walk_chooses_what_it_visits),
        SANDBOX_TEST(each_component_takes_a_start),
        SANDBOX_TEST(a_hub_favours_none_of_its_neighbours),
        SANDBOX_TEST(a_sample_lies_within_a_larger_one_on_any_machine)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
