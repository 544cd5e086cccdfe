/* The known graph: numbers the nodes that answers list, keeps the answers, and counts questions. */
#include "crawl/known/known.h"

#include "base/hash_index.h"
#include "base/memory.h"
#include "base/random.h"
#include "crawl/known/list_store.h"
#include "crawl/known/rectangle.h"
#include "store/dataset.h"

#include <assert.h>
#include <math.h>

/* Keeps the random numbers of draws apart from those of a method. */
#define DRAW_STREAMS UINT64_C(0x6472617773)

/* How many tokens of a list are looked up ahead, so that their cache misses overlap. */
#define LOOK_AHEAD ((size_t)8)

struct node {
    uint64_t token;
    uint32_t layer : 1;
    uint32_t answer : 31; /* its index among the answers, plus 1; 0 if it was not asked about */
    uint32_t listed_in;   /* the mark of the last list that had it, which shows repeats */
    /* The answered nodes that listed it before it was asked about, and the sum of their hashes. */
    uint32_t listers, lister_hashes;
};

struct node_answer {
    hw_stored_list list; /* the target nodes, then the auxiliary ones */
    uint32_t lengths[2];
    uint32_t node;
    bool unavailable, cut;
};

struct box_answer {
    uint64_t number;
    hw_stored_list list;
    uint32_t count, in_low_half;
    bool full;
};

struct hw_known {
    hw_context *context;
    const hw_answerer *answerer;
    const hw_crawl_request *request;
    hw_answer_observer observer;
    void *observer_self;
    hw_known_counts counts;
    hw_block_array nodes, answers, boxes;
    hw_hash_index node_index, box_index;
    hw_list_store lists;
    uint32_t *listed; /* the nodes of the answer at hand */
    size_t listed_count, listed_room;
    uint32_t
        mark; /* of the list at hand: twice the number of its question, and 1 more for followers */
};

static struct node *node_at(const hw_known *known, uint32_t node) {
    assert(node < known->counts.nodes);
    return hw_block_array_at(&known->nodes, node, sizeof(struct node));
}

static struct node_answer *answer_at(const hw_known *known, uint32_t index) {
    return hw_block_array_at(&known->answers, index, sizeof(struct node_answer));
}

/* Returns NULL for a node that was not asked about. */
static const struct node_answer *answer_of(const hw_known *known, uint32_t node) {
    uint32_t answer = node_at(known, node)->answer;
    return answer ? answer_at(known, answer - 1) : NULL;
}

static uint32_t hash_of(hw_layer layer, uint64_t token) {
    return (uint32_t)hw_mix(token + layer * HW_GOLDEN);
}

/* Prefetches the slot of a token far ahead in a list, and the node of one nearer. */
static void look_ahead(const hw_known *known, hw_layer layer, const uint64_t *tokens) {
    size_t probes = 0;
    uint32_t node = 0;
    hw_hash_index_prefetch(&known->node_index, hash_of(layer, tokens[2 * LOOK_AHEAD]));
    if (hw_hash_index_next(&known->node_index, hash_of(layer, tokens[LOOK_AHEAD]), &probes, &node))
        __builtin_prefetch(node_at(known, node));
}

static bool keeps_lists(const hw_known *known) {
    return !known->request->read_item;
}

/* Sets `*node` to the number of the node with that token, which is the next one if it is new. */
static hw_status number_of(hw_known *known, hw_layer layer, uint64_t token, uint32_t *node) {
    uint32_t hash = hash_of(layer, token);
    for (size_t probes = 0; hw_hash_index_next(&known->node_index, hash, &probes, node);) {
        if (node_at(known, *node)->token == token && node_at(known, *node)->layer == layer)
            return HW_OK;
    }
    *node = known->counts.nodes;
    if (*node == INT32_MAX)
        return hw_fail(known->context, HW_ERROR_UNSUPPORTED,
                       "a crawl can hold at most %d ids; lower --queries", INT32_MAX);
    struct node *added = hw_block_array_add(known->context, &known->nodes, sizeof *added);
    if (!added)
        return hw_failure(known->context);
    *added = (struct node){.token = token, .layer = layer == HW_LAYER_AUX};
    known->counts.nodes++;
    return hw_hash_index_add(known->context, &known->node_index, hash, *node);
}

