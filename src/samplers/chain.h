/* What every method's step shares: a chain's random numbers, its budget, its moves and where its
 * samples go. A chain is one walker of the engine; a run is the chains that make one estimate. */
#ifndef HW_SAMPLERS_CHAIN_H
#define HW_SAMPLERS_CHAIN_H

#include "base/bytes.h"
#include "base/random.h"
#include "engine/program.h"
#include "samplers/cost.h"
#include "samplers/method.h"
#include "samplers/views.h"

/* Nodes to draw from. Without a list they are all those below `count`, and the method draws again
 * when it gets one that it cannot use. */
typedef struct hw_node_set {
    uint64_t count;
    uint64_t *list;
    double total_weight; /* the sum of a_v, where draws are weighted; 0 where they are uniform */
} hw_node_set;

typedef struct hw_chain {
    hw_random random;
    double *sums; /* its block of memory: the statistics' bins first, the method's scratch last */
    /* The last sample's 1 / weight. It is added with the next sample, to give its bin time to
     * arrive in the cache. */
    double *pending_bin;
    double pending;
    int64_t left; /* of the budget and the burn-in; a method that finishes a draw goes below 0 */
    uint64_t visits;
    unsigned view;       /* where the last move led */
    uint64_t burn_in;    /* samples still to drop */
    int64_t stalls_left; /* moves without a sample that it may still make */
} hw_chain;

/* Adds a sample to a chain's sums. Returns false after recording an error. */
typedef bool (*hw_accumulate_function)(void *accumulator, double *sums, uint64_t node,
                                       double weight, const uint64_t *properties);

/* What a method's start and step functions are given. Each worker has its own copy. */
typedef struct hw_sampler_context {
    /* Where the degree is all that is measured, a sample of a degree below the limit goes straight
     * to the bin in this table. All other samples go to `accumulate`. */
    _Alignas(64) const uint32_t *degree_bins;
    uint64_t degree_limit;
    hw_accumulate_function accumulate;
    void *accumulator;

    hw_node_set starts;    /* target nodes, for starts and uniform jumps */
    hw_node_set aux_nodes; /* for aux_draw.h */
    hw_setting setting;
    hw_context *context;

    uint64_t first_chain; /* walker 0's number, counted over all runs */
    double *sums;         /* walker 0's; each next one's lie `stride` further on */
    size_t stride;
    size_t scratch; /* where in a chain's sums the setting's `scratch_words` begin */
    hw_sampling_cost cost;
} hw_sampler_context;

/* For a method with a `struct parameters` of its own, defines set_parameters(setting, values) for
 * its `configure` and parameters(sampler) for its step. The copies compile to plain loads. */
#define HW_PARAMETERS                                                                              \
    static void set_parameters(hw_setting *setting, struct parameters values) {                    \
        memcpy(setting->parameters, &values, sizeof values);                                       \
    }                                                                                              \
    HW_INLINE struct parameters parameters(const hw_sampler_context *sampler) {                    \
        struct parameters values;                                                                  \
        memcpy(&values, sampler->setting.parameters, sizeof values);                               \
        return values;                                                                             \
    }                                                                                              \
    _Static_assert(sizeof(struct parameters) <= sizeof((hw_setting){0}.parameters), "they fit")

/* Returns the chain of a walker, with its share of the budget, and clears its sums and scratch. */
hw_chain hw_chain_new(const hw_sampler_context *sampler, uint64_t walker);

/* The slow path of hw_chain_record, which serves any statistic and the burn-in. */
bool hw_chain_accumulate(hw_sampler_context *sampler, hw_chain *chain, uint64_t node, double weight,
                         const uint64_t *properties);

/* Records the error of a chain that has hit its stall limit. */
void hw_chain_fail_stalled(const hw_sampler_context *sampler);

/* Hands in the chain's last sample and its cost. Returns the move that stops it. */
HW_INLINE hw_move hw_chain_end(hw_sampler_context *sampler, const hw_chain *chain) {
    *chain->pending_bin += chain->pending;
    sampler->cost.visits += chain->visits;
    return hw_stop();
}

/* Takes a target node as a sample, without charging the budget. `weight` is weight(u), above 0, and
 * `properties` are those of HW_AT_TARGET. Returns false after an error. */
HW_INLINE bool hw_chain_record(hw_sampler_context *sampler, hw_chain *chain, uint64_t node,
                               double weight, const uint64_t *properties) {
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree >= sampler->degree_limit))
        return hw_chain_accumulate(sampler, chain, node, weight, properties);
    *chain->pending_bin += chain->pending;
    chain->pending_bin = chain->sums + sampler->degree_bins[degree];
    chain->pending = 1 / weight;
    __builtin_prefetch(chain->pending_bin, 1);
    return true;
}

