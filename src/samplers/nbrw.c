/* nbrw: the non-backtracking walk, which turns back only at a leaf.
 * weight(u) = d_u. */
#include "engine/interleave.h"
#include "samplers/chain.h"

#define NONE UINT64_MAX

/* To avoid the way back without searching for it, an edge is picked from all but the last. If it
 * turns out to lead back, the last edge is taken instead. Pre-drawn steps come from the whole row,
 * so with them another is drawn. */
struct state {
    hw_chain chain;
    uint64_t node, last_edge;
    uint64_t barred; /* the node before `node`, or NONE where any move is allowed */
};

HW_INLINE hw_move start(void *worker, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->node = state->barred = NONE;
    return hw_chain_start(worker, state, walker);
}

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    struct state *state = opaque;
    hw_chain *chain = &state->chain;
    bool presample = sampler->setting.presample;
    if (node == state->barred && presample)
        return hw_follow_uniform(HW_AT_TARGET, HW_EDGES, state->node, 0, HW_AT_TARGET);
    if (node == state->barred) {
        state->barred = NONE;
        return hw_follow(HW_AT_TARGET, HW_EDGES, state->node, state->last_edge, HW_AT_TARGET);
    }
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree == 0))
        return hw_chain_go_to_start(sampler, chain);
    if (!hw_chain_sample(sampler, chain, node, hw_real_count(degree), properties))
        return hw_chain_end(sampler, chain);
    state->barred = degree > 1 ? state->node : NONE;
    state->node = node;
    state->last_edge = degree - 1;
    uint64_t edge = hw_chain_below(chain, degree - (state->barred != NONE));
    return presample ? hw_chain_walk(chain, HW_AT_TARGET, node, edge)
                     : hw_chain_follow(chain, HW_AT_TARGET, HW_EDGES, node, edge, HW_AT_TARGET);
}

HW_PROGRAM(hw_nbrw_program, struct state, start, step);

const hw_method hw_nbrw_method = {
    .info = {.name = "nbrw", .summary = "non-backtracking random walk", .crawls = true},
    .program = &hw_nbrw_program,
    .reach = HW_REACH_EDGES,
    .starts = HW_REACH_EDGES,
    .crawl.uniform_steps = true,
    .moves = 1.2,
};