hw_status hw_known_new(hw_context *context, const hw_answerer *answerer,
                       const hw_crawl_request *request, size_t list_memory, hw_known **known) {
    hw_known *self = *known = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    *self = (hw_known){.context = context,
                       .answerer = answerer,
                       .request = request,
                       .counts.budget = request->setting.budget};
    hw_list_store_init(&self->lists, context, list_memory);
    for (size_t i = 0; i < request->start_count; i++) {
        uint32_t node = 0;
        HW_TRY(number_of(self, HW_LAYER_TARGET, request->starts[i], &node));
    }
    self->counts.starts = self->counts.nodes;
    return HW_OK;
}

void hw_known_free(hw_known *known) {
    if (!known)
        return;
    hw_context *context = known->context;
    hw_block_array_free(context, &known->nodes);
    hw_block_array_free(context, &known->answers);
    hw_block_array_free(context, &known->boxes);
    hw_hash_index_free(context, &known->node_index);
    hw_hash_index_free(context, &known->box_index);
    hw_list_store_close(&known->lists);
    hw_free(context, known->listed);
    hw_free(context, known);
}

void hw_known_observe(hw_known *known, hw_answer_observer observer, void *self) {
    known->observer = observer;
    known->observer_self = self;
}

void hw_known_extend(hw_known *known, uint64_t more) {
    known->counts.budget += more;
    known->counts.spent -= known->counts.unspent;
    known->counts.unspent = 0;
}

const hw_known_counts *hw_known_count(const hw_known *known) {
    return &known->counts;
}

hw_layer hw_known_layer(const hw_known *known, uint32_t node) {
    return node_at(known, node)->layer;
}

uint64_t hw_known_token(const hw_known *known, uint32_t node) {
    return node_at(known, node)->token;
}

bool hw_known_is_cut(const hw_known *known, uint32_t node) {
    const struct node_answer *answer = answer_of(known, node);
    return answer && answer->cut;
}

hw_outcome hw_known_outcome(const hw_known *known, uint32_t node) {
    const struct node_answer *answer = answer_of(known, node);
    if (!answer)
        return HW_NOT_ASKED;
    return answer->unavailable ? HW_UNAVAILABLE : HW_ANSWERED;
}

uint32_t hw_known_asked(const hw_known *known, uint32_t index) {
    return answer_at(known, index)->node;
}

uint32_t hw_known_asked_index(const hw_known *known, uint32_t node) {
    return (uint32_t)node_at(known, node)->answer - 1;
}

uint32_t hw_known_length(const hw_known *known, uint32_t node, hw_layer layer) {
    const struct node_answer *answer = answer_of(known, node);
    return answer ? answer->lengths[layer] : 0;
}

hw_status hw_known_item(hw_known *known, uint32_t node, hw_layer layer, uint32_t index,
                        uint32_t *item) {
    const struct node_answer *answer = answer_of(known, node);
    assert(answer && index < answer->lengths[layer]);
    if (!keeps_lists(known)) {
        const struct node *own = node_at(known, node);
        uint64_t token = 0;
        HW_TRY(known->request->read_item(known->answerer->self, own->layer, own->token,
                                         layer != own->layer, index, &token));
        return number_of(known, layer, token, item);
    }
    index += layer == HW_LAYER_AUX ? answer->lengths[HW_LAYER_TARGET] : 0;
    return hw_list_store_item(&known->lists, answer->list, index, item);
}

hw_status hw_known_list(hw_known *known, uint32_t node, hw_layer layer, const uint32_t **items) {
    static const struct node_answer empty;
    assert(keeps_lists(known));
    const struct node_answer *answer = answer_of(known, node);
    answer = answer ? answer : &empty;
    size_t first = layer == HW_LAYER_AUX ? answer->lengths[HW_LAYER_TARGET] : 0;
    return hw_list_store_read(&known->lists, answer->list, first, answer->lengths[layer], items);
}

