/* Whole batches: their structure against plain matrices, their sameness however they are made, the
 * text output, and the errors. */
#include "base/common.h"
#include "base/random.h"
#include "graphs.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { TARGETS = 120, NODES = 150, NO_EDGE = -1 };

/* By the numbers that a batch gives to the nodes of both layers. */
typedef struct network {
    int weights[NODES][NODES];
    hw_neighbourhood_options options;
    const char *layers; /* of the cycle: 't' or 'a' for each */
    uint64_t batches, times_started[TARGETS], moved_starts;
    pthread_t caller;
} network;

static void add_edge(sandbox *sandbox, hw_builder *builder, network *net, uint64_t from,
                     uint64_t to, int weight) {
    hw_layer layer = to < TARGETS     ? HW_LAYER_TARGET
                     : from < TARGETS ? HW_LAYER_LINKS
                                      : HW_LAYER_AUX;
    if (from == to || net->weights[from][to] != NO_EDGE || net->weights[to][from] != NO_EDGE)
        return;
    net->weights[from][to] = weight;
    net->weights[to][from] = layer == HW_LAYER_TARGET ? NO_EDGE : weight;
    assert_ok(sandbox->context,
              hw_builder_add_weighted_edges(builder, layer,
                                            (const uint64_t[]){from % TARGETS, to % TARGETS},
                                            &(double){weight}, 1));
}

/* Directed and weighted, with dead ends. Every node has a link, so ids are node numbers. */
static hw_dataset *build_network(sandbox *sandbox, network *net) {
    hw_builder *builder = begin_graph(sandbox, "d", true, HW_CODEC_PACKED);
    hw_random random = {1};
    memset(net->weights, NO_EDGE, sizeof net->weights);
    for (uint64_t node = 0; node < TARGETS; node++)
        add_edge(sandbox, builder, net, node, TARGETS + node % (NODES - TARGETS), 1);
    for (unsigned i = 0; i < 900; i++) {
        uint64_t from = hw_random_below(&random, NODES), to = hw_random_below(&random, NODES);
        if (from % 7 != 0 && (from < TARGETS || to >= TARGETS))
            add_edge(sandbox, builder, net, from, to, (int)(i % 4));
    }
    return end_graph(sandbox, "d", builder);
}

static bool may_draw(const network *net, size_t hop, int64_t from, int64_t to) {
    int weight = net->weights[from][to];
    if (weight == NO_EDGE && net->options.undirected)
        weight = net->weights[to][from];
    return (to >= TARGETS) == (net->layers[(hop + 1) % strlen(net->layers)] == 'a') &&
           weight >= (net->options.weighted ? 1 : 0);
}

/* Follows the definition, taking each random choice from the batch once it is seen to be allowed.
 */
static bool check_batch(void *user, const hw_neighbourhood_batch *batch) {
    network *net = user;
    const hw_neighbourhood_options *options = &net->options;
    uint64_t first = batch->number * options->batch_size, begin = 0, edge = 0;
    uint64_t count = hw_min(options->batch_size, options->start_count - first);
    int64_t positions[NODES];
    memset(positions, -1, sizeof positions);
    assert_true(pthread_equal(pthread_self(), net->caller));
    assert_int_equal(batch->number, net->batches++);
    assert_int_equal(batch->hops, options->hops);
    assert_int_equal(batch->nodes_per_hop[0], count);
    for (uint64_t i = count; i-- > 0;) {
        positions[batch->nodes[i]] = (int64_t)i;
        net->times_started[batch->nodes[i]]++;
        net->moved_starts +=
            (uint64_t)batch->nodes[i] != (options->starts ? options->starts[first + i] : first + i);
    }
    for (size_t hop = 0; hop < options->hops; hop++) {
        uint64_t end = count, first_edge = edge, fanout = options->fanouts[hop];
        bool repeats = options->replace && fanout != HW_FANOUT_ALL;
        for (; begin < end; begin++) {
            uint64_t degree = 0;
            bool drawn[NODES] = {0};
            for (int64_t to = 0; to < NODES; to++)
                degree += may_draw(net, hop, batch->nodes[begin], to);
            for (uint64_t left = repeats && degree ? fanout : hw_min(fanout, degree); left-- > 0;) {
                assert_true(edge < batch->edge_count);
                int64_t to = batch->nodes[batch->neighbours[edge]];
                assert_true(may_draw(net, hop, batch->nodes[begin], to) && (repeats || !drawn[to]));
                drawn[to] = true;
                positions[to] = positions[to] < 0 ? (int64_t)count++ : positions[to];
                assert_int_equal(batch->neighbours[edge], positions[to]);
                assert_int_equal(batch->drawn_by[edge++], begin);
            }
        }
        assert_int_equal(batch->nodes_per_hop[hop + 1], count - end);
        assert_int_equal(batch->edges_per_hop[hop], edge - first_edge);
    }
    assert_int_equal(batch->node_count, count);
    assert_int_equal(batch->edge_count, edge);
    return true;
}