/* The same, and charges the budget. Returns false when the chain must end. */
HW_INLINE bool hw_chain_sample(hw_sampler_context *sampler, hw_chain *chain, uint64_t node,
                               double weight, const uint64_t *properties) {
    return hw_chain_record(sampler, chain, node, weight, properties) && --chain->left > 0;
}

/* Counts moves that gave no sample. Returns false, with an error, once the chain is past its stall
 * limit. */
HW_INLINE bool hw_chain_stall(const hw_sampler_context *sampler, hw_chain *chain, int64_t moves) {
    chain->stalls_left -= moves;
    if (HW_UNLIKELY(chain->stalls_left < 0))
        hw_chain_fail_stalled(sampler);
    return chain->stalls_left >= 0;
}

/* Returns a move to `node` that is not counted as a visit: it is the method's own bookkeeping, and
 * would cost a crawler nothing. */
HW_INLINE hw_move hw_chain_look_up(hw_chain *chain, unsigned view, uint64_t node) {
    chain->view = view;
    return hw_go(view, node);
}

/* Returns a move to `node`, counted as a visit. */
HW_INLINE hw_move hw_chain_go(hw_chain *chain, unsigned view, uint64_t node) {
    chain->visits++;
    return hw_chain_look_up(chain, view, node);
}

/* Returns hw_follow's move, counted as a visit. */
HW_INLINE hw_move hw_chain_follow(hw_chain *chain, unsigned view, unsigned slot, uint64_t node,
                                  uint64_t item, unsigned to) {
    chain->visits++;
    chain->view = to;
    return hw_follow(view, slot, node, item, to);
}

/* Returns hw_follow_uniform's move, counted as a visit. */
HW_INLINE hw_move hw_chain_follow_uniform(hw_chain *chain, unsigned view, unsigned slot,
                                          uint64_t node, uint64_t item, unsigned to) {
    hw_move move = hw_chain_follow(chain, view, slot, node, item, to);
    move.uniform = true;
    return move;
}

/* Returns a uniform number below `bound`, which is at least 1. */
HW_INLINE uint64_t hw_chain_below(hw_chain *chain, uint64_t bound) {
    return hw_random_below(&chain->random, bound);
}

/* Returns a move to a uniform item of a row whose `length` is at least 1. */
HW_INLINE hw_move hw_chain_follow_any(hw_chain *chain, unsigned view, unsigned slot, uint64_t node,
                                      uint64_t length, unsigned to) {
    return hw_chain_follow_uniform(chain, view, slot, node, hw_chain_below(chain, length), to);
}

/* Returns a uniform node of the set. */
HW_INLINE uint64_t hw_chain_pick(hw_chain *chain, const hw_node_set *set) {
    uint64_t index = hw_chain_below(chain, set->count);
    return HW_UNLIKELY(set->list) ? set->list[index] : index;
}

/* Returns a move to a uniform start node: the chain's first, or another in place of one that the
 * method cannot move from. */
HW_INLINE hw_move hw_chain_go_to_start(hw_sampler_context *sampler, hw_chain *chain) {
    if (!hw_chain_stall(sampler, chain, 1))
        return hw_stop();
    return hw_chain_go(chain, HW_AT_TARGET, hw_chain_pick(chain, &sampler->starts));
}

/* An hw_start_function for a walk whose state begins with its hw_chain. */
HW_INLINE hw_move hw_chain_start(void *sampler, void *state, uint64_t walker) {
    hw_chain *chain = state;
    *chain = hw_chain_new(sampler, walker);
    return hw_chain_go_to_start(sampler, chain);
}

/* Converts a count, which is below 2^63. Going by way of a signed integer takes a single
 * instruction. */
HW_INLINE double hw_real_count(uint64_t count) {
    return (double)(int64_t)count;
}

/* Returns true with the chance `degree` / `weight`, and then sets `*edge` to a uniform number below
 * `degree`. One random number decides both. */
HW_INLINE bool hw_chain_takes_edge(hw_chain *chain, uint64_t degree, double weight,
                                   uint64_t *edge) {
    double threshold = fabs(hw_random_unit(&chain->random) * weight);
    if (!(threshold < hw_real_count(degree)))
        return false;
    *edge = (uint64_t)(int64_t)threshold;
    return true;
}

/* Returns a move along a uniform `edge` of the node, within its layer. */
HW_INLINE hw_move hw_chain_walk(hw_chain *chain, unsigned view, uint64_t node, uint64_t edge) {
    return hw_chain_follow_uniform(chain, view, HW_EDGES, node, edge, view);
}

#endif
