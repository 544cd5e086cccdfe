/* The second-order walk of node2vec (Grover and Leskovec, 2016). Having come from t, a neighbour x
 * weighs 1/p if it is t, 1 if t has an edge to it, and 1/q otherwise. Neighbours are drawn
 * uniformly and accepted by weight, so no table is kept; t's row is searched only when the outcome
 * hangs on it. */
#include "engine/interleave.h"
#include "walks/walk_context.h"

typedef enum phase { ARRIVING, PROPOSING, SEARCHING } phase;

typedef struct walker {
    hw_walk_position pace;
    hw_random random;
    uint64_t previous, previous_degree, current, degree;
    uint64_t candidate, low, high; /* the part of the previous node's row that is left to search */
    phase phase;
} walker;

HW_INLINE hw_move start(void *worker, void *state, uint64_t number) {
    *(walker *)state =
        (walker){.pace = {(uint32_t)number, 0}, .random = hw_walk_context_random(worker, number)};
    return hw_go(HW_WALK_VIEW, hw_walk_context_start(worker, number));
}

HW_INLINE hw_move propose(const hw_walk_context *trail, walker *self) {
    bool settled = self->pace.step == 1 || self->degree == 1;
    self->phase = settled ? ARRIVING : PROPOSING;
    return hw_follow(HW_WALK_VIEW, 0, self->current, hw_random_below(&self->random, self->degree),
                     settled ? hw_walk_context_view(trail, self->pace) : HW_BARE_VIEW);
}

HW_INLINE hw_move decide(const hw_walk_context *trail, walker *self, bool accepted) {
    if (!accepted)
        return propose(trail, self);
    self->phase = ARRIVING;
    return hw_go(hw_walk_context_view(trail, self->pace), self->candidate);
}

HW_INLINE hw_move search(const hw_walk_context *trail, walker *self) {
    if (self->low == self->high)
        return decide(trail, self, trail->outward_weight > 1);
    self->phase = SEARCHING;
    return hw_follow(HW_WALK_VIEW, 0, self->previous, (self->low + self->high) / 2, HW_BARE_VIEW);
}

HW_INLINE hw_move weigh(const hw_walk_context *trail, walker *self) {
    double lower = trail->outward_weight < 1 ? trail->outward_weight : 1;
    double upper = trail->outward_weight < 1 ? 1 : trail->outward_weight;
    double height = hw_random_unit(&self->random) *
                    (trail->return_weight > upper ? trail->return_weight : upper);
    if (self->candidate == self->previous)
        return decide(trail, self, height < trail->return_weight);
    if (height < lower || height >= upper)
        return decide(trail, self, height < lower);
    self->low = 0;
    self->high = self->previous_degree;
    return search(trail, self);
}

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    hw_walk_context *trail = worker;
    walker *self = state;
    if (self->phase == PROPOSING) {
        self->candidate = node;
        return weigh(trail, self);
    }
    if (self->phase == SEARCHING) {
        if (node == self->candidate)
            return decide(trail, self, trail->outward_weight < 1);
        uint64_t middle = (self->low + self->high) / 2;
        self->low = node < self->candidate ? middle + 1 : self->low;
        self->high = node < self->candidate ? self->high : middle;
        return search(trail, self);
    }
    self->previous = self->current;
    self->previous_degree = self->degree;
    self->current = node;
    self->degree = hw_walk_context_visit(trail, &self->pace, node, properties[0],
                                         hw_walk_context_draw(worker, state));
    return self->degree == 0 ? hw_stop() : propose(trail, self);
}

HW_PROGRAM(hw_node2vec_walk, walker, start, step);
