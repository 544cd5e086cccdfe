/* Random networks survive conversion and export, and have one fingerprint, for any row order, shard
 * size, codec, budget and number of threads. HOPWALK_NETWORKS sets how many small ones are tried.
 */
#include "base/memory.h"
#include "base/random.h"
#include "convert/network.h"
#include "convert/steps.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct build_settings {
    uint64_t shuffle, shard_size;
    hw_codec codec;
    unsigned threads;
    size_t memory; /* left for the builder; 0 for plenty */
} build_settings;

typedef struct outcome {
    char fingerprint[sizeof((hw_dataset *)0)->fingerprint];
    size_t buckets; /* that the ids of the target went to */
} outcome;

static const double region[4] = {-32, -128, 48, 96};

/* Charges the budget until only `memory` is left (0 leaves it all). Returns the bytes to refund. */
static size_t leave_only(hw_context *context, size_t memory) {
    size_t withheld = memory == 0 ? 0 : hw_memory_left(context) - memory;
    assert_ok(context, hw_memory_charge(context, withheld));
    return withheld;
}

static hw_builder *fed_builder(sandbox *sandbox, const network *net, build_settings settings) {
    hw_build_options options = net->spec.options;
    options.size = sizeof options;
    options.codec = settings.codec;
    options.shard_size = settings.shard_size;
    hw_context_set_force(sandbox->context, true);
    hw_builder *builder = NULL;
    assert_ok(sandbox->context,
              hw_builder_new(sandbox->context, sandbox_path(sandbox, "net"), &options, &builder));
    network_feed(net, builder, settings.shuffle);
    return builder;
}

static outcome convert_and_check(sandbox *sandbox, const network *net, build_settings settings) {
    hw_context *context = sandbox->context;
    assert_ok(context, hw_context_set_threads(context, settings.threads));
    size_t withheld = leave_only(context, settings.memory);
    hw_builder *builder = fed_builder(sandbox, net, settings);
    outcome result = {.buckets = builder->log.id_map.spaces[HW_SPACE_TARGET].buckets.count};
    hw_status status = hw_builder_commit(builder, NULL);
    hw_builder_free(builder);
    hw_memory_refund(context, withheld);
    if (net->nodes[HW_LAYER_TARGET] == 0) {
        assert_fails(context, status, HW_ERROR_INPUT, "no target node");
        return result;
    }
    assert_ok(context, status);
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_dataset_open(context, sandbox_path(sandbox, "net"), &dataset));
    /* Too little for the larger dictionaries, which an export must then read through a cache. */
    withheld = leave_only(context, settings.codec == HW_CODEC_ZSTD ? 4 * HW_MIB : 0);
    network_check(net, sandbox, dataset);
    hw_memory_refund(context, withheld);
    memcpy(result.fingerprint, dataset->fingerprint, sizeof result.fingerprint);
    hw_dataset_free(dataset);
    return result;
}

static network_spec draw_spec(uint64_t seed) {
    hw_random random = hw_random_stream(seed, 2);
    network_spec spec = {.seed = seed};
    for (unsigned layer = 0; layer < 2; layer++) {
        spec.nodes[layer] =
            1 + hw_random_below(&random, UINT64_C(2) << hw_random_below(&random, 10));
        spec.styles[layer] = (id_style)((layer ? seed / ID_STYLES : seed) % ID_STYLES);
    }
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++) {
        if (hw_random_below(&random, 3) > 0)
            spec.records[kind] =
                hw_random_below(&random, UINT64_C(8) << hw_random_below(&random, 10));
    }
    uint64_t flags = hw_random_bits(&random);
    spec.options = (hw_build_options){
        .directed = flags & 1, .keep_unknown = flags & 2, .drop_isolated = (flags & 12) == 0};
    if ((flags & 48) == 0 && spec.records[HW_RECORD_PLACE] > 0)
        spec.options.region = region;
    return spec;
}

static void small_networks_survive(void **state) {
    const char *wanted = getenv("HOPWALK_NETWORKS");
    uint64_t networks = wanted ? strtoull(wanted, NULL, 10) : ID_STYLES * ID_STYLES;
    for (uint64_t seed = 0; seed < networks; seed++) {
        network_spec spec = draw_spec(seed);
        network *net = network_new(&spec);
        outcome plain = convert_and_check(*state, net, (build_settings){.threads = 1});
        build_settings other = {seed + 1, 4 * HW_KIB << seed % 8, (hw_codec)(seed / 2 % 2), 3,
                                10 * HW_MIB};
        assert_string_equal(convert_and_check(*state, net, other).fingerprint, plain.fingerprint);
        network_free(net);
    }
}

/* In so little memory the ids go to buckets (id_map_test.c takes that further), the sorts spill and
 * split, and the link sums take several passes. */
