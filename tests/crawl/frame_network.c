/* The generated network of the frame walk's tests. */
#include "frame_network.h"

#include "base/memory.h"
#include "crawl/known/estimates.h"

#include <math.h>
#include <stdlib.h>

network *network_new(uint32_t targets, uint32_t aux_nodes) {
    network *net = malloc(sizeof *net);
    assert_non_null(net);
    *net = (network){.nodes = calloc(targets + aux_nodes, sizeof *net->nodes),
                     .asked = calloc(targets + aux_nodes, sizeof *net->asked),
                     .targets = targets,
                     .size = targets + aux_nodes,
                     .random = hw_random_stream(targets, aux_nodes)};
    assert_true(net->nodes && net->asked);
    /* Crowded into one corner, so that zooms differ in depth and in chance. */
    for (uint32_t node = targets; node < net->size; node++) {
        for (unsigned axis = 0; axis < 2; axis++) {
            double unit = hw_random_unit(&net->random);
            net->nodes[node].place[axis] = unit * unit;
        }
    }
    return net;
}

void network_free(network *net) {
    for (uint32_t node = 0; node < net->size; node++) {
        free(net->nodes[node].lists[HW_LAYER_TARGET]);
        free(net->nodes[node].lists[HW_LAYER_AUX]);
    }
    free(net->nodes);
    free(net->asked);
    free(net);
}

void network_list(network *net, uint32_t from, uint32_t to) {
    uint64_t **list = &net->nodes[from].lists[to >= net->targets];
    size_t *length = &net->nodes[from].lengths[to >= net->targets];
    bool known = from == to;
    for (size_t i = 0; i < *length && !known; i++)
        known = (*list)[i] == to;
    if (known)
        return;
    if ((*length & (*length - 1)) == 0) {
        uint64_t *longer = realloc(*list, (2 * *length + 1) * sizeof *longer);
        assert_non_null(longer);
        *list = longer;
    }
    (*list)[(*length)++] = to;
}

void network_join(network *net, uint32_t one, uint32_t other) {
    network_list(net, one, other);
    network_list(net, other, one);
}

uint32_t network_skewed(network *net, uint32_t first, uint32_t count) {
    double unit = hw_random_unit(&net->random);
    return first + (uint32_t)(unit * unit * count);
}

void network_reach(const network *net, const crawl_case *request, bool *reached) {
    uint32_t *queue = calloc(net->size, sizeof *queue), queued = 0;
    assert_non_null(queue);
    for (uint32_t node = 0; node < net->size; node++) {
        reached[node] = node == 0 || (node >= net->targets && (request->draws || request->map));
        if (reached[node])
            queue[queued++] = node;
    }
    for (uint32_t at = 0; at < queued; at++) {
        const network_node *node = &net->nodes[queue[at]];
        bool links_only = request->map && request->linked_only && queue[at] < net->targets;
        for (unsigned layer = links_only; layer < 2 && !node->is_private; layer++) {
            for (size_t i = 0; i < node->lengths[layer]; i++) {
                if (!reached[node->lists[layer][i]])
                    queue[queued++] = (uint32_t)node->lists[layer][i];
                reached[node->lists[layer][i]] = true;
            }
        }
    }
    free(queue);
}

void network_truth(const network *net, const crawl_case *request, double truth[STATISTICS]) {
    bool *reached = calloc(net->size, sizeof *reached);
    assert_non_null(reached);
    network_reach(net, request, reached);
    double nodes = 0, degrees = 0, upper = 0;
    for (uint32_t index = 0; index < net->targets; index++) {
        const network_node *node = &net->nodes[index];
        if (!reached[index] || node->is_private ||
            (request->linked_only && node->lengths[HW_LAYER_AUX] == 0))
            continue;
        nodes++;
        degrees += (double)node->lengths[HW_LAYER_TARGET];
        upper += index >= net->targets / 2;
    }
    truth[MEAN_DEGREE] = degrees / nodes;
    truth[UPPER_HALF] = upper / nodes;
    truth[NODES] = nodes;
    truth[EDGES] = degrees / 2;
    free(reached);
}

