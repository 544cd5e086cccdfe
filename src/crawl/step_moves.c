/* Turns moves into questions, and answers into the properties that a step reads. */
#include "crawl/step_moves.h"

#include "base/bytes.h"
#include "samplers/views.h"

static uint64_t row_property(uint64_t length) {
    return HW_LONG_ROW | length;
}

static hw_layer layer_of_view(unsigned view) {
    return view == HW_AT_TARGET ? HW_LAYER_TARGET : HW_LAYER_AUX;
}

/* No step goes to an auxiliary node by its number, except to draw it. */
bool hw_step_starts_draw(hw_move move) {
    return move.kind == HW_MOVE_GO &&
           (move.to == HW_AT_AUX || (move.to == HW_AT_BOX && move.node == HW_WHOLE_MAP));
}

/* A half is asked about only if the box's own answer shows no venue in it. */
static hw_status reach_box(hw_known *known, hw_step_arrival *arrival, hw_outcome *outcome) {
    hw_known_box box, half;
    HW_TRY(hw_known_map(known, arrival->node, &box, outcome));
    uint64_t halves = box.full ? HW_LOWER_HALF | HW_UPPER_HALF : 0;
    if (box.full && (box.in_low_half == 0 || box.in_low_half == box.count)) {
        bool upper = box.in_low_half > 0;
        HW_TRY(hw_known_map(known, 2 * arrival->node + upper, &half, outcome));
        if (half.count == 0)
            halves = upper ? HW_LOWER_HALF : HW_UPPER_HALF;
    }
    arrival->properties[HW_BOX_VENUES] = row_property(box.count);
    arrival->properties[HW_BOX_HALVES] = halves;
    return HW_OK;
}

/* Sets `*weight` to b_u, which costs a question for each of the node's links. */
static hw_status find_link_weight(hw_known *known, uint32_t node, double *weight,
                                  hw_outcome *outcome) {
    *weight = 0;
    for (uint32_t i = 0; i < hw_known_length(known, node, HW_LAYER_AUX); i++) {
        uint32_t linked = 0;
        HW_TRY(hw_known_item(known, node, HW_LAYER_AUX, i, &linked));
        HW_TRY(hw_known_ask(known, linked, outcome));
        if (*outcome == HW_NOT_ASKED)
            break;
        uint32_t links = hw_known_length(known, linked, HW_LAYER_TARGET);
        *weight += links > 0 ? 1.0 / links : 0;
    }
    return HW_OK;
}

/* Marks the arrival if the move followed an edge or a link that its end has cut from its list. */
static hw_status mark_if_unlisted(hw_known *known, hw_step_arrival *arrival) {
    uint32_t node = (uint32_t)arrival->node, listed = 0;
    if (!arrival->followed || !hw_known_is_cut(known, node))
        return HW_OK;
    hw_layer layer = hw_known_layer(known, arrival->came_from);
    const uint32_t *items = NULL;
    HW_TRY(hw_known_list(known, node, layer, &items));
    for (uint32_t i = hw_known_length(known, node, layer); i-- > 0;)
        listed += items[i] == arrival->came_from;
    arrival->node |= listed ? 0 : HW_DEAD_END;
    return HW_OK;
}

static hw_status reach_node(hw_known *known, const hw_crawl_needs *needs, hw_layer layer,
                            hw_step_arrival *arrival, hw_outcome *outcome) {
    uint32_t node = (uint32_t)arrival->node;
    hw_layer other = layer == HW_LAYER_TARGET ? HW_LAYER_AUX : HW_LAYER_TARGET;
    HW_TRY(hw_known_ask(known, node, outcome));
    HW_TRY(mark_if_unlisted(known, arrival));
    bool dead_end = *outcome == HW_UNAVAILABLE || arrival->node & HW_DEAD_END;
    uint32_t edges = dead_end ? !arrival->by_link : hw_known_length(known, node, layer);
    uint32_t links = dead_end ? arrival->by_link : hw_known_length(known, node, other);
    if (layer == HW_LAYER_AUX && !needs->walks_aux) {
        /* A drawn node that is unavailable has no links, so another is drawn. */
        arrival->properties[0] = row_property(dead_end ? 0 : links);
        return HW_OK;
    }
    arrival->properties[HW_EDGES] = row_property(edges);
    arrival->properties[HW_LINKS] = row_property(links);
    if (!needs->link_weight)
        return HW_OK;
    double weight = links;
    if (*outcome == HW_ANSWERED && !dead_end)
        HW_TRY(find_link_weight(known, node, &weight, outcome));
    arrival->properties[HW_LINKS] = hw_real_bits(weight);
    return HW_OK;
}

/* Sets `arrival->node` to the item that the move follows. */
static hw_status follow(hw_known *known, hw_move move, hw_step_arrival *arrival) {
    uint32_t from = (uint32_t)move.node, item = arrival->came_from;
    if (move.view == HW_AT_BOX) {
        hw_known_box box;
        hw_outcome outcome;
        HW_TRY(hw_known_map(known, move.node, &box, &outcome));
        item = box.venues[move.item];
    } else if (move.node < HW_DEAD_END && hw_known_outcome(known, from) == HW_ANSWERED) {
        HW_TRY(hw_known_item(known, from, layer_of_view(move.to), (uint32_t)move.item, &item));
        arrival->came_from = from;
        arrival->followed = true;
        arrival->by_link = move.view != move.to;
    }
    arrival->node = item;
    return HW_OK;
}

static hw_status draw(hw_known *known, hw_step_arrival *arrival, hw_outcome *outcome) {
    uint32_t node = HW_NO_NODE;
    do
        HW_TRY(hw_known_draw(known, &node, outcome));
    while (*outcome == HW_UNAVAILABLE);
    arrival->node = node;
    return HW_OK;
}

hw_status hw_step_move(hw_known *known, const hw_method *method, hw_move move,
                       hw_step_arrival *arrival, bool *made) {
    hw_outcome outcome = HW_ANSWERED;
    arrival->node = move.node;
    arrival->followed = false;
    if (move.kind == HW_MOVE_FOLLOW)
        HW_TRY(follow(known, move, arrival));
    else if (move.to == HW_AT_AUX)
        HW_TRY(draw(known, arrival, &outcome));
    if (move.to == HW_AT_BOX)
        HW_TRY(reach_box(known, arrival, &outcome));
    else if (outcome != HW_NOT_ASKED)
        HW_TRY(reach_node(known, &method->crawl, layer_of_view(move.to), arrival, &outcome));
    *made = outcome != HW_NOT_ASKED;
    return HW_OK;
}
