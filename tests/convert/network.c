/* Draws a network, applies the rules of conversion to it naively, and feeds it to a builder. */
#include "convert/network.h"

#include "base/random.h"
#include "convert/builder.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

const char *const attribute_names[ATTRIBUTES] = {"7", "age", "town"};

static void *allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    if (!block)
        abort();
    return block;
}

int compare_ids(const char *a, const char *b) {
    if (strlen(a) != strlen(b))
        return strlen(a) < strlen(b) ? -1 : 1;
    return strcmp(a, b);
}

static int order_ids(const void *a, const void *b) {
    return compare_ids(*(char *const *)a, *(char *const *)b);
}

static int order_pairs(const void *left, const void *right) {
    const hw_pair *a = left;
    const hw_pair *b = right;
    uint64_t x = a->major == b->major ? a->minor : a->major;
    uint64_t y = a->major == b->major ? b->minor : b->major;
    return (x > y) - (x < y);
}

static char *make_id(id_style style, size_t index) {
    static const char *const openings[] = {"0", "a b", "\"", "\xe6\x97\xb6", "#", "B00"};
    uint64_t noise = hw_mix(index);
    char text[400];
    if (style == IDS_HUGE)
        snprintf(text, sizeof text, "%" PRIu64 "%07zu", noise >> index % 60 | 1, index);
    else if (style == IDS_TEXT || (style == IDS_MIXED && noise % 16 == 0))
        snprintf(text, sizeof text, "%s%zu", openings[index % HW_COUNT(openings)], index);
    else if (style == IDS_PREFIXED)
        snprintf(text, sizeof text, "%0150d/%zu/%0*zu", 0, index % 3, 100 + (int)(noise % 2),
                 index);
    else
        snprintf(text, sizeof text, "%zu", style == IDS_GAPPED ? 9 * index + noise % 9 : index + 5);
    return memcpy(allocate(strlen(text), 1), text, strlen(text) + 1);
}

/* Skewed, so that there are hubs, repeats and nodes left over. */
static size_t draw_node(hw_random *random, size_t nodes) {
    size_t span = hw_random_below(random, 4) == 0 ? 1 + nodes / 50 : nodes;
    return (hw_random_below(random, span) + nodes / 2) % nodes;
}

static hw_layer first_layer(hw_record_kind kind) {
    return kind == HW_RECORD_AUX_NODE || kind == HW_RECORD_AUX_EDGE || kind >= HW_RECORD_PLACE;
}

static hw_layer second_layer(hw_record_kind kind) {
    return kind != HW_RECORD_EDGE && kind != HW_RECORD_COPURCHASE;
}

static bool joins_two(hw_record_kind kind) {
    return kind >= HW_RECORD_EDGE && kind <= HW_RECORD_CAST;
}

static record draw_record(const network_spec *spec, hw_random *random, hw_record_kind kind) {
    record drawn = {.kind = kind, .a = draw_node(random, spec->nodes[first_layer(kind)])};
    unsigned value = (unsigned)hw_random_below(random, 120);
    drawn.b = draw_node(random, spec->nodes[second_layer(kind)]);
    if (kind == HW_RECORD_CAST)
        drawn.a = hw_random_below(random, 1 + spec->records[kind] / 4);
    if (kind == HW_RECORD_ATTRIBUTE)
        drawn.b = hw_random_below(random, ATTRIBUTES);
    snprintf(drawn.value, sizeof drawn.value, drawn.b == 0 ? "%u.5" : "%u", value);
    if (drawn.b == 2 && value % 2)
        drawn.value[0] = 'x';
    drawn.reals[0] = kind == HW_RECORD_WEIGHT ? 0.1 + value / 7.0 : value - 60.0;
    drawn.reals[1] = (double)hw_random_below(random, 1441) / 4 - 180;
    return drawn;
}

static void mark_named(const network *net, bool *exists[2]) {
    for (const record *at = net->records; at < net->records + net->record_count; at++) {
        if (at->kind != HW_RECORD_CAST)
            exists[first_layer(at->kind)][at->a] = true;
        if (joins_two(at->kind) &&
            (at->kind != HW_RECORD_COPURCHASE || net->spec.options.keep_unknown))
            exists[second_layer(at->kind)][at->b] = true;
    }
}

