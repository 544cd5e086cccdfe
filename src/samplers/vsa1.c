/* vsa1: the paper's VS^A-I. Draws an auxiliary node, then one of its links. weight(u) = b_u. */
#include "engine/interleave.h"
#include "samplers/draw.h"

HW_INLINE hw_move step(void *job, void *opaque, uint64_t node, const uint64_t *facts) {
    hw_lane *lane = job;
    hw_drawing *state = opaque;
    if (state->chain.view != HW_AT_TARGET)
        return hw_draw_jump(lane, state, node, facts);
    if (!hw_chain_sample(lane, &state->chain, node, hw_bits_real(facts[HW_LINKS]), facts))
        return hw_chain_end(lane, &state->chain);
    return hw_draw(lane, state);
}

HW_PROGRAM(hw_vsa1_program, hw_drawing, hw_draw_launch, step);

const hw_method hw_vsa1_method = {
    .info = {.name = "vsa1", .summary = "VS^A-I: draw an auxiliary node, then one of its links"},
    .program = &hw_vsa1_program,
    .reach = HW_REACH_LINKS,
    .independent = true,
    .draws_aux = true,
    .moves = 2,
    .add_views = hw_draw_add_jump_views,
};