static void answer_node(network *net, uint64_t token, hw_crawl_answer *answer) {
    network_node *node = &net->nodes[token];
    unsigned own = token >= net->targets;
    assert_true(node->asked_in != net->crawls);
    node->asked_in = net->crawls;
    net->asked[net->asked_count++] = (uint32_t)token;
    net->attribute = (hw_answer_attribute){"upper", token >= net->targets / 2 ? "1" : "0"};
    *answer = (hw_crawl_answer){.neighbours = node->lists[own],
                                .neighbour_count = node->lengths[own],
                                .links = node->lists[!own],
                                .link_count = node->lengths[!own],
                                .attributes = &net->attribute,
                                .attribute_count = 1};
    if (node->is_private)
        *answer = (hw_crawl_answer){.unavailable = true};
}

/* A full answer has the first venues, as if the source ranked them. */
static void answer_map(network *net, const double box[4], hw_crawl_answer *answer) {
    answer->venues = net->venues;
    for (uint32_t token = net->targets; token < net->size; token++) {
        const double *at = net->nodes[token].place;
        if (at[0] >= box[0] && at[1] >= box[1] && at[0] <= box[2] && at[1] <= box[3])
            net->venues[answer->venue_count++] = (hw_answer_venue){token, at[0], at[1]};
        if (answer->venue_count == HW_COUNT(net->venues))
            break;
    }
}

static hw_status ask(void *self, const hw_crawl_question *question, hw_crawl_answer *answer) {
    network *net = self;
    if (question->kind == HW_ASK_MAP) {
        answer_map(net, question->box, answer);
    } else if (question->kind == HW_ASK_DRAW) {
        answer->of = net->size - net->targets;
        answer->unavailable = answer->of == 0;
        answer->drawn = net->targets + question->random % hw_max(answer->of, 1);
    } else {
        answer_node(net, question->token, answer);
    }
    return HW_OK;
}

void network_crawl_open(network_crawl *crawl, hw_context *context, network *net,
                        crawl_case request) {
    static const uint64_t start = 0;
    hw_estimate_options asked = {
        .statistic = request.statistic ? request.statistic : "mean-degree,attr:upper,nodes,edges",
        .method = request.method,
        .queries = request.queries,
        .chains = request.chains,
        .within = request.within,
        .can_draw = request.draws,
        .can_map = request.map,
        .venue_limit = HW_COUNT(net->venues),
        .population = request.linked_only ? HW_POPULATION_LINKED : HW_POPULATION_ALL};
    net->crawls++;
    net->asked_count = 0;
    *crawl = (network_crawl){.request = {.statistics = &crawl->statistics,
                                         .starts = &start,
                                         .start_count = 1,
                                         .run = request.run,
                                         .more = request.more,
                                         .more_count = request.more != NULL,
                                         .region = {0, 0, 1, 1}},
                             .answerer = {.ask = ask, .self = net}};
    assert_ok(context, hw_statistics_open(&crawl->statistics, context, NULL, &asked));
    assert_ok(context, hw_request_resolve(context, NULL, &asked, &crawl->statistics,
                                          &crawl->request.setting));
    hw_outcome outcome;
    assert_ok(context, hw_known_new(context, &crawl->answerer, &crawl->request,
                                    hw_memory_left(context) / 4, &crawl->known));
    assert_ok(context, hw_crawl_sums_new(context, crawl->known, &crawl->request, &crawl->sums));
    assert_ok(context, hw_known_ask(crawl->known, 0, &outcome));
}

void network_crawl_close(network_crawl *crawl) {
    hw_crawl_sums_free(crawl->sums);
    hw_known_free(crawl->known);
    hw_statistics_close(&crawl->statistics);
}

walk_outcome network_walk(hw_context *context, network *net, crawl_case request) {
    network_crawl crawl;
    walk_outcome outcome = {0};
    network_crawl_open(&crawl, context, net, request);
    assert_ok(context,
              hw_frame_walk(context, crawl.known, crawl.sums, &crawl.request, &outcome.summary));
    assert_true(outcome.summary.questions <= request.queries + (request.more ? *request.more : 0));
    for (size_t i = 0; i < (request.statistic ? 1 : STATISTICS); i++) {
        hw_crawl_estimates estimates;
        assert_ok(context, hw_crawl_estimate_statistic(crawl.sums, i, &estimates));
        assert_int_equal(estimates.count, 1);
        outcome.value[i] = estimates.rows->value;
        outcome.low[i] = estimates.rows->low;
        outcome.high[i] = estimates.rows->high;
        hw_free(context, estimates.rows);
    }
    network_crawl_close(&crawl);
    return outcome;
}
