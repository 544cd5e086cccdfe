/* Vertex sampling on the auxiliary graph: a linked node v, with a chance in proportion to a_v. */
#ifndef HW_SAMPLERS_DRAW_H
#define HW_SAMPLERS_DRAW_H

#include "samplers/chain.h"

/* The slots of the auxiliary view, for the methods that never follow its edges. */
enum { HW_DRAWN_LINKS, HW_DRAWN_WEIGHT };

/* With weights, a draw is a binary search for the first running sum above `mark`. */
typedef struct hw_drawing {
    hw_chain chain;
    double mark;
    uint64_t low, high;
} hw_drawing;

static inline void hw_draw_add_views(const hw_dataset *dataset, hw_workload *workload) {
    const hw_section *sums = hw_dataset_section(dataset, HW_SECTION_WEIGHT_SUM);
    hw_workload_add_aux(workload, dataset, HW_SECTION_AUX_LINKS);
    if (sums)
        hw_workload_add(workload, HW_AT_SEARCH, sums->rows, sums);
}

/* The views of a method that weighs a sample by b_u, in the target's second slot. */
static inline void hw_draw_add_jump_views(const hw_dataset *dataset, hw_workload *workload) {
    hw_workload_add_target(workload, dataset, HW_SECTION_LINK_WEIGHT);
    hw_draw_add_views(dataset, workload);
}

HW_INLINE hw_move hw_draw_narrow(hw_drawing *state) {
    if (state->low == state->high)
        return hw_chain_go(&state->chain, HW_AT_AUX, state->low);
    return hw_chain_peek(&state->chain, HW_AT_SEARCH, state->low + (state->high - state->low) / 2);
}

HW_INLINE hw_move hw_draw(const hw_sampler_context *worker, hw_drawing *state) {
    if (!HW_UNLIKELY(worker->linked_weight > 0))
        return hw_chain_go(&state->chain, HW_AT_AUX,
                           hw_chain_pick(&state->chain, &worker->sources));
    state->mark = hw_random_unit(&state->chain.random) * worker->linked_weight;
    state->low = 0;
    state->high = worker->aux_nodes - 1;
    return hw_draw_narrow(state);
}

/* An hw_start_function for any state that begins with its hw_drawing. */
HW_INLINE hw_move hw_draw_launch(void *worker, void *opaque, uint64_t walker) {
    hw_drawing *state = opaque;
    state->chain = hw_chain_begin(worker, walker);
    return hw_draw(worker, state);
}

/* The step off the target layer: sets `*move` to go on with the draw, or returns the drawn node's
 * number of links. */
HW_INLINE uint64_t hw_draw_step(hw_sampler_context *worker, hw_drawing *state, uint64_t node,
                                const uint64_t *properties, hw_move *move) {
    if (HW_UNLIKELY(state->chain.view == HW_AT_SEARCH)) {
        if (hw_bits_real(properties[0]) > state->mark)
            state->high = node;
        else
            state->low = node + 1;
        *move = hw_draw_narrow(state);
        return 0;
    }
    uint64_t links = hw_row_length(properties[HW_DRAWN_LINKS]);
    if (links == 0)
        *move = hw_chain_wait(worker, &state->chain, 1) ? hw_draw(worker, state) : hw_stop();
    else
        worker->effort.draws++;
    return links;
}

/* The same for an indirect jump, which goes on to one of the drawn node's links. */
HW_INLINE hw_move hw_draw_jump(hw_sampler_context *worker, hw_drawing *state, uint64_t node,
                               const uint64_t *properties) {
    hw_move move;
    uint64_t links = hw_draw_step(worker, state, node, properties, &move);
    if (links == 0)
        return move;
    return hw_chain_follow_any(&state->chain, HW_AT_AUX, HW_DRAWN_LINKS, node, links, HW_AT_TARGET);
}

#endif