/* Puts a question, and pays for it. The answer is over budget too if nothing is left to ask with.
 */
static hw_status put(hw_known *known, hw_crawl_question question, hw_crawl_answer *answer) {
    hw_known_counts *counts = &known->counts;
    bool in_requests = known->request->in_requests;
    *answer = (hw_crawl_answer){.over_budget = counts->spent >= counts->budget};
    if (answer->over_budget)
        return HW_OK;
    HW_TRY(known->request->silent
               ? hw_check(known->context)
               : hw_progress(known->context, "asking", counts->spent, counts->budget, "questions"));
    question.budget = in_requests ? counts->budget - counts->spent : 0;
    HW_TRY(known->answerer->ask(known->answerer->self, &question, answer));
    counts->requests += answer->requests;
    counts->spent += in_requests ? hw_max(answer->requests, !answer->over_budget) : 1;
    if (answer->over_budget && counts->spent < counts->budget) {
        counts->unspent = counts->budget - counts->spent;
        counts->spent = counts->budget;
    }
    counts->questions += !answer->over_budget;
    known->listed_count = 0;
    known->mark = 2 * (uint32_t)counts->questions;
    return HW_OK;
}

static hw_status reserve_listed(hw_known *known, size_t count) {
    return hw_grow(known->context, &known->listed, &known->listed_room, count, sizeof(uint32_t));
}

/* Adds a node to those of the answer at hand, unless it is there. Counts it in `*distinct` unless
 * the list at hand had it before. */
static hw_status list_once(hw_known *known, hw_layer layer, uint64_t token, uint64_t *distinct) {
    uint32_t node = 0;
    HW_TRY(number_of(known, layer, token, &node));
    struct node *entry = node_at(known, node);
    if (entry->listed_in >= known->mark)
        return HW_OK;
    if (entry->listed_in / 2 != known->mark / 2)
        known->listed[known->listed_count++] = node;
    entry->listed_in = known->mark;
    ++*distinct;
    return HW_OK;
}

static hw_status list_each(hw_known *known, hw_layer layer, const uint64_t *tokens, size_t first,
                           size_t end, uint64_t *distinct) {
    for (size_t i = first; i < end; i++) {
        if (i + 2 * LOOK_AHEAD < end)
            look_ahead(known, layer, tokens + i);
        HW_TRY(list_once(known, layer, tokens[i], distinct));
    }
    return HW_OK;
}

/* Sets `*mutual` to how many of the nodes at hand list `node` in turn. */
static hw_status count_mutual(hw_known *known, uint32_t node, uint32_t *mutual) {
    hw_layer layer = hw_known_layer(known, node);
    *mutual = 0;
    for (size_t i = 0; i < known->listed_count; i++) {
        if (hw_known_is_cut(known, known->listed[i]))
            continue;
        const uint32_t *items = NULL;
        uint32_t length = hw_known_length(known, known->listed[i], layer);
        HW_TRY(hw_known_list(known, known->listed[i], layer, &items));
        for (uint32_t at = 0; at < length; at++)
            *mutual += items[at] == node;
    }
    return HW_OK;
}

/* Compares the answered nodes that `node` lists with those that listed it. Where their hashes add
 * up alike they are the same, and no list need be searched. */
static hw_status count_sides(hw_known *known, uint32_t node) {
    const struct node *own = node_at(known, node);
    uint32_t answered = 0, hashes = 0, hash = (uint32_t)hw_mix(node + HW_GOLDEN);
    for (size_t i = 0; i < known->listed_count; i++) {
        struct node *other = node_at(known, known->listed[i]);
        if (!other->answer) {
            other->listers++;
            other->lister_hashes += hash;
        } else if (hw_known_outcome(known, known->listed[i]) == HW_ANSWERED &&
                   !hw_known_is_cut(known, known->listed[i])) {
            answered++;
            hashes += (uint32_t)hw_mix(known->listed[i] + HW_GOLDEN);
        }
    }
    uint32_t mutual = answered;
    if (answered != own->listers || hashes != own->lister_hashes)
        HW_TRY(count_mutual(known, node, &mutual));
    known->counts.two_sided += mutual;
    known->counts.one_sided += (uint64_t)(answered - mutual) + (own->listers - mutual);
    return HW_OK;
}

