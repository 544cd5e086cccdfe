/* Weighted walks on a damaged dataset fail, or are the walks of the whole one. If the damage comes
 * with a mended checksum they may differ, but they still end, and name only nodes that exist. */
#include "base/random.h"
#include "store/page.h"
#include "store/shards.h"
#include "support/support.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NODES = 11, AUX_NODES = 5, WAYS = 4 };

/* The second and third make linear draws, which read the neighbours and the weights. */
static const hw_walk_options uses[] = {
    {.method = "restart"},
    {.method = "nonbacktracking"},
    {.method = "node2vec", .p = 1000, .q = 0.01},
    {.metapath = "target,target,aux"},
};

static hw_dataset *build(sandbox *sandbox, const char *path) {
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, path, NULL, &builder));
    for (uint64_t node = 0; node < NODES; node++) {
        const uint64_t ends[] = {node, (node + 1) % NODES, node, (node + 2) % NODES};
        const uint64_t links[] = {node, node % AUX_NODES, node, (node + 1) % AUX_NODES};
        const double weights[] = {node % 2 ? 1e9 : 1.0 / 3, (double)(node % 3)};
        assert_ok(sandbox->context,
                  hw_builder_add_weighted_edges(builder, HW_LAYER_TARGET, ends, weights, 2));
        assert_ok(sandbox->context,
                  hw_builder_add_weighted_edges(builder, HW_LAYER_LINKS, links, weights, 2));
    }
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context, hw_dataset_open(sandbox->context, path, &dataset));
    return dataset;
}

static bool note_walk(void *user, uint64_t walk, uint64_t first, const uint64_t *nodes,
                      size_t count) {
    for (size_t i = 0; i < count; i++)
        assert_true(nodes[i] < NODES + AUX_NODES);
    *(uint64_t *)user += hw_checksum(nodes, count * sizeof *nodes) * (walk + first + 1);
    return true;
}

/* `way` is one of three strategies, or else pre-drawn steps. */
static hw_status walk(hw_dataset *dataset, size_t use, unsigned way, uint64_t *answer) {
    hw_walk_options options = uses[use];
    options.size = sizeof options;
    options.length = 4;
    options.weighted = true;
    options.presample = way == HW_STRATEGY_AUTO;
    options.callback = note_walk;
    options.user = answer;
    *answer = 0;
    hw_context_set_strategy(dataset->context, (hw_strategy)way);
    return hw_walk(dataset, &options, NULL);
}

/* Changes the section's one page in several ways, and counts the walks that then fail. */
static unsigned harm(hw_dataset *dataset, const hw_section *section, bool forges) {
    int file = openat(dataset->directory, hw_shard_name_of(section, 0).text, O_RDWR | O_CLOEXEC);
    uint8_t whole[HW_PAGE], changed[HW_PAGE];
    assert_int_equal(pread(file, whole, HW_PAGE, 0), HW_PAGE);
    hw_random random = {hw_checksum(section->name, strlen(section->name))};
    unsigned failures = 0;
    for (unsigned change = 0; change < WAYS * HW_COUNT(uses); change++) {
        size_t use = change % HW_COUNT(uses);
        unsigned way = (unsigned)(change / HW_COUNT(uses));
        uint64_t expected, answer;
        assert_ok(dataset->context, walk(dataset, use, way, &expected));
        memcpy(changed, whole, HW_PAGE);
        for (unsigned i = 0; i < 8; i++) {
            size_t at = change % 5 == 4
                            ? HW_PAGE_TRAILER - 1 - hw_random_below(&random, 2 * section->rows)
                            : HW_PAGE_HEADER +
                                  hw_random_below(&random, section->items * section->width / 8);
            changed[at] ^= (uint8_t)(1U << hw_random_below(&random, 8));
        }
        if (forges)
            hw_page_header_write(changed, section, 0,
                                 hw_checksum(changed + HW_PAGE_HEADER, HW_PAGE - HW_PAGE_HEADER));
        assert_int_equal(pwrite(file, changed, HW_PAGE, 0), HW_PAGE);
        hw_status status = walk(dataset, use, way, &answer);
        assert_true(status == HW_OK ? forges || answer == expected : status == HW_ERROR_CORRUPT);
        failures += status != HW_OK;
        assert_int_equal(pwrite(file, whole, HW_PAGE, 0), HW_PAGE);
    }
    assert_int_equal(close(file), 0);
    return failures;
}

static void damage_gives_no_wrong_walk(void **state) {
    static const char *const names[] = {"target-alias", "target-links-alias", "aux-links-alias",
                                        "target", ("target" HW_SUFFIX_WEIGHTS)};
    sandbox *sandbox = *state;
    hw_dataset *dataset = build(sandbox, sandbox_path(sandbox, "d"));
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 1));
    for (size_t i = 0; i < HW_COUNT(names); i++) {
        const hw_section *section = hw_dataset_section(dataset, "%s", names[i]);
        assert_true(harm(dataset, section, false) >= 4);
        (void)harm(dataset, section, true);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(damage_gives_no_wrong_walk)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
