/* rwwj: the random walk with jumps. With odds alpha : d_u it jumps to a uniform target node.
 * weight(u) = d_u + alpha. */
#include "engine/interleave.h"
#include "samplers/chain.h"

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    hw_chain *chain = state;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    double weight = hw_real_count(degree) + sampler->setting.alpha;
    if (HW_UNLIKELY(!(weight > 0)))
        return hw_chain_go_to_start(sampler, chain);
    if (!hw_chain_sample(sampler, chain, node, weight, properties))
        return hw_chain_end(sampler, chain);
    uint64_t edge;
    if (hw_chain_takes_edge(chain, degree, weight, &edge))
        return hw_chain_walk(chain, HW_AT_TARGET, node, edge);
    return hw_chain_go(chain, HW_AT_TARGET, hw_chain_pick(chain, &sampler->starts));
}

HW_PROGRAM(hw_rwwj_program, hw_chain, hw_chain_start, step);

const hw_method hw_rwwj_method = {
    .info = {.name = "rwwj",
             .summary = "random walk with jumps to uniform target nodes",
             .takes_alpha = true},
    .program = &hw_rwwj_program,
    .moves = 1,
};
