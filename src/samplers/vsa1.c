/* vsa1: the paper's VS^A-I. Draws an auxiliary node, then one of its links. weight(u) = b_u. */
#include "engine/interleave.h"
#include "samplers/aux_draw.h"

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    hw_drawing_chain *state = opaque;
    if (state->chain.view != HW_AT_TARGET)
        return hw_draw_jump(sampler, state, node, properties);
    if (!hw_chain_sample(sampler, &state->chain, node, hw_bits_real(properties[HW_LINKS]),
                         properties))
        return hw_chain_end(sampler, &state->chain);
    return hw_draw(sampler, state);
}

HW_PROGRAM(hw_vsa1_program, hw_drawing_chain, hw_draw_start, step);

const hw_method hw_vsa1_method = {
    .info = {.name = "vsa1",
             .summary = "VS^A-I: draw an auxiliary node, then one of its links",
             .crawls = true},
    .program = &hw_vsa1_program,
    .reach = HW_REACH_LINKS,
    .independent = true,
    .draws_aux = true,
    .moves = 2,
    .crawl = {.link_weight = true},
    .add_views = hw_draw_add_jump_views,
};
