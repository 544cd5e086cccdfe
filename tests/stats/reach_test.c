/* What each method cannot reach, and the default method that follows from it, against a naive
 * labelling of generated networks in many pieces. */
#include "test_network.h"

#include "base/memory.h"
#include "base/random.h"
#include "stats/request.h"
#include "stats/warnings.h"
#include "store/reach.h"

#include <stdio.h>
#include <stdlib.h>

enum { TARGETS = 600, AUXES = 150, ALL = TARGETS + AUXES, MOST_PAIRS = 2000 };

/* Target nodes are numbered first. `pairs` and `counts` are by hw_layer, with the layers' own ids.
 */
typedef struct network {
    uint64_t pairs[3][MOST_PAIRS][2];
    size_t counts[3];
} network;

static bool has_place(uint64_t aux) {
    return aux % 3 != 0;
}

static void generate(network *made, uint64_t seed, const size_t *counts) {
    hw_random random = hw_random_stream(seed, 0);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++) {
        made->counts[layer] = counts[layer];
        for (size_t i = 0; i < counts[layer]; i++) {
            made->pairs[layer][i][0] =
                hw_random_below(&random, layer == HW_LAYER_AUX ? AUXES : TARGETS);
            made->pairs[layer][i][1] =
                hw_random_below(&random, layer == HW_LAYER_TARGET ? TARGETS : AUXES);
        }
    }
}

static hw_dataset *convert(sandbox *sandbox, const network *source, size_t number) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "network-%zu", number);
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    for (unsigned node = 0; node < TARGETS; node++) {
        char id[8];
        (void)snprintf(id, sizeof id, "%u", node);
        assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id));
        if (node < AUXES)
            assert_ok(context, has_place(node) ? hw_builder_add_place(builder, id, node / 2.0, node)
                                               : hw_builder_add_node(builder, HW_LAYER_AUX, id));
    }
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++)
        assert_ok(context, hw_builder_add_edges(builder, layer, source->pairs[layer][0],
                                                source->counts[layer]));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

/* Gives each node the least number that the pairs of the layers up to `last` lead to. */
static void label(const network *source, hw_layer last, uint64_t *labels) {
    for (uint64_t node = 0; node < ALL; node++)
        labels[node] = node;
    for (bool changed = true; changed;) {
        changed = false;
        for (hw_layer layer = HW_LAYER_TARGET; layer <= last; layer++) {
            for (size_t i = 0; i < source->counts[layer]; i++) {
                const uint64_t *pair = source->pairs[layer][i];
                uint64_t *one = &labels[pair[0] + (layer == HW_LAYER_AUX ? TARGETS : 0)];
                uint64_t *other = &labels[pair[1] + (layer == HW_LAYER_TARGET ? 0 : TARGETS)];
                changed |= *one != *other;
                *one = *other = hw_min(*one, *other);
            }
        }
    }
}

static void mark_largest(const network *source, hw_layer last, bool *reached) {
    uint64_t labels[ALL], sizes[TARGETS] = {0}, largest = 0;
    label(source, last, labels);
    for (size_t node = 0; node < TARGETS; node++)
        sizes[labels[node]]++;
    for (size_t node = 0; node < TARGETS; node++)
        largest = sizes[node] > sizes[largest] ? node : largest;
    for (size_t node = 0; node < TARGETS; node++)
        reached[node] = labels[node] == largest;
}

enum { RW, BRIDGE, RWT_RWA, RWT_VSA, VSA1, RRZI_VSA, RWWJ, KINDS };
static const char *const methods[KINDS] = {"rw",   "bridge",   "rwt-rwa", "rwt-vsa",
                                           "vsa1", "rrzi-vsa", "rwwj"};

static void mark_reached(const network *source, bool reached[KINDS][TARGETS]) {
    uint64_t labels[ALL];
    memset(reached, 0, KINDS * sizeof *reached);
    mark_largest(source, HW_LAYER_TARGET, reached[RW]);
    mark_largest(source, HW_LAYER_LINKS, reached[BRIDGE]);
    mark_largest(source, HW_LAYER_LINKS, reached[RWT_RWA]);
    label(source, HW_LAYER_TARGET, labels);
    for (size_t i = 0; i < source->counts[HW_LAYER_LINKS]; i++) {
        const uint64_t *link = source->pairs[HW_LAYER_LINKS][i];
        reached[VSA1][link[0]] = true;
        reached[RRZI_VSA][link[0]] |= has_place(link[1]);
        for (size_t node = 0; node < TARGETS; node++)
            reached[RWT_VSA][node] |= labels[node] == labels[link[0]];
    }
    memset(reached[RWWJ], true, sizeof *reached);
}

/* The warnings of reach for a method, or for the default if that is NULL. */
static hw_result *warnings_of(hw_dataset *dataset, const char *method, hw_population population,
                              hw_setting *setting) {
    hw_estimate_options options = {.method = method, .population = population};
    assert_ok(dataset->context,
              hw_request_resolve(dataset->context, dataset, &options, NULL, setting));
    hw_result *result = hw_result_new(dataset->context, NULL);
    hw_warn_of_reach(result, dataset, setting, population);
    return result;
}

