/* A second-order walk (second_order.h) as moves of the engine. Out of core, each change of row
 * makes a walker wait for the disk, so it changes rows as seldom as it can:
 *
 *   - A candidate that is accepted only if adjacent will probably be rejected. The walker keeps it
 *     and goes on proposing, up to the first that will probably be accepted. It then tests those
 *     that it kept, in order, in one visit to the previous node's row. The first to pass is the
 *     step, and the generator goes back to where it stood after that proposal.
 *   - A candidate that is accepted unless adjacent will probably be the next node. Where edges run
 *     both ways it is tested in its own row, which the next step needs anyway.
 *
 * A row is searched by bisection, with one move for each item read. The state is packed, since the
 * speed of sweeps grows with the number of walkers that fit in memory. */
#ifndef HW_WALKS_SECOND_ORDER_MOVES_H
#define HW_WALKS_SECOND_ORDER_MOVES_H

#include "walks/second_order.h"

enum { HW_KEPT_CANDIDATES = 3 };

/* A node's number or a position in a row, in five bytes. */
typedef struct hw_uint40 {
    uint8_t bytes[5];
} hw_uint40;

#define HW_SECOND_ORDER_MAX_NODES (UINT64_C(1) << 40)

HW_INLINE uint64_t hw_from40(const hw_uint40 *packed) {
    uint32_t low;
    memcpy(&low, packed->bytes, sizeof low);
    return (uint64_t)packed->bytes[4] << 32 | low;
}

