/* A second-order walk is one whose step depends on the previous node as well as the current one.
 * It steps by rejection: it proposes a neighbour of the current node, the candidate, and has it
 * judged, until one is accepted. The verdict may depend on whether the candidate is adjacent, which
 * means that the previous node has an edge to it. Only then is a row searched.
 *
 * A kind of walk supplies the judge. second_order_moves.h makes a program of it for any strategy,
 * and second_order_resident.h a faster loop for the resident one. Both take the same walks. */
#ifndef HW_WALKS_SECOND_ORDER_H
#define HW_WALKS_SECOND_ORDER_H

#include "walks/walk_context.h"

typedef enum hw_verdict {
    HW_REJECT = 0,
    HW_ACCEPT_IF_ADJACENT = 1,
    HW_ACCEPT_UNLESS_ADJACENT = 2,
    HW_ACCEPT = HW_ACCEPT_IF_ADJACENT | HW_ACCEPT_UNLESS_ADJACENT
} hw_verdict;

/* Judges a candidate, given a number uniform on [0, 1) and whether it is the previous node. */
typedef hw_verdict (*hw_judge_function)(const hw_walk_context *context, double unit,
                                        bool is_previous);

/* The same law as factors of the weights, for a linear draw. */
typedef hw_step_bias (*hw_bias_function)(const hw_walk_context *context, uint64_t previous);

/* Whether a verdict accepts a candidate that has turned out to be adjacent, or not to be. */
HW_INLINE bool hw_verdict_accepts(unsigned verdict, bool is_adjacent) {
    return verdict >> !is_adjacent & 1;
}

/* Whether a proposal is judged. It is not on a walk's first step, or if there is no other. */
HW_INLINE bool hw_is_judged(hw_walk_position position, uint64_t degree) {
    return (position.step != 1) & (degree != 1);
}

/* What a proposal takes from the walk's generator. Its judgement takes the next draw. */
enum { HW_PROPOSAL_DRAWS = 1 };

/* The move that proposes a neighbour of `node`, to be looked up in the view `to`. */
HW_INLINE hw_move hw_propose(hw_random *random, uint64_t node, uint64_t degree, unsigned to) {
    return hw_follow_uniform(HW_ROW_VIEW, 0, node, hw_random_below(random, degree), to);
}

#endif
