/* Auxiliary draws, which the paper calls vertex sampling: picks a linked auxiliary node v with a
 * chance in proportion to a_v. A draw can take several moves. */
#ifndef HW_SAMPLERS_AUX_DRAW_H
#define HW_SAMPLERS_AUX_DRAW_H

#include "samplers/chain.h"

/* The view for weighted draws. Its one property is the running sum of a_v over linked nodes. */
enum { HW_AT_WEIGHT_SUM = HW_AT_OWN_VIEW };

/* The properties of HW_AT_AUX, for the methods that never follow an auxiliary edge. */
enum { HW_DRAWN_LINKS, HW_DRAWN_WEIGHT };

/* A chain that draws. With weights, a draw is a binary search between `low` and `high` for the
 * first running sum above `threshold`. */
typedef struct hw_drawing_chain {
    hw_chain chain;
    double threshold;
    uint64_t low, high;
} hw_drawing_chain;

/* Adds the properties that a draw reads. */
static inline void hw_draw_add_views(const hw_dataset *dataset, hw_workload *workload) {
    const hw_section *sums = hw_dataset_section(dataset, HW_SECTION_WEIGHT_SUM);
    hw_add_aux_property(workload, dataset, HW_SECTION_AUX_LINKS);
    if (sums)
        hw_add_property(workload, HW_AT_WEIGHT_SUM, sums->rows, sums);
}

/* The `add_views` of a method that uses hw_draw_jump, and so has b_u as its property HW_LINKS. */
static inline void hw_draw_add_jump_views(const hw_dataset *dataset, hw_workload *workload) {
    hw_add_target_property(workload, dataset, HW_SECTION_LINK_WEIGHT);
    hw_draw_add_views(dataset, workload);
}

/* Returns the next move of the binary search. */
HW_INLINE hw_move hw_draw_bisect(hw_drawing_chain *state) {
    if (state->low == state->high)
        return hw_chain_go(&state->chain, HW_AT_AUX, state->low);
    return hw_chain_look_up(&state->chain, HW_AT_WEIGHT_SUM,
                            state->low + (state->high - state->low) / 2);
}

/* Begins a draw, and returns its first move. */
HW_INLINE hw_move hw_draw(const hw_sampler_context *sampler, hw_drawing_chain *state) {
    if (!HW_UNLIKELY(sampler->aux_nodes.total_weight > 0))
        return hw_chain_go(&state->chain, HW_AT_AUX,
                           hw_chain_pick(&state->chain, &sampler->aux_nodes));
    state->threshold = hw_random_unit(&state->chain.random) * sampler->aux_nodes.total_weight;
    state->low = 0;
    state->high = sampler->aux_nodes.count - 1;
    return hw_draw_bisect(state);
}

/* An hw_start_function that begins with a draw, for a state that begins with its hw_drawing_chain.
 */
HW_INLINE hw_move hw_draw_start(void *sampler, void *opaque, uint64_t walker) {
    hw_drawing_chain *state = opaque;
    state->chain = hw_chain_new(sampler, walker);
    return hw_draw(sampler, state);
}

/* The step for any node outside HW_AT_TARGET. If `node` is the outcome of the draw, returns its
 * number of links. Otherwise returns 0, and sets `*move` to go on drawing. */
HW_INLINE uint64_t hw_draw_step(hw_sampler_context *sampler, hw_drawing_chain *state, uint64_t node,
                                const uint64_t *properties, hw_move *move) {
    if (HW_UNLIKELY(state->chain.view == HW_AT_WEIGHT_SUM)) {
        if (hw_bits_real(properties[0]) > state->threshold)
            state->high = node;
        else
            state->low = node + 1;
        *move = hw_draw_bisect(state);
        return 0;
    }
    uint64_t links = hw_row_length(properties[HW_DRAWN_LINKS]);
    if (links == 0)
        *move = hw_chain_stall(sampler, &state->chain, 1) ? hw_draw(sampler, state) : hw_stop();
    else
        sampler->cost.draws++;
    return links;
}

/* The same step for an indirect jump. Returns the next move: on with the draw, or to a uniform link
 * of the drawn node. */
HW_INLINE hw_move hw_draw_jump(hw_sampler_context *sampler, hw_drawing_chain *state, uint64_t node,
                               const uint64_t *properties) {
    hw_move move;
    uint64_t links = hw_draw_step(sampler, state, node, properties, &move);
    if (links == 0)
        return move;
    return hw_chain_follow_any(&state->chain, HW_AT_AUX, HW_DRAWN_LINKS, node, links, HW_AT_TARGET);
}

#endif
