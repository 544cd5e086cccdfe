/* mhrw: the Metropolis-Hastings walk. From u it accepts a uniform neighbour u' with the chance
 * d_u / d_u', and otherwise samples u again. weight(u) = 1. */
#include "engine/interleave.h"
#include "samplers/chain.h"

struct state {
    hw_chain chain;
    uint64_t node, degree; /* the last sample; before the first the degree is UINT64_MAX, which
                              accepts any node */
};

HW_INLINE hw_move start(void *worker, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->degree = UINT64_MAX;
    return hw_chain_start(worker, state, walker);
}

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    struct state *state = opaque;
    hw_chain *chain = &state->chain;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree == 0))
        return hw_chain_go_to_start(sampler, chain);
    /* A rejection looks up the last sample again. The degrees are then equal, so it is accepted. */
    if (hw_chain_below(chain, degree) >= state->degree)
        return hw_chain_look_up(chain, HW_AT_TARGET, state->node);
    if (!hw_chain_sample(sampler, chain, node, 1, properties))
        return hw_chain_end(sampler, chain);
    state->node = node;
    state->degree = degree;
    return hw_chain_walk(chain, HW_AT_TARGET, node, hw_chain_below(chain, degree));
}

HW_PROGRAM(hw_mhrw_program, struct state, start, step);

const hw_method hw_mhrw_method = {
    .info = {.name = "mhrw", .summary = "Metropolis-Hastings random walk", .crawls = true},
    .program = &hw_mhrw_program,
    .reach = HW_REACH_EDGES,
    .starts = HW_REACH_EDGES,
    .moves = 1.5,
};