/* Returns how many nodes the method misses. */
static unsigned check_warning(hw_dataset *dataset, bool reached[KINDS][TARGETS], size_t kind,
                              hw_population population) {
    unsigned nodes = 0, missed = 0;
    for (size_t node = 0; node < TARGETS; node++) {
        bool counts = population != HW_POPULATION_LINKED || reached[VSA1][node];
        nodes += counts;
        missed += counts && !reached[kind][node];
    }
    char words[80];
    (void)snprintf(words, sizeof words, "%s cannot reach %u of the %u ", methods[kind], missed,
                   nodes);
    hw_setting setting;
    hw_result *result = warnings_of(dataset, methods[kind], population, &setting);
    assert_true(missed > 0 ? warns(result, words) : !warns(result, "nodes ("));
    assert_false(warns(result, "unknown"));
    hw_result_free(result);
    return missed;
}

static void warnings_and_the_default_follow_the_naive_counts(void **state) {
    static const size_t sizes[][3] = {{200, 0, 40},    {280, 60, 150},  {400, 30, 30},
                                      {700, 90, 9},    {30, 200, 2000}, {2000, 0, 900},
                                      {2000, 50, 2000}};
    static network source;
    static bool reached[KINDS][TARGETS];
    unsigned bridges = 0;
    for (size_t i = 0; i < 2 * HW_COUNT(sizes); i++) {
        generate(&source, i, sizes[i / 2]);
        mark_reached(&source, reached);
        hw_dataset *dataset = convert(*state, &source, i);
        assert_true(dataset->shape.reach.known);
        /* Every other dataset stands for one whose manifest has no counts. */
        hw_reach_counts start = i % 2 ? (hw_reach_counts){0} : dataset->shape.reach;
        bool bridge_reaches_all = false;
        for (size_t kind = 0; kind < KINDS; kind++) {
            dataset->shape.reach = start;
            unsigned missed = check_warning(dataset, reached, kind, HW_POPULATION_ALL);
            check_warning(dataset, reached, kind, HW_POPULATION_LINKED);
            bridge_reaches_all |= kind == BRIDGE && missed == 0;
        }
        dataset->shape.reach = start;
        hw_setting setting;
        hw_result *result = warnings_of(dataset, NULL, HW_POPULATION_ALL, &setting);
        assert_string_equal(setting.method->info.name, bridge_reaches_all ? "bridge" : "rwwj");
        assert_null(hw_result_warning(result, 0));
        bridges += bridge_reaches_all;
        hw_result_free(result);
        hw_dataset_free(dataset);
    }
    assert_true(bridges >= 2 && bridges <= HW_COUNT(sizes));
}

/* Every node has an edge and a link, so the totals show nothing amiss. */
static void linked_parts_that_nothing_joins_rule_bridge_out(void **state) {
    static const uint64_t edges[] = {0, 1, 1, 2, 3, 4};
    static const uint64_t links[] = {0, 0, 1, 0, 2, 0, 3, 1, 4, 1, 4, 0};
    for (size_t link_count = 5; link_count <= 6; link_count++) {
        hw_dataset *dataset = dataset_of_pairs(*state, 5, edges, 3, links, link_count);
        hw_setting setting;
        hw_result_free(warnings_of(dataset, NULL, HW_POPULATION_ALL, &setting));
        assert_string_equal(setting.method->info.name, link_count == 5 ? "rwwj" : "bridge");
        hw_result *result = warnings_of(dataset, "bridge", HW_POPULATION_ALL, &setting);
        assert_int_equal(warns(result, "cannot reach 2 of the 5"), link_count == 5);
        hw_result_free(result);
        hw_dataset_free(dataset);
    }
}

/* The totals are raised to those of a large graph; nothing here reads a shard. */
static void a_large_dataset_is_not_scanned_and_gets_one_default(void **state) {
    static const uint64_t edges[] = {0, 1}, links[] = {0, 0};
    hw_dataset *dataset = dataset_of_pairs(*state, 2, edges, 1, links, 1);
    hw_shape *shape = &dataset->shape;
    assert_true(hw_bridge_reaches_all(shape));
    /* Whether `convert` could count so many nodes depends on its memory. */
    shape->layers[HW_LAYER_AUX].nodes = HW_REACH_ALWAYS_NODES;
    assert_false(hw_bridge_reaches_all(shape));

    shape->layers[HW_LAYER_AUX].nodes = 2;
    shape->layers[HW_LAYER_TARGET].edges = HW_REACH_QUICK_EDGES;
    shape->reach = (hw_reach_counts){0};
    hw_setting setting;
    hw_result *result = warnings_of(dataset, NULL, HW_POPULATION_ALL, &setting);
    assert_string_equal(setting.method->info.name, "rwwj");
    assert_null(hw_result_warning(result, 0));
    hw_result_free(result);
    result = warnings_of(dataset, "bridge", HW_POPULATION_ALL, &setting);
    assert_true(warns(result, "it is unknown whether"));
    assert_int_equal(atomic_load(&dataset->bytes_read), 0);
    hw_result_free(result);
    hw_dataset_free(dataset);
}

static void counting_is_left_out_where_it_does_not_fit(void **state) {
    static const uint64_t edges[] = {0, 1};
    hw_dataset *dataset = dataset_of_pairs(*state, 2, edges, 1, NULL, 0);
    hw_context *context = dataset->context;
    size_t taken = hw_memory_left(context) - 64 * HW_KIB;
    hw_reach_counts counts = {.known = true};
    assert_ok(context, hw_memory_charge(context, taken));
    assert_ok(context, hw_reach_measure(dataset, &counts));
    assert_false(counts.known);
    hw_memory_refund(context, taken);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(warnings_and_the_default_follow_the_naive_counts),
        SANDBOX_TEST(linked_parts_that_nothing_joins_rule_bridge_out),
        SANDBOX_TEST(a_large_dataset_is_not_scanned_and_gets_one_default),
        SANDBOX_TEST(counting_is_left_out_where_it_does_not_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
