/* frontier: Ribeiro and Towsley's frontier sampling. A chain keeps several walkers; each step
 * moves one along a uniform edge out of all their edges, and samples where it lands.
 * weight(u) = d_u. */
#include "engine/interleave.h"
#include "samplers/chain.h"

/* The frontier's walkers, which the engine sees as one, are an array in the chain's scratch words.
 * Their `degree_sum` fields form a Fenwick tree of their degrees. */
struct walker {
    uint64_t node, degree, degree_sum;
};

struct state {
    hw_chain chain;
    uint64_t edges;   /* the sum of the walkers' degrees */
    uint64_t started; /* walkers that have their start node */
    uint64_t moving;  /* the walker whose move is under way */
};

/* Puts the moving walker on `node`, and updates the sums of degrees. */
HW_INLINE void move_walker(struct walker *walkers, uint64_t count, struct state *state,
                           uint64_t node, uint64_t degree) {
    struct walker *walker = &walkers[state->moving];
    uint64_t change = degree - walker->degree; /* modulo 2^64 */
    walker->node = node;
    walker->degree = degree;
    state->edges += change;
    for (uint64_t i = state->moving; i < count; i |= i + 1)
        walkers[i].degree_sum += change;
}

/* Takes a number among the edges of all the walkers. Returns the walker that has that edge, and
 * turns `*edge` into its number among that walker's. */
HW_INLINE uint64_t walker_of_edge(const struct walker *walkers, uint64_t count, uint64_t *edge) {
    uint64_t before = 0;
    for (uint64_t width = UINT64_C(1) << (hw_bits_for(count) - 1); width > 0; width /= 2) {
        uint64_t degree_sum = walkers[hw_min(before + width, count) - 1].degree_sum;
        uint64_t past = -(uint64_t)((before + width <= count) & (degree_sum <= *edge));
        *edge -= degree_sum & past;
        before += width & past;
    }
    return before;
}

HW_INLINE hw_move start(void *worker, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->edges = state->started = state->moving = 0;
    return hw_chain_start(worker, state, walker);
}

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    struct state *state = opaque;
    hw_chain *chain = &state->chain;
    struct walker *walkers = (struct walker *)(void *)(chain->sums + sampler->scratch);
    uint64_t count = sampler->setting.frontier_walkers;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree == 0))
        return hw_chain_go_to_start(sampler, chain);
    move_walker(walkers, count, state, node, degree);
    if (state->started < count) {
        state->moving = ++state->started;
        if (state->started < count)
            return hw_chain_go_to_start(sampler, chain);
    } else if (!hw_chain_sample(sampler, chain, node, hw_real_count(degree), properties)) {
        return hw_chain_end(sampler, chain);
    }
    uint64_t edge = hw_chain_below(chain, state->edges);
    state->moving = walker_of_edge(walkers, count, &edge);
    return hw_chain_walk(chain, HW_AT_TARGET, walkers[state->moving].node, edge);
}

HW_PROGRAM(hw_frontier_program, struct state, start, step);

static hw_status configure(const hw_dataset *dataset, hw_setting *setting) {
    (void)dataset;
    uint64_t walkers = setting->extra_starts = setting->frontier_walkers;
    setting->scratch_words = walkers * sizeof(struct walker) / sizeof(double);
    return HW_OK;
}

const hw_method hw_frontier_method = {
    .info = {.name = "frontier", .summary = "frontier sampling: coupled walks from uniform starts"},
    .program = &hw_frontier_program,
    .reach = HW_REACH_EDGES,
    .starts = HW_REACH_EDGES,
    .has_frontier = true,
    .moves = 1.1,
    .configure = configure,
};
