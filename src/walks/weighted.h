/* Weighted steps. A kind of walk knows nothing of weights: its row is an alias table
 * (store/alias.h), and each of its uniform moves is turned into two. The first reads the item, and
 * the second goes to the node that a coin chooses from it.
 *
 * adapter.c does that for any kind. This file does it faster for a plain program (engine/plain.h)
 * on paired items, with no state added to a walker. Both take the same walks. */
#ifndef HW_WALKS_WEIGHTED_H
#define HW_WALKS_WEIGHTED_H

#include "engine/plain.h"
#include "walks/walk_context.h"

/* Set in a position's `walker` between the two moves, so a batch must have fewer walkers. */
#define HW_AWAITS_ITEM (UINT32_C(1) << 31)

/* The generator for a step's coins, given the hw_walk_draw of the node that it leaves. */
HW_INLINE hw_random hw_coin_random(uint64_t draw) {
    return (hw_random){~draw};
}

/* A kind that rejects candidates tries several times in one step. This is the generator for a try's
 * coins, after so many others. */
HW_INLINE hw_random hw_try_random(uint64_t draw, uint64_t earlier_tries) {
    return hw_random_skip(hw_coin_random(draw), 2 * earlier_tries);
}

/* A step is given up after HW_LEAST_TRIES, and one more for every HW_ITEMS_FOR_A_TRY items of the
 * row: roughly the cost of a linear draw. These decide the walks, so they can never change. */
enum { HW_LEAST_TRIES = 128, HW_ITEMS_FOR_A_TRY = 4, HW_MOST_TRIES = 1 << 20 };

HW_INLINE bool hw_has_tried_enough(uint64_t tries, uint64_t length) {
    return tries > HW_LEAST_TRIES &&
           tries > hw_min(HW_LEAST_TRIES + length / HW_ITEMS_FOR_A_TRY, HW_MOST_TRIES);
}

/* The draw of the node that a step leaves, once that node has been visited. */
HW_INLINE uint64_t hw_latest_draw(const hw_walk_context *context, hw_walk_position position) {
    position.step--;
    return hw_walk_draw(context, &position);
}

HW_INLINE uint64_t hw_toss_coin(hw_alias_form form, hw_random *random) {
    return hw_random_bits(random) & hw_alias_remainder_coin(form);
}

/* The move to the node that a linear draw gave. */
HW_INLINE hw_move hw_go_to_drawn(unsigned to, uint64_t node) {
    return node == HW_DRAW_FAILED ? hw_stop() : hw_go(to, node);
}

/* Whether an item's choice is one of its layer's nodes; if not, records the damage. The engine
 * checks only the nodes that it looks up, and a walk's last is not among them. */
HW_INLINE bool hw_check_chosen(const hw_walk_context *context, uint64_t node, uint64_t nodes) {
    if (HW_UNLIKELY(node >= nodes))
        hw_fail_bad_table(context->drawer);
    return node < nodes;
}

/* An hw_item_function: the node that the step's coin chooses. */
HW_INLINE uint64_t hw_weighted_node(const void *worker, uint64_t item, uint64_t draw) {
    const hw_walk_context *context = worker;
    hw_random random = hw_coin_random(draw);
    return hw_alias_choose(context->form, item, hw_toss_coin(context->form, &random));
}

/* The program's move, unless it follows an item and the coin stands for the remainder. */
HW_INLINE hw_move hw_unless_remainder(const hw_walk_context *context, hw_move move, uint64_t draw) {
    hw_random random = hw_coin_random(draw);
    if (HW_UNLIKELY(hw_toss_coin(context->form, &random) ==
                    hw_alias_remainder_coin(context->form)) &&
        move.kind == HW_MOVE_FOLLOW)
        return hw_go_to_drawn(
            move.to, hw_draw_remainder(context->drawer, context->cycle->steps, move.node, random));
    return move;
}

/* The body of an hw_step_function. */
HW_INLINE hw_move hw_weighted_step(hw_walk_context *context, hw_walk_position *position,
                                   uint64_t node, uint64_t property, hw_plain_step_function step) {
    if (position->walker & HW_AWAITS_ITEM) {
        position->walker &= ~HW_AWAITS_ITEM;
        uint64_t next = hw_weighted_node(context, node, hw_latest_draw(context, *position));
        return hw_check_chosen(context, next, context->nodes)
                   ? hw_go(hw_walk_next_view(context, *position), next)
                   : hw_stop();
    }
    hw_move move = step(context, position, node, property, hw_walk_draw(context, position));
    if (move.kind == HW_MOVE_FOLLOW) {
        position->walker |= HW_AWAITS_ITEM;
        move.to = HW_NODE_VIEW;
    }
    return move;
}

/* Defines `const hw_program name`, the weighted form of the plain program with that step. Its state
 * must be a position alone, and its moves that follow a row must be uniform. */
#define HW_WEIGHTED_PROGRAM(name, step)                                                            \
    HW_INLINE hw_move name##_plain(void *worker, void *state, uint64_t node, uint64_t property,    \
                                   uint64_t draw) {                                                \
        return hw_unless_remainder(worker, step(worker, state, node, property, draw), draw);       \
    }                                                                                              \
    HW_INLINE hw_status name##_loop(hw_resident_worker *resident, void *worker) {                  \
        return hw_interleave_plain(resident, worker, sizeof(hw_walk_position), hw_walk_start,      \
                                   hw_walk_draw, name##_plain, hw_weighted_node);                  \
    }                                                                                              \
    HW_RESIDENT_LOOP(name, hw_walk_context)                                                        \
    static hw_move name##_step(void *worker, void *state, uint64_t node,                           \
                               const uint64_t *properties) {                                       \
        return hw_weighted_step(worker, state, node, properties[0], name##_plain);                 \
    }                                                                                              \
    const hw_program name = {sizeof(hw_walk_position), hw_walk_start, name##_step,                 \
                             name##_interleave}

#endif