static void a_network_of_text_ids_spills_everywhere(void **state) {
    network_spec spec = {
        1,
        {100000, 130000},
        {IDS_TEXT, IDS_MIXED},
        .records = {20000, 20000, 150000, 40000, 200000, 30000, 3000, 90000, 20000, 20000}};
    network *net = network_new(&spec);
    outcome roomy = convert_and_check(*state, net, (build_settings){.threads = 4});
    outcome tight =
        convert_and_check(*state, net, (build_settings){5, HW_MIB, HW_CODEC_ZSTD, 2, 7 * HW_MIB});
    assert_int_equal(roomy.buckets, 0);
    assert_true(tight.buckets > 0);
    assert_string_equal(tight.fingerprint, roomy.fingerprint);
    network_free(net);
}

/* Its half a million venues, at 16 bytes a place, do not fit the memory at once. */
static void a_directed_network_with_many_places_spills(void **state) {
    network_spec spec = {
        2,
        {3000, 1500000},
        {IDS_GAPPED, IDS_DENSE},
        .records =
            {[HW_RECORD_EDGE] = 200000, [HW_RECORD_AUX_NODE] = 850000, [HW_RECORD_PLACE] = 30000},
        .options.directed = true};
    network *net = network_new(&spec);
    size_t memory = 9 * HW_MIB;
    assert_true(16 * net->nodes[HW_LAYER_AUX] > memory - HW_MIB);
    convert_and_check(*state, net, (build_settings){.threads = 2, .memory = memory});
    network_free(net);
}

static void a_commit_short_of_memory_fails_cleanly(void **state) {
    sandbox *sandbox = *state;
    network_spec spec = {4,
                         {3000, 3000},
                         {IDS_TEXT, IDS_GAPPED},
                         .records = {500, 500, 3000, 3000, 3000, 3000, 500, 3000, 3000, 500},
                         .options = {.region = region, .directed = true}};
    network *net = network_new(&spec);
    hw_status status = HW_ERROR_MEMORY;
    for (size_t memory = 1; status != HW_OK; memory += 32 * HW_KIB + memory / 4) {
        assert_true(memory < 16 * HW_MIB);
        hw_builder *builder = fed_builder(sandbox, net, (build_settings){0});
        size_t withheld = leave_only(sandbox->context, memory);
        status = hw_builder_commit(builder, NULL);
        hw_memory_refund(sandbox->context, withheld);
        hw_builder_free(builder);
        if (status != HW_OK)
            assert_fails(sandbox->context, status, HW_ERROR_MEMORY, "give --memory");
        assert_int_equal(access(sandbox_path(sandbox, "net"), F_OK) == 0, status == HW_OK);
    }
    network_free(net);
}

static void expect_numbers(const network *net, const hw_builder *builder, hw_record_kind kind,
                           hw_layer layer) {
    hw_column_cursor cursor;
    hw_column_cursor_open(&cursor, &builder->log.columns[kind][1], HW_READ_KEEP);
    assert_int_equal(hw_builder_nodes(builder, layer), net->nodes[layer]);
    for (const record *at = net->records; at < net->records + net->record_count; at++) {
        uint64_t number = 0;
        if (at->kind != kind)
            continue;
        assert_ok(builder->context, hw_column_cursor_next(&cursor, &number));
        assert_int_equal(number < net->nodes[layer] ? number : SIZE_MAX,
                         net->numbers[layer][at->b]);
    }
    hw_column_cursor_close(&cursor);
}

/* A whole commit needs more memory than would make the filters take several passes at this size. */
static void filters_work_a_window_at_a_time(void **state) {
    sandbox *sandbox = *state;
    network_spec spec = {3,
                         {400000, 400000},
                         {IDS_DENSE, IDS_GAPPED},
                         .records = {[HW_RECORD_EDGE] = 50000,
                                     [HW_RECORD_LINK] = 150000,
                                     [HW_RECORD_COPURCHASE] = 150000,
                                     [HW_RECORD_PLACE] = 150000},
                         .options = {.region = region, .drop_isolated = true}};
    network *net = network_new(&spec);
    hw_builder *builder = fed_builder(sandbox, net, (build_settings){0});
    assert_ok(sandbox->context, hw_id_map_finish(&builder->log.id_map));
    size_t withheld = leave_only(sandbox->context, 16 * builder->spill_file.extent_size);
    assert_true(hw_builder_step_memory(builder, 0) < hw_builder_nodes(builder, HW_LAYER_AUX));
    assert_ok(sandbox->context, hw_apply_filters(builder));
    assert_true(hw_builder_step_memory(builder, 0) <
                net->nodes[0] + builder->dropped[HW_DROP_ISOLATED_NODES]);
    hw_memory_refund(sandbox->context, withheld);
    expect_numbers(net, builder, HW_RECORD_COPURCHASE, HW_LAYER_TARGET);
    expect_numbers(net, builder, HW_RECORD_LINK, HW_LAYER_AUX);
    hw_builder_free(builder);
    network_free(net);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(small_networks_survive),
        SANDBOX_TEST(a_network_of_text_ids_spills_everywhere),
        SANDBOX_TEST(a_directed_network_with_many_places_spills),
        SANDBOX_TEST(a_commit_short_of_memory_fails_cleanly),
        SANDBOX_TEST(filters_work_a_window_at_a_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
