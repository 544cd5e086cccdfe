/* The known graph, against scripted answers and a naive count. */
#include "frame_network.h"

/* Answers about token 7, whatever is asked, and keeps the last question. */
struct script {
    hw_crawl_question last;
    unsigned questions;
};

static hw_status follow_script(void *self, const hw_crawl_question *question,
                               hw_crawl_answer *answer) {
    static const uint64_t neighbours[] = {UINT64_MAX, 7, 3, UINT64_MAX}, links[] = {3, 3, 7};
    static const hw_answer_venue venues[] = {{1, 0, 0}, {2, 2, 4}, {2, 2, 4}, {4, 1, 2}, {5, 9, 9}};
    struct script *script = self;
    script->last = *question;
    script->questions++;
    *answer = (hw_crawl_answer){.neighbours = neighbours,
                                .neighbour_count = HW_COUNT(neighbours),
                                .links = links,
                                .link_count = HW_COUNT(links),
                                .drawn = 3,
                                .of = 11,
                                .venues = venues,
                                .venue_count = HW_COUNT(venues)};
    return HW_OK;
}

static void numbers_nodes_by_first_listing_and_pays_once(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    struct script script = {0};
    hw_answerer answerer = {.ask = follow_script, .self = &script};
    hw_crawl_request request = {
        .setting.budget = 2, .starts = (uint64_t[]){7, 7}, .start_count = 2};
    hw_known *known = NULL;
    hw_outcome outcome;
    const uint32_t *items = NULL;
    uint32_t drawn = 0;
    assert_ok(context, hw_known_new(context, &answerer, &request, HW_MIB, &known));
    const hw_known_counts *counts = hw_known_count(known);
    assert_int_equal(counts->starts, 1);
    for (int again = 0; again < 2; again++) {
        assert_ok(context, hw_known_ask(known, 0, &outcome));
        assert_true(outcome == HW_ANSWERED && counts->spent == 1 && counts->nodes == 5);
    }
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        assert_int_equal(hw_known_length(known, 0, layer), 2);
        assert_ok(context, hw_known_list(known, 0, layer, &items));
        assert_true(items[0] == 1 + 2 * layer && items[1] == 2 + 2 * layer);
        assert_int_equal(hw_known_layer(known, items[1]), layer);
    }
    assert_ok(context, hw_known_draw(known, &drawn, &outcome));
    assert_true(drawn == 3 && counts->aux_nodes == 11 && counts->spent == 2);

    hw_known_box box;
    assert_ok(context, hw_known_ask(known, 1, &outcome));
    assert_int_equal(outcome, HW_NOT_ASKED);
    assert_ok(context, hw_known_draw(known, &drawn, &outcome));
    assert_int_equal(outcome, HW_NOT_ASKED);
    assert_ok(context, hw_known_map(known, HW_WHOLE_MAP, &box, &outcome));
    assert_int_equal(outcome, HW_NOT_ASKED);
    assert_int_equal(script.questions, 2);
    hw_known_free(known);
}

static void a_venue_on_a_border_is_in_one_box(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    struct script script = {0};
    hw_answerer answerer = {.ask = follow_script, .self = &script};
    hw_crawl_request request = {.setting = {.budget = 9, .venue_limit = 5}, .region = {0, 0, 2, 4}};
    const struct {
        uint64_t number;
        double sides[4];
        uint32_t count, in_low_half;
    } boxes[] = {{1, {0, 0, 2, 4}, 3, 1},
                 {2, {0, 0, 2, 2}, 1, 1},
                 {3, {0, 2, 2, 4}, 2, 0},
                 {6, {0, 2, 1, 4}, 0, 0},
                 {7, {1, 2, 2, 4}, 2, 1}};
    hw_known *known = NULL;
    assert_ok(context, hw_known_new(context, &answerer, &request, HW_MIB, &known));
    for (size_t i = 0; i < 2 * HW_COUNT(boxes); i++) {
        hw_known_box box;
        hw_outcome outcome;
        assert_ok(context, hw_known_map(known, boxes[i / 2].number, &box, &outcome));
        assert_memory_equal(script.last.box, boxes[i / 2].sides, sizeof script.last.box);
        assert_int_equal(box.count, boxes[i / 2].count);
        assert_int_equal(box.in_low_half, boxes[i / 2].in_low_half);
        assert_int_equal(box.full, box.count > 0);
    }
    assert_int_equal(script.questions, HW_COUNT(boxes));
    hw_known_free(known);
}

static bool lists(const network *net, uint32_t from, uint32_t to) {
    const network_node *node = &net->nodes[from];
    unsigned layer = to >= net->targets;
    for (size_t i = 0; i < node->lengths[layer]; i++) {
        if (node->lists[layer][i] == to)
            return true;
    }
    return false;
}

static void assert_lists_are_kept(hw_context *context, hw_known *known, const network *net) {
    for (uint32_t node = 0; node < net->asked_count; node++) {
        const network_node *truth = &net->nodes[net->asked[node]];
        for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
            const uint32_t *items = NULL;
            uint32_t length = hw_known_length(known, node, layer), item = 0;
            assert_int_equal(length, truth->is_private ? 0 : truth->lengths[layer]);
            assert_ok(context, hw_known_list(known, node, layer, &items));
            for (uint32_t i = 0; i < length; i++) {
                assert_ok(context, hw_known_item(known, node, layer, i, &item));
                assert_int_equal(item, items[i]);
                assert_int_equal(net->asked[item], truth->lists[layer][i]);
            }
        }
    }
}

/* Asks about every node in the order of their numbers, with room for all, some or no lists. */
static void keeps_lists_and_counts_one_sided_edges(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    network *net = network_new(500, 200);
    for (unsigned i = 0; i < 12000; i++) {
        uint32_t from = network_skewed(net, 0, net->size), to = network_skewed(net, 0, net->size);
        (i % 50 ? network_join : network_list)(net, from, to);
        net->nodes[from].is_private = from % 20 == 19;
    }
    const size_t memories[] = {HW_MIB, 60 * HW_KIB, 0};
    for (size_t way = 0; way < HW_COUNT(memories); way++) {
        network_crawl crawl;
        hw_known *known = NULL;
        hw_outcome outcome;
        network_crawl_open(&crawl, context, net, (crawl_case){.queries = 1000});
        net->crawls++;
        net->asked_count = 0;
        assert_ok(context,
                  hw_known_new(context, &crawl.answerer, &crawl.request, memories[way], &known));
        const hw_known_counts *counts = hw_known_count(known);
        for (uint32_t node = 0; node < counts->nodes; node++)
            assert_ok(context, hw_known_ask(known, node, &outcome));
        assert_int_equal(counts->spent, net->size);
        assert_lists_are_kept(context, known, net);
        uint64_t pairs[3] = {0};
        for (uint32_t one = 0; one < net->size; one++) {
            for (uint32_t other = 0; other < one; other++) {
                if (!net->nodes[one].is_private && !net->nodes[other].is_private)
                    pairs[lists(net, one, other) + lists(net, other, one)]++;
            }
        }
        assert_true(pairs[1] > 100);
        assert_int_equal(counts->one_sided, pairs[1]);
        assert_int_equal(counts->two_sided, pairs[2]);
        hw_known_free(known);
        network_crawl_close(&crawl);
    }
    network_free(net);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(numbers_nodes_by_first_listing_and_pays_once),
        SANDBOX_TEST(a_venue_on_a_border_is_in_one_box),
        SANDBOX_TEST(keeps_lists_and_counts_one_sided_edges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