/* Sets `*listed` to the lengths of the lists of neighbours, without repeats. */
static hw_status keep_lists(hw_known *known, const hw_crawl_answer *answer,
                            struct node_answer *kept, hw_degrees *listed) {
    struct node *own = node_at(known, kept->node);
    if (!keeps_lists(known)) {
        kept->lengths[own->layer] = (uint32_t)hw_min(answer->neighbour_count, UINT32_MAX);
        kept->lengths[!own->layer] = (uint32_t)hw_min(answer->link_count, UINT32_MAX);
        listed->degree = answer->neighbour_count;
        return HW_OK;
    }
    HW_TRY(reserve_listed(known, answer->neighbour_count + answer->link_count));
    own->listed_in = known->mark + 1;
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        size_t before = known->listed_count;
        uint64_t links = 0;
        if (layer == own->layer) {
            HW_TRY(list_each(known, layer, answer->neighbours, 0, answer->out_count, &listed->out));
            known->mark++;
            HW_TRY(list_each(known, layer, answer->neighbours, answer->out_count,
                             answer->neighbour_count, &listed->in));
        } else {
            HW_TRY(list_each(known, layer, answer->links, 0, answer->link_count, &links));
        }
        kept->lengths[layer] = (uint32_t)(known->listed_count - before);
    }
    listed->degree = kept->lengths[own->layer];
    HW_TRY(hw_list_store_add(&known->lists, known->listed, known->listed_count, &kept->list));
    return answer->cut ? HW_OK : count_sides(known, kept->node);
}

/* Where lists by direction were cut and the degree is not told, the nodes that both would have are
 * reckoned as if each list were a random part of the whole. */
static hw_degrees whole_degrees(const hw_crawl_answer *answer, hw_degrees listed) {
    hw_degrees whole = answer->told;
    if (answer->by_direction) {
        whole.in = hw_max(whole.in, listed.in);
        whole.out = hw_max(whole.out, listed.out);
        double both = (double)(listed.in + listed.out - listed.degree);
        if (both > 0)
            both = round(both * ((double)whole.in / (double)listed.in) *
                         ((double)whole.out / (double)listed.out));
        if (!whole.degree)
            whole.degree =
                whole.in + whole.out - (uint64_t)fmin(both, (double)hw_min(whole.in, whole.out));
    }
    whole.degree = hw_max(whole.degree, listed.degree);
    return whole;
}

hw_status hw_known_ask(hw_known *known, uint32_t node, hw_outcome *outcome) {
    *outcome = hw_known_outcome(known, node);
    if (*outcome != HW_NOT_ASKED)
        return HW_OK;
    struct node *own = node_at(known, node);
    hw_crawl_answer answer;
    HW_TRY(put(known,
               (hw_crawl_question){.kind = own->layer ? HW_ASK_AUX : HW_ASK_TARGET,
                                   .token = own->token,
                                   .lengths_only = !keeps_lists(known)},
               &answer));
    if (answer.over_budget)
        return HW_OK;
    struct node_answer *kept = hw_block_array_add(known->context, &known->answers, sizeof *kept);
    if (!kept)
        return hw_failure(known->context);
    *kept =
        (struct node_answer){.node = node, .unavailable = answer.unavailable, .cut = answer.cut};
    known->counts.cut += answer.cut;
    hw_degrees listed = {0};
    own->answer = ++known->counts.asked & INT32_MAX;
    if (answer.unavailable)
        known->counts.unavailable[own->layer]++;
    else
        HW_TRY(keep_lists(known, &answer, kept, &listed));
    *outcome = hw_known_outcome(known, node);
    return known->observer ? known->observer(known->observer_self, node, &answer,
                                             whole_degrees(&answer, listed))
                           : HW_OK;
}