static void apply_filters(const network *net, bool *exists[2]) {
    const hw_build_options *options = &net->spec.options;
    bool *connected = allocate(net->spec.nodes[0], sizeof(bool));
    const record **places = allocate(net->spec.nodes[1], sizeof(record *));
    for (const record *at = net->records; at < net->records + net->record_count; at++) {
        if (joins_two(at->kind) && second_layer(at->kind) == HW_LAYER_TARGET && at->a != at->b &&
            exists[0][at->b])
            connected[at->a] = connected[at->b] = true;
        if (at->kind == HW_RECORD_PLACE && !places[at->a])
            places[at->a] = at;
    }
    for (size_t i = 0; options->drop_isolated && i < net->spec.nodes[0]; i++)
        exists[0][i] = connected[i];
    for (size_t i = 0; options->region && i < net->spec.nodes[1]; i++) {
        const double *box = options->region;
        exists[1][i] = places[i] && box[0] <= places[i]->reals[0] &&
                       places[i]->reals[0] <= box[2] && box[1] <= places[i]->reals[1] &&
                       places[i]->reals[1] <= box[3];
    }
    free(connected);
    free((void *)places);
}

static void number_nodes(network *net) {
    bool *exists[2] = {allocate(net->spec.nodes[0], 1), allocate(net->spec.nodes[1], 1)};
    mark_named(net, exists);
    apply_filters(net, exists);
    for (unsigned layer = 0; layer < 2; layer++) {
        net->numbers[layer] = allocate(net->spec.nodes[layer], sizeof(size_t));
        net->node_ids[layer] = allocate(net->spec.nodes[layer], sizeof(char *));
        for (size_t i = 0; i < net->spec.nodes[layer]; i++) {
            net->numbers[layer][i] = exists[layer][i] ? net->nodes[layer] : SIZE_MAX;
            if (exists[layer][i])
                net->node_ids[layer][net->nodes[layer]++] = net->ids[layer][i];
        }
        free(exists[layer]);
    }
}

static void add_arc(pair_list *list, size_t from, size_t to) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        hw_pair *grown = realloc(list->pairs, list->capacity * sizeof *grown);
        if (!grown)
            abort();
        list->pairs = grown;
    }
    list->pairs[list->count++] = (hw_pair){from, to};
}

static void add_edge(network *net, hw_record_kind kind, size_t a, size_t b) {
    size_t from = net->numbers[first_layer(kind)][a];
    size_t to = net->numbers[second_layer(kind)][b];
    if (from == SIZE_MAX || to == SIZE_MAX || (from == to && kind != HW_RECORD_LINK))
        return;
    hw_adjacency forward = first_layer(kind) ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET;
    add_arc(&net->arcs[kind == HW_RECORD_LINK ? HW_ADJACENCY_TARGET_LINKS : forward], from, to);
    add_arc(&net->arcs[kind == HW_RECORD_LINK ? HW_ADJACENCY_AUX_LINKS : forward], to, from);
    if (second_layer(kind) == HW_LAYER_TARGET) {
        add_arc(&net->arcs[HW_ADJACENCY_OUT], from, to);
        if (!net->spec.options.directed)
            add_arc(&net->arcs[HW_ADJACENCY_OUT], to, from);
    }
}

static void list_arcs(network *net) {
    const record *end = net->records + net->record_count;
    for (const record *at = net->records; at < end; at++) {
        if (joins_two(at->kind) && at->kind != HW_RECORD_CAST)
            add_edge(net, at->kind, at->a, at->b);
        for (const record *other = at; other < end && other->kind == HW_RECORD_CAST; other++) {
            if (other->a == at->a)
                add_edge(net, HW_RECORD_AUX_EDGE, at->b, other->b);
        }
    }
    for (pair_list *list = net->arcs; list < net->arcs + HW_COUNT(net->arcs); list++) {
        size_t given = list->count;
        if (given > 0)
            qsort(list->pairs, given, sizeof *list->pairs, order_pairs);
        list->count = 0;
        for (size_t i = 0; i < given; i++) {
            if (i == 0 || order_pairs(&list->pairs[i], &list->pairs[list->count - 1]) != 0)
                list->pairs[list->count++] = list->pairs[i];
        }
    }
}

