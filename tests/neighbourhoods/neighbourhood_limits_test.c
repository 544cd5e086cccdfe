/* Neighbourhoods in the least memory, and on damaged pages. */
#include "base/random.h"
#include "graphs.h"
#include "store/shards.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { HUB = 1000000 };

static bool count_edges(void *user, const hw_neighbourhood_batch *batch) {
    *(uint64_t *)user += batch->edge_count;
    return true;
}

/* Runs the job in 32M, and checks it against the same in ample memory. Returns its edges. */
static uint64_t edges_in_32m(hw_dataset *dataset, hw_neighbourhood_options options) {
    hw_context *context = dataset->context;
    uint64_t edges = 0, digest, expected;
    options.callback = count_edges;
    options.user = &edges;
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    assert_ok(context, sample(dataset, options, &digest));
    options.callback = NULL;
    assert_ok(context, hw_context_set_memory(context, 512 * HW_MIB));
    assert_ok(context, sample(dataset, options, &expected));
    assert_int_equal(digest, expected);
    return edges;
}

/* The number after `flag` in the advice of a job that does not fit in 32M. */
static uint64_t advised(hw_dataset *dataset, hw_neighbourhood_options options, const char *flag) {
    hw_context *context = dataset->context;
    assert_ok(context, hw_context_set_memory(context, 32 * HW_MIB));
    assert_fails(context, sample(dataset, options, NULL), HW_ERROR_MEMORY, flag);
    return strtoull(strstr(hw_context_error(context), flag) + strlen(flag), NULL, 10);
}

static void a_hub_of_a_million_neighbours_fits_32m(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    static double weights[HUB];
    for (size_t i = 0; i < HUB; i++)
        weights[i] = 1 / (double)(i + 3);
    hw_dataset *dataset = star_graph(sandbox, "d", weights, HUB);
    assert_ok(context, hw_context_set_threads(context, 2));
    const uint64_t starts[] = {1, HUB, 0, 3};
    hw_neighbourhood_options options = {.fanouts = (const uint64_t[]){HW_FANOUT_ALL, 25},
                                        .hops = 2,
                                        .starts = starts,
                                        .start_count = 2,
                                        .batch_size = 1,
                                        .undirected = true};
    for (unsigned way = 0; way < 4; way++) {
        options.replace = way & 1;
        options.weighted = way & 2;
        hw_context_set_strategy(context, way % 3 ? HW_STRATEGY_SWEEPS : HW_STRATEGY_AUTO);
        assert_int_equal(edges_in_32m(dataset, options), 2 * 26);
    }
    /* The mean degree gives no warning of the third batch, which fits only alone. */
    options = (hw_neighbourhood_options){.fanouts = &(uint64_t){480000},
                                         .hops = 1,
                                         .starts = starts,
                                         .start_count = 4,
                                         .batch_size = 1};
    assert_int_equal(edges_in_32m(dataset, options), 480000);

    /* A fan-out that would be too large for the hub is no reason to refuse other nodes. */
    options.fanouts = &(uint64_t){HW_FANOUT_ALL};
    options.undirected = true;
    options.start_count = 2;
    assert_int_equal(edges_in_32m(dataset, options), 2);

    options.start_count = 4;
    uint64_t budget = advised(dataset, options, "--memory ");
    assert_true(budget < 64);
    assert_ok(context, hw_context_set_memory(context, budget * HW_MIB));
    assert_ok(context, sample(dataset, options, NULL));
    hw_dataset_free(dataset);
}

static void the_advice_for_a_large_fanout_works(void **state) {
    sandbox *sandbox = *state;
    static const uint64_t starts[1024];
    hw_dataset *dataset = star_graph(sandbox, "d", (const double[]){1, 2, 3}, 3);
    /* This could have 30 million edges, but only three nodes draw in its second hop. */
    hw_neighbourhood_options options = {.fanouts = (const uint64_t[]){30, 1000},
                                        .hops = 2,
                                        .starts = starts,
                                        .start_count = HW_COUNT(starts),
                                        .replace = true,
                                        .undirected = true};
    assert_int_equal(edges_in_32m(dataset, options), 1024 * 30 + 3 * 1000);
    options.fanouts = (const uint64_t[]){2000, 1};
    uint64_t budget = advised(dataset, options, "--memory ");
    options.batch_size = advised(dataset, options, "--batch-size ");
    assert_true(options.batch_size >= 256);
    assert_ok(sandbox->context, sample(dataset, options, NULL));
    options.batch_size = 0;
    assert_ok(sandbox->context, hw_context_set_memory(sandbox->context, budget * HW_MIB));
    assert_ok(sandbox->context, sample(dataset, options, NULL));
    hw_dataset_free(dataset);
}

