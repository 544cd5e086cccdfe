/* rwt-vsa: the paper's RW^T VS^A. A walk on the target that, with odds alpha b_u : d_u, jumps to a
 * link of a drawn auxiliary node. weight(u) = d_u + alpha b_u. */
#include "engine/interleave.h"
#include "samplers/aux_draw.h"

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    hw_drawing_chain *state = opaque;
    hw_chain *chain = &state->chain;
    if (chain->view != HW_AT_TARGET)
        return hw_draw_jump(sampler, state, node, properties);
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    double weight =
        hw_real_count(degree) + sampler->setting.alpha * hw_bits_real(properties[HW_LINKS]);
    if (HW_UNLIKELY(!(weight > 0)))
        return hw_chain_go_to_start(sampler, chain);
    if (!hw_chain_sample(sampler, chain, node, weight, properties))
        return hw_chain_end(sampler, chain);
    uint64_t edge;
    if (hw_chain_takes_edge(chain, degree, weight, &edge))
        return hw_chain_walk(chain, HW_AT_TARGET, node, edge);
    return hw_draw(sampler, state);
}

HW_PROGRAM(hw_rwt_vsa_program, hw_drawing_chain, hw_chain_start, step);

static double total_jump_weight(const hw_shape *shape) {
    return shape->linked_weight;
}

const hw_method hw_rwt_vsa_method = {
    .info = {.name = "rwt-vsa",
             .summary = "RW^T VS^A: a walk that jumps through drawn auxiliary nodes",
             .takes_alpha = true,
             .crawls = true},
    .program = &hw_rwt_vsa_program,
    .reach = HW_REACH_EITHER,
    .starts = HW_REACH_EITHER,
    .draws_aux = true,
    .moves = 1.25,
    .crawl = {.link_weight = true},
    .add_views = hw_draw_add_jump_views,
    .total_jump_weight = total_jump_weight,
};