network *network_new(const network_spec *spec) {
    network *net = allocate(1, sizeof *net);
    net->spec = *spec;
    for (unsigned layer = 0; layer < 2; layer++) {
        net->ids[layer] = allocate(spec->nodes[layer], sizeof(char *));
        for (size_t i = 0; i < spec->nodes[layer]; i++)
            net->ids[layer][i] = make_id(spec->styles[layer], i);
        qsort((void *)net->ids[layer], spec->nodes[layer], sizeof(char *), order_ids);
    }
    size_t total = 0;
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++)
        total += spec->records[kind];
    net->records = allocate(total, sizeof *net->records);
    hw_random random = hw_random_stream(spec->seed, 0);
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++) {
        for (size_t i = 0; i < spec->records[kind]; i++)
            net->records[net->record_count++] = draw_record(spec, &random, kind);
    }
    number_nodes(net);
    list_arcs(net);
    return net;
}

void network_free(network *net) {
    for (unsigned layer = 0; layer < 2; layer++) {
        for (size_t i = 0; i < net->spec.nodes[layer]; i++)
            free(net->ids[layer][i]);
        free((void *)net->ids[layer]);
        free(net->numbers[layer]);
        free((void *)net->node_ids[layer]);
    }
    for (size_t i = 0; i < HW_COUNT(net->arcs); i++)
        free(net->arcs[i].pairs);
    free(net->records);
    free(net);
}

/* For the kinds that only a reader can give. */
static hw_status add_pair(hw_builder *builder, hw_record_kind kind, const char *a, const char *b) {
    char text[1024] = "";
    snprintf(text, sizeof text, "%s%s", a, b);
    hw_token tokens[2];
    if (!hw_parse_plain_integer(a, strlen(a), &tokens[0]))
        tokens[0] = hw_text_token(0, strlen(a));
    if (!hw_parse_plain_integer(b, strlen(b), &tokens[1]))
        tokens[1] = hw_text_token(strlen(a), strlen(b));
    return hw_builder_add_batch(builder, &(hw_record_batch){kind, 1, tokens, text, NULL});
}

static hw_status feed_record(const network *net, hw_builder *builder, const record *at) {
    char movie[32];
    snprintf(movie, sizeof movie, net->spec.seed % 2 ? "m%zu" : "%zu", at->a);
    const char *a = at->kind == HW_RECORD_CAST ? movie : net->ids[first_layer(at->kind)][at->a];
    const char *b = joins_two(at->kind) ? net->ids[second_layer(at->kind)][at->b] : "";
    switch (at->kind) {
    case HW_RECORD_NODE:
    case HW_RECORD_AUX_NODE:
        return hw_builder_add_node(builder, first_layer(at->kind), a);
    case HW_RECORD_EDGE:
    case HW_RECORD_AUX_EDGE:
    case HW_RECORD_LINK:
        return hw_builder_add_edge(builder, (hw_layer)(at->kind - HW_RECORD_EDGE), a, b);
    case HW_RECORD_ATTRIBUTE:
        return hw_builder_add_attribute(builder, a, attribute_names[at->b], at->value);
    case HW_RECORD_PLACE:
        return hw_builder_add_place(builder, a, at->reals[0], at->reals[1]);
    case HW_RECORD_WEIGHT:
        return hw_builder_add_weight(builder, a, at->reals[0]);
    default:
        return add_pair(builder, at->kind, a, b);
    }
}

void network_feed(const network *net, hw_builder *builder, uint64_t shuffle) {
    size_t *order = allocate(net->record_count, sizeof *order);
    hw_random random = hw_random_stream(shuffle, 1);
    for (size_t i = 0; i < net->record_count; i++) {
        size_t other = shuffle == 0 ? i : hw_random_below(&random, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    const record *place = net->records;
    for (size_t i = 0; i < net->record_count; i++) {
        const record *at = &net->records[order[i]];
        while (at->kind == HW_RECORD_PLACE && place->kind != HW_RECORD_PLACE)
            place++;
        at = at->kind == HW_RECORD_PLACE ? place++ : at;
        assert_ok(builder->context, feed_record(net, builder, at));
    }
    free(order);
}