static void batches_follow_the_definition(void **state) {
    static const uint64_t fanouts[][4] = {{3, 2, 1, 2}, {HW_FANOUT_ALL, 40, HW_FANOUT_ALL, 1}};
    static const uint64_t repeated[] = {5, 7, 5, 5, 119, 0, 7, 33, 1};
    static const char *const metapaths[][2] = {
        {NULL, "t"}, {"target,aux", "ta"}, {"target,target,aux,aux", "ttaa"}};
    sandbox *sandbox = *state;
    static network net;
    hw_dataset *dataset = build_network(sandbox, &net);
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 2));
    for (unsigned way = 0; way < 32 * HW_COUNT(metapaths); way++) {
        net.options = (hw_neighbourhood_options){.fanouts = fanouts[way & 1],
                                                 .hops = 4,
                                                 .starts = way & 2 ? repeated : NULL,
                                                 .start_count = way & 2 ? 9 : TARGETS,
                                                 .batch_size = way & 2 ? 4 : 25,
                                                 .shuffle = way % 4 == 0,
                                                 .replace = way & 4,
                                                 .weighted = way & 8,
                                                 .undirected = way & 16,
                                                 .metapath = metapaths[way / 32][0],
                                                 .callback = check_batch,
                                                 .user = &net};
        net.layers = metapaths[way / 32][1];
        net.caller = pthread_self();
        net.batches = net.moved_starts = 0;
        memset(net.times_started, 0, sizeof net.times_started);
        hw_context_set_strategy(sandbox->context, (hw_strategy)(1 + way % 3));
        assert_ok(sandbox->context, sample(dataset, net.options, NULL));
        assert_int_equal(net.batches, way & 2 ? 3 : 5);
        assert_true(net.options.shuffle ? net.moved_starts > 100 : net.moved_starts == 0);
        for (size_t node = 0; node < TARGETS && !net.options.starts; node++)
            assert_int_equal(net.times_started[node], 1);
    }
    hw_dataset_free(dataset);
}

/* Its hubs' rows span pages, and in 64M its edges make two chunks of a sweep. */
static hw_dataset *build_skewed(sandbox *sandbox, const char *name, hw_codec codec) {
    enum { COUNT = 400000, RANGE = 70000 };
    static uint64_t ends[2 * COUNT];
    static double weights[COUNT];
    hw_random random = {2};
    for (size_t i = 0; i < COUNT; i++) {
        ends[2 * i] = i % RANGE;
        ends[2 * i + 1] = i % 8 ? hw_random_below(&random, RANGE) : 10000 * (i / 8 % 7);
        weights[i] = (double)((ends[2 * i] + ends[2 * i + 1]) % 5);
    }
    hw_builder *builder = begin_graph(sandbox, name, false, codec);
    assert_ok(sandbox->context,
              hw_builder_add_weighted_edges(builder, HW_LAYER_TARGET, ends, weights, COUNT));
    return end_graph(sandbox, name, builder);
}

static void batches_are_the_same_however_made(void **state) {
    static const uint64_t fanouts[][3] = {{4, 40, 2}, {2, HW_FANOUT_ALL, 1}};
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_dataset *datasets[] = {build_skewed(sandbox, "packed", HW_CODEC_PACKED),
                              build_skewed(sandbox, "zstd", HW_CODEC_ZSTD)};
    uint64_t starts[90], expected, digest, other;
    for (size_t i = 0; i < HW_COUNT(starts); i++)
        starts[i] = i * 701;
    for (unsigned kind = 0; kind < 4; kind++) {
        hw_neighbourhood_options options = {.fanouts = fanouts[kind % 3 == 0],
                                            .hops = 3,
                                            .starts = starts,
                                            .start_count = HW_COUNT(starts),
                                            .batch_size = 20,
                                            .shuffle = true,
                                            .replace = kind & 1,
                                            .weighted = kind & 2};
        assert_ok(context, sample(datasets[0], options, &expected));
        for (unsigned way = 0; way < 8; way++) {
            hw_context_set_strategy(context, (hw_strategy)(way % 4));
            assert_ok(context, hw_context_set_threads(context, 1 + (way + 1) % 3));
            assert_ok(context, hw_context_set_memory(context, (way < 4 ? 32 : 64) * HW_MIB));
            assert_ok(context, sample(datasets[(way + kind) % 2], options, &digest));
            assert_int_equal(digest, expected);
        }
        options.parts = kind == 0 ? 7 : 2; /* some of the 7 are empty */
        for (digest = 0, options.part = 1; options.part <= options.parts; options.part++) {
            assert_ok(context, sample(datasets[0], options, &other));
            digest += other;
        }
        assert_int_equal(digest, expected);
        options.parts = 0;
        hw_context_set_seed(context, 100 + kind);
        assert_ok(context, sample(datasets[0], options, &other));
        assert_int_not_equal(other, expected);
    }
    hw_dataset_free(datasets[0]);
    hw_dataset_free(datasets[1]);
}

