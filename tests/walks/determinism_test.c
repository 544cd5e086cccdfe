/* The walks of a seed are the same whatever the threads, memory, strategy and codec, and every step
 * is an edge of the input. */
#include "base/bytes.h"
#include "base/memory.h"
#include "base/random.h"
#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>

enum { NODES = 120001, REACH = 9, HUB_STRIDE = 16 };

/* A ring with chords, and node 0 as a hub whose row spans several pages. */
static bool is_edge(uint64_t a, uint64_t b) {
    uint64_t gap = (a + NODES - b) % NODES;
    gap = hw_min(gap, NODES - gap);
    bool chord = gap % 1009 == 1 && gap / 1009 < REACH;
    return chord || (a != b && (a == 0 || b == 0) && (a + b) % HUB_STRIDE == 0);
}

static hw_dataset *build(sandbox *sandbox, hw_codec codec, const char *id_format) {
    const char *path = sandbox_path(sandbox, "%d%c", (int)codec, id_format[0]);
    hw_builder *builder;
    hw_dataset *dataset;
    hw_build_options options = {.size = sizeof options, .codec = codec, .shard_size = 2 * HW_MIB};
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, &options, &builder));
    FILE *edges = fopen(sandbox_path(sandbox, "edges"), "w");
    for (unsigned node = 0; node < NODES; node++) {
        for (unsigned k = 0; k <= REACH - (node % HUB_STRIDE != 0); k++) {
            fprintf(edges, id_format, node, '\t');
            fprintf(edges, id_format, k == REACH ? 0 : (node + k * 1009 + 1) % NODES, '\n');
        }
    }
    assert_int_equal(fclose(edges), 0);
    hw_source source = {
        .size = sizeof source, .path = sandbox_path(sandbox, "edges"), .header = HW_HEADER_NO};
    assert_ok(sandbox->context, hw_builder_read(builder, &source));
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &dataset));
    return dataset;
}

typedef struct setting {
    hw_strategy strategy;
    unsigned threads;
    size_t memory; /* left to the job */
} setting;

/* Returns the digest. */
static uint64_t walk(sandbox *sandbox, hw_dataset *dataset, hw_walk_options options, setting with) {
    hw_context *context = sandbox->context;
    options.size = sizeof options;
    hw_context_set_force(context, true);
    hw_context_set_strategy(context, with.strategy);
    assert_ok(context, hw_context_set_threads(context, with.threads));
    size_t withheld = hw_memory_left(context) - with.memory;
    assert_ok(context, hw_memory_charge(context, withheld));
    hw_result *result;
    assert_ok(context, hw_walk(dataset, &options, &result));
    hw_memory_refund(context, withheld);
    uint64_t digest = strtoull(hw_result_fact_text(result, "digest"), NULL, 16);
    hw_result_free(result);
    return digest;
}

static const setting ample = {HW_STRATEGY_RESIDENT, 1, 64 * HW_MIB};

static void digests_never_depend_on_the_settings(void **state) {
    static const hw_walk_options kinds[] = {{.method = "uniform"},
                                            {.method = "nonbacktracking"},
                                            {.method = "restart"},
                                            {.method = "node2vec", .p = 2, .q = 0.5}};
    static const setting settings[] = {{HW_STRATEGY_RESIDENT, 2, 64 * HW_MIB},
                                       {HW_STRATEGY_POINTS, 1, 2 * HW_MIB},
                                       {HW_STRATEGY_POINTS, 2, 5 * HW_MIB},
                                       {HW_STRATEGY_SWEEPS, 1, 3 * HW_MIB},
                                       {HW_STRATEGY_SWEEPS, 2, 5 * HW_MIB}};
    hw_dataset *datasets[] = {build(*state, HW_CODEC_PACKED, "%u%c"),
                              build(*state, HW_CODEC_ZSTD, "%u%c")};
    for (size_t kind = 0; kind < HW_COUNT(kinds); kind++) {
        hw_walk_options options = kinds[kind];
        options.walks = 1501;
        options.length = 7;
        uint64_t expected = walk(*state, datasets[0], options, ample), shares = 0;
        for (size_t i = 0; i < 2 * HW_COUNT(settings); i++)
            assert_int_equal(walk(*state, datasets[i % 2], options, settings[i / 2]), expected);
        for (options.parts = 3, options.part = 1; options.part <= 3; options.part++)
            shares += walk(*state, datasets[0], options, ample);
        assert_int_equal(shares, expected);
    }
    hw_dataset_free(datasets[0]);
    hw_dataset_free(datasets[1]);
}

/* Checks a file of walks whose ids are a prefix and a number, and returns their digest. */
static uint64_t check_text(const char *text, const hw_walk_options *options, size_t prefix) {
    uint64_t digest = 0;
    for (uint64_t walk = 0; walk < options->walks; walk++) {
        for (uint64_t step = 0, previous = 0; step <= options->length; step++) {
            char *end;
            uint64_t node = strtoull(text + prefix, &end, 10);
            assert_true(step == 0 ? node == walk % NODES : is_edge(previous, node));
            assert_int_equal(*end, step == options->length ? '\n' : ' ');
            uint64_t position = walk * UINT64_C(0xd1b54a32d192ed03) + step * HW_GOLDEN;
            digest += (hw_mix(hw_random_stream(1, UINT64_MAX).counter + position) | 1) * (node + 1);
            previous = node;
            text = end + 1;
        }
    }
    assert_int_equal(*text, '\0');
    return digest;
}

/* The tight settings leave no room for the graph, the ids or the paths. */
static void written_walks_follow_edges_and_match_the_digest(void **state) {
    sandbox *sandbox = *state;
    static const hw_walk_options shapes[] = {{.walks = 130000, .length = 4},
                                             {.walks = 1, .length = 600000}};
    static const setting settings[] = {{HW_STRATEGY_AUTO, 3, 64 * HW_MIB},
                                       {HW_STRATEGY_AUTO, 2, 12 * HW_MIB}};
    static const char *const id_formats[] = {"%u%c", "a-rather-long-name-%u%c"};
    for (size_t form = 0; form < 2; form++) {
        hw_dataset *dataset = build(sandbox, HW_CODEC_PACKED, id_formats[form]);
        for (size_t i = 0; i < HW_COUNT(shapes) * HW_COUNT(settings); i++) {
            hw_walk_options options = shapes[i / 2];
            uint64_t expected = walk(sandbox, dataset, options, ample);
            options.output = sandbox_path(sandbox, "walks.txt");
            assert_int_equal(walk(sandbox, dataset, options, settings[i % 2]), expected);
            char *text = read_whole_file(options.output, NULL);
            assert_int_equal(check_text(text, &options, strcspn(id_formats[form], "%")), expected);
            free(text);
        }
        hw_dataset_free(dataset);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(digests_never_depend_on_the_settings),
        SANDBOX_TEST(written_walks_follow_edges_and_match_the_digest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