enum { LEAVES = 3000, BATCHES = 3 };

typedef struct witness {
    bool records, forged;
    uint64_t hashes[BATCHES];
} witness;

static bool compare_batch(void *user, const hw_neighbourhood_batch *batch) {
    witness *whole = user;
    uint64_t hash = hw_checksum(batch->nodes, batch->node_count * sizeof *batch->nodes) +
                    hw_checksum(batch->neighbours, batch->edge_count * sizeof *batch->neighbours);
    for (uint64_t i = 0; i < batch->node_count; i++)
        assert_in_range(batch->nodes[i], 0, LEAVES);
    if (whole->records)
        whole->hashes[batch->number] = hash;
    assert_true(whole->forged || hash == whole->hashes[batch->number]);
    return true;
}

/* A dataset may keep the pages that it has checked, so each job opens its own. */
static hw_status sample_anew(hw_context *context, const char *path, witness *whole) {
    hw_neighbourhood_options options = {.fanouts = (const uint64_t[]){HW_FANOUT_ALL, 2},
                                        .hops = 2,
                                        .starts = (const uint64_t[]){7, 0, LEAVES},
                                        .start_count = BATCHES,
                                        .batch_size = 1,
                                        .weighted = true,
                                        .undirected = true,
                                        .callback = compare_batch,
                                        .user = whole};
    hw_dataset *dataset;
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    hw_status status = sample(dataset, options, NULL);
    hw_dataset_free(dataset);
    return status;
}

/* The job reads every page. With a mended checksum its batches may differ, but it still ends, and
 * names only nodes that exist. */
static void damage_gives_no_wrong_batch(void **state) {
    static const char *const names[] = {"target", "target" HW_SUFFIX_WEIGHTS};
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    static double weights[LEAVES];
    for (size_t i = 0; i < LEAVES; i++)
        weights[i] = (double)(i + 1);
    hw_dataset *dataset = star_graph(sandbox, "d", weights, LEAVES);
    witness whole = {.records = true};
    assert_ok(context, sample_anew(context, dataset->path, &whole));
    hw_random random = {3};
    for (unsigned change = 0; change < 120; change++) {
        const hw_section *section = hw_dataset_section(dataset, "%s", names[change % 2]);
        int file =
            openat(dataset->directory, hw_shard_name_of(section, 0).text, O_RDWR | O_CLOEXEC);
        uint64_t page = hw_random_below(&random, section->pages);
        uint8_t kept[HW_PAGE], changed[HW_PAGE];
        assert_int_equal(pread(file, kept, HW_PAGE, (off_t)(page * HW_PAGE)), HW_PAGE);
        memcpy(changed, kept, HW_PAGE);
        size_t at = change % 5 < 2 ? HW_PAGE_HEADER + hw_random_below(&random, HW_PAGE_ROOM)
                                   : HW_PAGE - 1 - hw_random_below(&random, 28);
        changed[at] ^= (uint8_t)(1 + hw_random_below(&random, 255));
        whole.records = false;
        whole.forged = change >= 24;
        if (whole.forged)
            hw_page_header_write(changed, section, page,
                                 hw_checksum(changed + HW_PAGE_HEADER, HW_PAGE - HW_PAGE_HEADER));
        assert_int_equal(pwrite(file, changed, HW_PAGE, (off_t)(page * HW_PAGE)), HW_PAGE);
        hw_context_set_strategy(context, (hw_strategy)(1 + change % 3));
        hw_status status = sample_anew(context, dataset->path, &whole);
        assert_true(status == HW_ERROR_CORRUPT || (whole.forged && status == HW_OK));
        assert_int_equal(pwrite(file, kept, HW_PAGE, (off_t)(page * HW_PAGE)), HW_PAGE);
        assert_int_equal(close(file), 0);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(a_hub_of_a_million_neighbours_fits_32m),
                                       SANDBOX_TEST(the_advice_for_a_large_fanout_works),
                                       SANDBOX_TEST(damage_gives_no_wrong_batch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
