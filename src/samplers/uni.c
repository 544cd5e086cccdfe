/* uni: uniform target nodes, drawn independently. weight(u) = 1. */
#include "engine/interleave.h"
#include "samplers/chain.h"

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    hw_chain *chain = state;
    if (!hw_chain_sample(sampler, chain, node, 1, properties))
        return hw_chain_end(sampler, chain);
    return hw_chain_go(chain, HW_AT_TARGET, hw_chain_pick(chain, &sampler->starts));
}

HW_PROGRAM(hw_uni_program, hw_chain, hw_chain_start, step);

const hw_method hw_uni_method = {
    .info = {.name = "uni", .summary = "uniform target nodes, drawn independently"},
    .program = &hw_uni_program,
    .independent = true,
    .draws_no_items = true,
    .moves = 1,
};