static void text_has_a_line_for_each_edge(void **state) {
    sandbox *sandbox = *state;
    hw_builder *builder = begin_graph(sandbox, "d", true, HW_CODEC_PACKED);
    assert_ok(sandbox->context, hw_builder_add_edge(builder, HW_LAYER_TARGET, "a b", "c"));
    assert_ok(sandbox->context, hw_builder_add_edge(builder, HW_LAYER_TARGET, "c", "d"));
    assert_ok(sandbox->context, hw_builder_add_edge(builder, HW_LAYER_LINKS, "c", "x"));
    hw_dataset *dataset = end_graph(sandbox, "d", builder);
    static const char *const cases[][2] = {{NULL, "0\t1\tc\td\n1\t1\ta b\tc\n1\t2\tc\td\n"},
                                           {"target,aux", "0\t1\tt:c\ta:x\n0\t2\ta:x\tt:c\n"}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_neighbourhood_options options = {.fanouts = (const uint64_t[]){2, 2},
                                            .hops = 2,
                                            .starts_file =
                                                sandbox_write_text(sandbox, "starts", "c\na b\n"),
                                            .batch_size = 1,
                                            .metapath = cases[i][0],
                                            .output = sandbox_path(sandbox, "out%zu", i)};
        assert_ok(sandbox->context, sample(dataset, options, NULL));
        char *text = read_whole_file(options.output, NULL);
        assert_string_equal(text, cases[i][1]);
        free(text);
    }
    hw_dataset_free(dataset);
}

static bool refuse_third(void *user, const hw_neighbourhood_batch *batch) {
    ++*(unsigned *)user;
    return batch->number < 2;
}

static bool cancel_at_third(void *user, const hw_neighbourhood_batch *batch) {
    assert_true(batch->number <= 2);
    if (batch->number == 2)
        hw_context_cancel(user);
    return true;
}

static void a_job_can_be_cancelled(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    static network net;
    hw_dataset *dataset = build_network(sandbox, &net);
    for (unsigned way = 0; way < 6; way++) {
        unsigned calls = 0;
        hw_neighbourhood_options options = {.fanouts = (const uint64_t[]){2, 2},
                                            .hops = 2,
                                            .batch_size = 1,
                                            .callback = refuse_third,
                                            .user = &calls};
        hw_context_set_strategy(context, (hw_strategy)(1 + way % 3));
        assert_ok(context, hw_context_set_threads(context, way < 3 ? 1 : 3));
        assert_fails(context, sample(dataset, options, NULL), HW_ERROR_CANCELLED, "callback");
        assert_int_equal(calls, 3);
        options.callback = cancel_at_third;
        options.user = context;
        assert_fails(context, sample(dataset, options, NULL), HW_ERROR_CANCELLED, "");
        hw_context_reset_cancel(context);
    }
    hw_dataset_free(dataset);
}

static void bad_options_are_refused(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset = star_graph(sandbox, "d", (const double[]){1, 2}, 2);
    const uint64_t some[] = {1, 0, 3};
    const char *empty = sandbox_write_text(sandbox, "empty", "");
    const char *unknown = sandbox_write_text(sandbox, "unknown", "1\n9\n");
    const struct {
        hw_neighbourhood_options options;
        hw_status status;
        const char *words;
    } cases[] = {
        {{.fanouts = some}, HW_ERROR_USAGE, "a fan-out for each hop"},
        {{.hops = 1}, HW_ERROR_USAGE, "a fan-out for each hop"},
        {{.fanouts = some, .hops = 65}, HW_ERROR_USAGE, "64 hops"},
        {{.fanouts = some, .hops = 2}, HW_ERROR_USAGE, "hop 2 is 0"},
        {{.fanouts = some, .hops = 1, .starts = some}, HW_ERROR_USAGE, "is empty"},
        {{.fanouts = some, .hops = 1, .starts = some, .start_count = 3},
         HW_ERROR_USAGE,
         "no node number 3"},
        {{.fanouts = some, .hops = 1, .starts_file = empty}, HW_ERROR_INPUT, "empty"},
        {{.fanouts = some, .hops = 1, .starts_file = unknown}, HW_ERROR_NOT_FOUND, "\"9\""},
        {{.fanouts = some, .hops = 1, .part = 3, .parts = 2}, HW_ERROR_USAGE, "part 3 of 2"},
        {{.fanouts = some, .hops = 1, .metapath = "target,aux"}, HW_ERROR_UNSUPPORTED, "no links"},
        {{.fanouts = &(uint64_t){UINT64_MAX - 1}, .hops = 1, .replace = true},
         HW_ERROR_MEMORY,
         "give smaller fan-outs"}};
    for (size_t i = 0; i < HW_COUNT(cases); i++)
        assert_fails(sandbox->context, sample(dataset, cases[i].options, NULL), cases[i].status,
                     cases[i].words);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(batches_follow_the_definition),
                                       SANDBOX_TEST(batches_are_the_same_however_made),
                                       SANDBOX_TEST(text_has_a_line_for_each_edge),
                                       SANDBOX_TEST(a_job_can_be_cancelled),
                                       SANDBOX_TEST(bad_options_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