HW_INLINE void hw_set40(hw_uint40 *packed, uint64_t value) {
    memcpy(packed->bytes, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
    packed->bytes[4] = (uint8_t)(value >> 32);
}

/* What the node given to the next step is. */
typedef enum hw_second_order_phase {
    HW_ARRIVING,  /* the next node of the walk */
    HW_PROPOSING, /* a candidate */
    HW_OPENING,   /* the node whose row is to be searched */
    HW_SEARCHING, /* the middle item of what is left of that row */
    HW_RETURNING  /* the current node again, since every kept candidate has failed */
} hw_second_order_phase;

typedef struct hw_candidate {
    hw_uint40 node;
    uint8_t proposals; /* the walker's count, this one included */
} hw_candidate;

typedef struct hw_second_order_walker {
    hw_walk_position position;
    hw_random random; /* as it stood before the proposals that are counted below */
    hw_uint40 previous, current;
    hw_uint40 low, high; /* the items left to search; while proposing, `high` is the degree */
    hw_candidate candidates[HW_KEPT_CANDIDATES]; /* the first is the one under test */
    uint8_t proposals;
    unsigned phase : 3;
    unsigned kept : 2;
    unsigned last_verdict : 2; /* the other candidates have HW_ACCEPT_IF_ADJACENT */
} hw_second_order_walker;

/* An hw_start_function. */
HW_INLINE hw_move hw_second_order_start(void *worker, void *state, uint64_t number) {
    *(hw_second_order_walker *)state = (hw_second_order_walker){
        .position = {(uint32_t)number, 0}, .random = hw_walk_random(worker, number)};
    return hw_go(HW_ROW_VIEW, hw_walk_start_node(worker, number));
}

/* The walker's generator after that many proposals and their judgements. */
HW_INLINE hw_random hw_random_after(const hw_second_order_walker *self, uint64_t proposals) {
    return hw_random_skip(self->random, proposals * (HW_PROPOSAL_DRAWS + 1));
}

/* Takes that many proposals from the generator, and forgets the later ones and all candidates. */
HW_INLINE void hw_settle_proposals(hw_second_order_walker *self, uint64_t proposals) {
    self->random = hw_random_after(self, proposals);
    self->proposals = 0;
    self->kept = 0;
}

HW_INLINE hw_move hw_propose_candidate(hw_second_order_walker *self) {
    hw_random random = hw_random_after(self, self->proposals);
    self->phase = HW_PROPOSING;
    return hw_propose(&random, hw_from40(&self->current), hw_from40(&self->high), HW_NODE_VIEW);
}

HW_INLINE hw_move hw_accept_candidate(const hw_walk_context *context,
                                      hw_second_order_walker *self) {
    hw_settle_proposals(self, self->candidates[0].proposals);
    self->phase = HW_ARRIVING;
    return hw_go(hw_walk_next_view(context, self->position), hw_from40(&self->candidates[0].node));
}

/* The verdict on the candidate under test. */
HW_INLINE unsigned hw_candidate_verdict(const hw_second_order_walker *self) {
    return self->kept > 1 ? HW_ACCEPT_IF_ADJACENT : self->last_verdict;
}

/* Of the previous node and the candidate under test, the one whose row is searched if `is_owner`,
 * and otherwise the one that is sought there. */
HW_INLINE uint64_t hw_tested_node(const hw_walk_context *context,
                                  const hw_second_order_walker *self, bool is_owner) {
    bool in_own_row = context->symmetric && hw_candidate_verdict(self) == HW_ACCEPT_UNLESS_ADJACENT;
    return hw_from40(in_own_row == is_owner ? &self->candidates[0].node : &self->previous);
}

/* Starts on the first kept candidate, or goes back for more if there is none. */
HW_INLINE hw_move hw_test_candidate(const hw_walk_context *context, hw_second_order_walker *self) {
    if (self->kept == 0) {
        hw_settle_proposals(self, self->proposals);
        self->phase = HW_RETURNING;
        return hw_go(HW_ROW_VIEW, hw_from40(&self->current));
    }
    if (hw_candidate_verdict(self) == HW_ACCEPT)
        return hw_accept_candidate(context, self);
    self->phase = HW_OPENING;
    return hw_go(HW_ROW_VIEW, hw_tested_node(context, self, true));
}

HW_INLINE hw_move hw_end_test(const hw_walk_context *context, hw_second_order_walker *self,
                              bool is_adjacent) {
    if (hw_verdict_accepts(hw_candidate_verdict(self), is_adjacent))
        return hw_accept_candidate(context, self);
    for (unsigned i = 1; i < HW_KEPT_CANDIDATES; i++)
        self->candidates[i - 1] = self->candidates[i];
    self->kept--;
    return hw_test_candidate(context, self);
}

/* Goes on with the bisection, among the items from `low` up to `high`. */
HW_INLINE hw_move hw_search_items(const hw_walk_context *context, hw_second_order_walker *self,
                                  uint64_t low, uint64_t high) {
    if (low == high)
        return hw_end_test(context, self, false);
    hw_set40(&self->low, low);
    hw_set40(&self->high, high);
    self->phase = HW_SEARCHING;
    return hw_follow(HW_ROW_VIEW, 0, hw_tested_node(context, self, true), (low + high) / 2,
                     HW_NODE_VIEW);
}

HW_INLINE hw_move hw_take_middle_item(const hw_walk_context *context, hw_second_order_walker *self,
                                      uint64_t item) {
    uint64_t sought = hw_tested_node(context, self, false);
    if (item == sought)
        return hw_end_test(context, self, true);
    uint64_t low = hw_from40(&self->low), high = hw_from40(&self->high), middle = (low + high) / 2;
    uint64_t is_after = -(uint64_t)(item < sought); /* a branch would be mispredicted */
    return hw_search_items(context, self, low + ((middle + 1 - low) & is_after),
                           middle + ((high - middle) & is_after));
}

/* Whether the kept candidates are tested now, given the verdict on the latest proposal. */
HW_INLINE bool hw_has_enough_candidates(unsigned verdict, unsigned kept, unsigned proposals) {
    return ((verdict & HW_ACCEPT_UNLESS_ADJACENT) != 0) | (kept == HW_KEPT_CANDIDATES) |
           (proposals == UINT8_MAX);
}

HW_INLINE hw_move hw_take_candidate(const hw_walk_context *context, hw_second_order_walker *self,
                                    uint64_t node, hw_judge_function judge) {
    hw_random random = hw_random_skip(hw_random_after(self, self->proposals++), HW_PROPOSAL_DRAWS);
    hw_verdict verdict =
        judge(context, hw_random_unit(&random), node == hw_from40(&self->previous));
    if (verdict != HW_REJECT) {
        hw_candidate *candidate = &self->candidates[self->kept++];
        hw_set40(&candidate->node, node);
        candidate->proposals = self->proposals;
        self->last_verdict = verdict & HW_ACCEPT;
    } else if (self->kept == 0) {
        hw_settle_proposals(self, self->proposals);
    }
    return hw_has_enough_candidates(verdict, self->kept, self->proposals)
               ? hw_test_candidate(context, self)
               : hw_propose_candidate(self);
}

/* Drops the proposal just made, so that the next node is taken as the step. False, with no change,
 * if that proposal is not to be judged or a kept candidate might still be accepted. */
HW_INLINE bool hw_drop_proposal(hw_second_order_walker *self) {
    if (self->phase != HW_PROPOSING || self->kept > 0)
        return false;
    hw_settle_proposals(self, self->proposals);
    self->phase = HW_ARRIVING;
    return true;
}

/* The body of an hw_step_function. */
HW_INLINE hw_move hw_second_order_step(hw_walk_context *context, hw_second_order_walker *self,
                                       uint64_t node, uint64_t property, hw_judge_function judge) {
    if (self->phase == HW_SEARCHING)
        return hw_take_middle_item(context, self, node);
    if (self->phase == HW_PROPOSING)
        return hw_take_candidate(context, self, node, judge);
    if (self->phase == HW_OPENING)
        return hw_search_items(context, self, 0, hw_row_length(property));
    uint64_t degree = hw_row_length(property);
    if (self->phase == HW_ARRIVING) {
        self->previous = self->current;
        hw_set40(&self->current, node);
        degree =
            hw_walk_visit(context, &self->position, node, property, hw_walk_draw(context, self));
        if (degree == 0)
            return hw_stop();
        if (!hw_is_judged(self->position, degree))
            return hw_propose(&self->random, node, degree,
                              hw_walk_next_view(context, self->position));
    }
    hw_set40(&self->high, degree);
    return hw_propose_candidate(self);
}

#endif