hw_status hw_known_draw(hw_known *known, uint32_t *node, hw_outcome *outcome) {
    hw_known_counts *counts = &known->counts;
    *node = HW_NO_NODE;
    *outcome = HW_NOT_ASKED;
    hw_random random = hw_random_skip(
        hw_random_stream(known->context->seed ^ DRAW_STREAMS, known->request->run), counts->draws);
    hw_crawl_question question = {
        .kind = HW_ASK_DRAW, .number = counts->draws, .random = hw_random_bits(&random) >> 11};
    hw_crawl_answer answer;
    HW_TRY(put(known, question, &answer));
    if (answer.over_budget)
        return HW_OK;
    counts->draws++;
    counts->aux_nodes = answer.of ? answer.of : counts->aux_nodes;
    *outcome = answer.unavailable ? HW_UNAVAILABLE : HW_ANSWERED;
    return answer.unavailable ? HW_OK : number_of(known, HW_LAYER_AUX, answer.drawn, node);
}

/* Leaves `*found` alone if the budget is spent. A source may include every side of a box, so venues
 * on a side that is another's are dropped. */
static hw_status ask_about_box(hw_known *known, uint64_t number, struct box_answer **found) {
    const double *region = known->request->region;
    hw_rectangle box = hw_rectangle_of(region);
    int depth = 63 - __builtin_clzll(number);
    for (int bit = depth - 1; bit >= 0; bit--)
        hw_rectangle_halve(&box, number >> bit & 1);
    hw_crawl_question question = {.kind = HW_ASK_MAP,
                                  .box = {box.low[0], box.low[1], box.high[0], box.high[1]}};
    hw_crawl_answer answer;
    HW_TRY(put(known, question, &answer));
    if (answer.over_budget)
        return HW_OK;
    struct box_answer *kept = *found =
        hw_block_array_add(known->context, &known->boxes, sizeof *kept);
    if (!kept)
        return hw_failure(known->context);
    kept->number = number;
    HW_TRY(hw_hash_index_add(known->context, &known->box_index, (uint32_t)hw_mix(number),
                             (uint32_t)known->counts.maps++));
    size_t count = answer.unavailable ? 0 : answer.venue_count;
    double middle = 0;
    unsigned axis = hw_rectangle_cut(&box, &middle);
    HW_TRY(reserve_listed(known, count));
    for (uint64_t i = 0, distinct = 0; i < count; i++) {
        const double point[2] = {answer.venues[i].latitude, answer.venues[i].longitude};
        if (hw_rectangle_holds(&box, region, point))
            HW_TRY(list_once(known, HW_LAYER_AUX, answer.venues[i].token, &distinct));
        kept->in_low_half += known->listed_count > kept->count && point[axis] < middle;
        kept->count = (uint32_t)known->listed_count;
    }
    kept->full =
        count >= known->request->setting.venue_limit && kept->count > 0 && depth < HW_ZOOM_BITS;
    return hw_list_store_add(&known->lists, known->listed, kept->count, &kept->list);
}

static struct box_answer *find_box(const hw_known *known, uint64_t number) {
    uint32_t hash = (uint32_t)hw_mix(number), index = 0;
    for (size_t probes = 0; hw_hash_index_next(&known->box_index, hash, &probes, &index);) {
        struct box_answer *kept = hw_block_array_at(&known->boxes, index, sizeof *kept);
        if (kept->number == number)
            return kept;
    }
    return NULL;
}

hw_status hw_known_map(hw_known *known, uint64_t number, hw_known_box *box, hw_outcome *outcome) {
    struct box_answer *kept = find_box(known, number);
    *box = (hw_known_box){0};
    *outcome = HW_NOT_ASKED;
    if (!kept)
        HW_TRY(ask_about_box(known, number, &kept));
    if (!kept)
        return HW_OK;
    *outcome = HW_ANSWERED;
    *box = (hw_known_box){kept->full, kept->count, kept->in_low_half, NULL};
    return hw_list_store_read(&known->lists, kept->list, 0, kept->count, &box->venues);
}
