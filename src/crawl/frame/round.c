/* The tours of a round. A tour leaves the virtual node by a jump edge and ends when it returns. The
 * jump edges are picked at positions that advance by the golden ratio from a random one, so each is
 * picked by weight and together they are evenly spread.
 *
 * A tour avoids going back. Having come by an edge of weight e to a node whose edges weigh W in
 * all, it proposes one of the others by weight, say e', and takes it with the chance min(1, (W - e)
 * / (W - e')); otherwise it leaves by the edge that it came by. This Metropolis rule keeps the use
 * of each edge in proportion to its weight, which never going back would not.
 *
 * An edge whose far end is private, or does not list the near end, acts as a loop: the tour stays,
 * as if it had come by that edge. So a node's own answer gives its W, whatever the others say. A
 * private node of the frame has its jump edge and no other. */
#include "crawl/frame/round.h"

#include "base/memory.h"
#include "crawl/frame/edges.h"
#include "crawl/frame/jumps.h"

/* The work is bounded by the new answers. No tour starts once the round has made this many steps
 * for each, plus the spare ones; and a tour is given up at twice that. */
#define STEPS_FOR_AN_ANSWER 16
#define SPARE_STEPS 256
#define MOST_STEPS (UINT64_C(1) << 30) /* so that visits and tours can be counted in 32 bits */

#define VIRTUAL_NODE HW_NO_NODE

struct walker {
    hw_frame_round *round;
    hw_frame_classes *classes;
    hw_frame_draws *draws;
    hw_random *random;
    double link;
    hw_frame_jumps jumps;
    hw_frame_edges edges;
    uint64_t last_question; /* a tour is cut off once so many are spent in all */
    uint64_t maps_before;   /* asked before the round */
    bool met_frame;         /* the tour under way has */
    uint64_t steps;         /* visits, and starts of tours */
};

static uint64_t steps_allowed(const struct walker *self) {
    uint64_t answers = self->round->node_count + self->classes->counts->maps - self->maps_before;
    return hw_min(STEPS_FOR_AN_ANSWER * answers + SPARE_STEPS, MOST_STEPS);
}

/* Asks about a node outside the core, unless the round has. Sets `*index` to its index in the
 * round, or to HW_NO_NODE if it has no question left. */
static hw_status reach(struct walker *self, uint32_t node, uint32_t *index) {
    hw_frame_classes *classes = self->classes;
    hw_frame_round *round = self->round;
    hw_outcome outcome = hw_known_outcome(classes->known, node);
    if (outcome != HW_NOT_ASKED) {
        *index = hw_known_asked_index(classes->known, node) - hw_core_size(classes);
        return HW_OK;
    }
    *index = HW_NO_NODE;
    if (classes->counts->spent < self->last_question)
        HW_TRY(hw_known_ask(classes->known, node, &outcome));
    if (outcome == HW_NOT_ASKED)
        return HW_OK;
    HW_TRY(hw_frame_classes_extend(classes));
    HW_TRY(hw_grow(classes->context, &round->nodes, &round->node_capacity, round->node_count + 1,
                   sizeof *round->nodes));
    *index = (uint32_t)round->node_count++;
    round->nodes[*index] = (hw_round_node){
        .node = node, .jump = hw_frame_jump_weight(&self->jumps, &classes->nodes[node])};
    return hw_frame_edges_add(&self->edges, round->nodes, *index);
}

static hw_status record_visit(struct walker *self, hw_round_node *node, double share) {
    hw_frame_round *round = self->round;
    HW_TRY(hw_grow(self->classes->context, &round->visits, &round->visit_capacity,
                   round->visit_count + 1, sizeof *round->visits));
    round->visits[round->visit_count++] = (hw_frame_visit){node->last_visit, round->tours, share};
    node->last_visit = (uint32_t)round->visit_count;
    node->visit_shares += share;
    const hw_frame_node *visited = &self->classes->nodes[node->node];
    round->target_shares += visited->layer == HW_LAYER_TARGET ? share : 0;
    self->met_frame |= visited->class == HW_FRAME;
    self->steps++;
    return HW_OK;
}

/* Picks a kind in proportion to `totals`, whose sum is above 0. */
static hw_edge_kind pick_kind(hw_random *random, const double totals[HW_EDGE_KINDS], double sum) {
    double position = hw_random_unit(random) * sum;
    hw_edge_kind picked = HW_TO_VIRTUAL;
    for (hw_edge_kind kind = 0; kind < HW_EDGE_KINDS && position >= 0; kind++) {
        if (totals[kind] > 0)
            picked = kind;
        position -= totals[kind];
    }
    return picked;
}

/* Visits the round's node `index`, and changes `*far_end` from that of the edge by which the tour
 * came to that of the edge by which it leaves. */
