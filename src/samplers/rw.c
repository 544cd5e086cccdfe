/* rw: the simple random walk. weight(u) = d_u. */
#include "engine/interleave.h"
#include "samplers/chain.h"

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    hw_chain *chain = state;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree == 0))
        return hw_chain_go_to_start(sampler, chain);
    if (!hw_chain_sample(sampler, chain, node, hw_real_count(degree), properties))
        return hw_chain_end(sampler, chain);
    return hw_chain_walk(chain, HW_AT_TARGET, node, hw_chain_below(chain, degree));
}

HW_PROGRAM(hw_rw_program, hw_chain, hw_chain_start, step);

const hw_method hw_rw_method = {
    .info = {.name = "rw", .summary = "simple random walk", .crawls = true},
    .program = &hw_rw_program,
    .reach = HW_REACH_EDGES,
    .starts = HW_REACH_EDGES,
    .crawl.uniform_steps = true,
    .moves = 1,
};
