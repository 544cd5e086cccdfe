/* frontier: Ribeiro and Towsley's frontier sampling. A chain keeps several walkers; each step
 * moves one along a uniform edge out of all their edges, and samples where it lands.
 * weight(u) = d_u. */
#include "engine/interleave.h"
#include "samplers/chain.h"

/* The members lie in the chain's scratch words. `span` makes them a Fenwick tree of degrees. */
struct member {
    uint64_t node, degree, span;
};

_Static_assert(sizeof(struct member) == HW_FRONTIER_WORDS * sizeof(double), "a member's room");

struct state {
    hw_chain chain;
    uint64_t edges;  /* of all the members */
    uint64_t placed; /* members that have their start */
    uint64_t moving;
};

HW_INLINE void place(struct member *members, uint64_t count, struct state *state, uint64_t node,
                     uint64_t degree) {
    struct member *member = &members[state->moving];
    uint64_t change = degree - member->degree; /* modulo 2^64 */
    member->node = node;
    member->degree = degree;
    state->edges += change;
    for (uint64_t i = state->moving; i < count; i |= i + 1)
        members[i].span += change;
}

/* The member that owns `*edge` among all the edges; `*edge` becomes its own number for it. */
HW_INLINE uint64_t owner(const struct member *members, uint64_t count, uint64_t *edge) {
    uint64_t before = 0;
    for (uint64_t reach = UINT64_C(1) << (hw_bits_for(count) - 1); reach > 0; reach /= 2) {
        uint64_t span = members[hw_min(before + reach, count) - 1].span;
        uint64_t past = -(uint64_t)((before + reach <= count) & (span <= *edge));
        *edge -= span & past;
        before += reach & past;
    }
    return before;
}

HW_INLINE hw_move start(void *job, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->edges = state->placed = state->moving = 0;
    return hw_chain_launch(job, state, walker);
}

HW_INLINE hw_move step(void *job, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *worker = job;
    struct state *state = opaque;
    hw_chain *chain = &state->chain;
    struct member *members = (struct member *)(void *)(chain->sums + worker->scratch);
    uint64_t count = worker->setting.frontier_walkers;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree == 0))
        return hw_chain_start(worker, chain);
    place(members, count, state, node, degree);
    if (state->placed < count) {
        state->moving = ++state->placed;
        if (state->placed < count)
            return hw_chain_start(worker, chain);
    } else if (!hw_chain_sample(worker, chain, node, hw_real_count(degree), properties)) {
        return hw_chain_end(worker, chain);
    }
    uint64_t edge = hw_chain_below(chain, state->edges);
    state->moving = owner(members, count, &edge);
    return hw_chain_walk(chain, HW_AT_TARGET, members[state->moving].node, edge);
}

HW_PROGRAM(hw_frontier_program, struct state, start, step);

const hw_method hw_frontier_method = {
    .info = {.name = "frontier", .summary = "frontier sampling: coupled walks from uniform starts"},
    .program = &hw_frontier_program,
    .reach = HW_REACH_EDGES,
    .starts = HW_REACH_EDGES,
    .uses_frontier = true,
    .moves = 1.1,
};