static hw_status visit(struct walker *self, uint32_t index, double correction, uint32_t *far_end) {
    const hw_frame_node *nodes = self->classes->nodes;
    hw_round_node *here = &self->round->nodes[index];
    double weights[HW_EDGE_KINDS], others[HW_EDGE_KINDS], all_others = 0;
    double total =
        hw_edge_weights(&nodes[here->node], here->edges, self->link, here->jump, weights);
    HW_TRY(record_visit(self, here, correction / total));

    uint32_t back = *far_end;
    hw_edge_kind came_by = back == VIRTUAL_NODE ? HW_TO_VIRTUAL : hw_edge_kind_to(&nodes[back]);
    for (hw_edge_kind kind = 0; kind < HW_EDGE_KINDS; kind++)
        all_others += others[kind] = weights[kind] * (here->edges[kind] - (kind == came_by));
    if (all_others == 0)
        return HW_OK;
    hw_edge_kind proposed = pick_kind(self->random, others, all_others);
    if (hw_random_unit(self->random) * (total - weights[proposed]) >= all_others)
        return HW_OK;
    if (proposed == HW_TO_VIRTUAL) {
        *far_end = VIRTUAL_NODE;
        return HW_OK;
    }
    const uint32_t *far_ends;
    HW_TRY(hw_frame_edges_of_kind(&self->edges, self->round->nodes, index, proposed, &far_ends));
    while (*far_end == back)
        *far_end = far_ends[hw_random_below(self->random, here->edges[proposed])];
    return HW_OK;
}

/* Walks from `start` until the tour returns or has no question left. Each visit's share is
 * multiplied by `correction`. */
static hw_status make_tour(struct walker *self, uint32_t start, double correction) {
    hw_frame_round *round = self->round;
    uint32_t index, far_end = VIRTUAL_NODE;
    HW_TRY(reach(self, start, &index));
    while (index != HW_NO_NODE) {
        HW_TRY(visit(self, index, correction, &far_end));
        if (far_end == VIRTUAL_NODE)
            break;
        if (self->steps >= 2 * steps_allowed(self)) {
            round->trapped = true;
            break;
        }
        uint32_t next, here = round->nodes[index].node;
        bool mutual = true;
        HW_TRY(reach(self, far_end, &next));
        if (next != HW_NO_NODE)
            HW_TRY(hw_frame_edges_find(&self->edges, round->nodes, next, here, &mutual));
        if (mutual) {
            index = next;
            far_end = here;
        }
    }
    return HW_OK;
}

/* A drawn node should start a tour in proportion to its jump edge, and the correction makes up for
 * the chance that it really had. A core node has no such edge, so its tour is empty. */
static hw_status make_drawn_tour(struct walker *self) {
    uint32_t start;
    double chance;
    HW_TRY(hw_frame_draw(self->draws, self->random, &start, &chance));
    HW_TRY(hw_frame_classes_extend(self->classes));
    if (start == HW_NO_NODE || self->classes->nodes[start].class == HW_CORE)
        return HW_OK;
    double shares_before = self->round->target_shares;
    self->met_frame = false;
    HW_TRY(make_tour(self, start, self->jumps.each_draw / (self->jumps.draw_weight * chance)));
    if (!self->met_frame)
        self->round->detached_shares += self->round->target_shares - shares_before;
    return HW_OK;
}

static hw_status make_tours(struct walker *self, uint64_t until) {
    hw_frame_round *round = self->round;
    round->virtual_weight = self->jumps.frame_weight + self->jumps.draw_weight;
    round->mostly_draws = self->jumps.draw_weight > self->jumps.frame_weight;
    uint64_t phase = hw_random_bits(self->random); /* a fraction of 2^64 */
    while (round->virtual_weight > 0 && self->classes->counts->spent < until &&
           self->steps < steps_allowed(self)) {
        phase += HW_GOLDEN;
        double position = (double)(phase >> 11) * 0x1p-53 * round->virtual_weight;
        if (position < self->jumps.frame_weight || self->jumps.draw_weight == 0)
            HW_TRY(make_tour(self, hw_frame_jump_at(&self->jumps, position), 1));
        else
            HW_TRY(make_drawn_tour(self));
        round->tours++;
        self->steps++;
    }
    return HW_OK;
}

hw_status hw_frame_round_run(hw_frame_round *round, hw_frame_classes *classes,
                             hw_frame_draws *draws, hw_frame_parameters parameters,
                             hw_random *random, uint64_t until) {
    *round = (hw_frame_round){0};
    struct walker self = {.round = round,
                          .classes = classes,
                          .draws = draws,
                          .random = random,
                          .link = parameters.link,
                          .last_question = until + (until - classes->counts->spent),
                          .maps_before = classes->counts->maps};
    hw_status status =
        hw_frame_jumps_open(&self.jumps, classes, parameters, hw_frame_drawable(draws));
    hw_frame_edges_open(&self.edges, classes);
    if (status == HW_OK)
        status = make_tours(&self, until);
    hw_frame_edges_close(&self.edges);
    hw_frame_jumps_close(&self.jumps, classes->context);
    return status;
}

void hw_frame_round_close(hw_frame_round *round, hw_context *context) {
    hw_free(context, round->nodes);
    hw_free(context, round->visits);
}
