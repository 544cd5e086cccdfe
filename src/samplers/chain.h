/* What every sampler's step shares: a chain's random numbers, its budget, and where its samples go.
 * A chain is one walker of the engine; a run is the chains that make one estimate. */
#ifndef HW_SAMPLERS_CHAIN_H
#define HW_SAMPLERS_CHAIN_H

#include "base/bytes.h"
#include "base/random.h"
#include "engine/program.h"
#include "samplers/method.h"

#include <math.h>

/* The views, numbered alike in every method. */
enum { HW_AT_TARGET, HW_AT_AUX, HW_AT_SEARCH, HW_AT_PLACE };

/* On either layer, a view's first slot holds a node's edges and its second what the method weighs
 * them against. The statistics add their own slots to the target's. */
enum { HW_EDGES, HW_LINKS };

/* Nodes to draw from uniformly. Without a list it is every node below `count`, and the sampler
 * redraws those that will not do. */
typedef struct hw_pool {
    uint64_t count;
    uint64_t *list;
} hw_pool;

typedef struct hw_effort {
    uint64_t visits;  /* nodes looked at */
    uint64_t samples; /* counted only by the methods that can go past their budget */
    uint64_t draws;   /* of linked auxiliary nodes, by a_v */
} hw_effort;

static inline void hw_effort_add(hw_effort *sum, const hw_effort *more) {
    sum->visits += more->visits;
    sum->samples += more->samples;
    sum->draws += more->draws;
}

typedef struct hw_chain {
    hw_random random;
    double *sums;
    /* A sample reaches its bin one sample late, by when the bin has been fetched. */
    double *owed_bin;
    double owed;
    int64_t left; /* of the budget and the burn-in; a method that finishes a draw goes below 0 */
    uint64_t visits;
    unsigned view; /* where the last move led */
    uint64_t burn_in;
    int64_t patience;
} hw_chain;

/* Adds a sample to a chain's sums. False after recording an error. */
typedef bool (*hw_observer)(void *watch, double *sums, uint64_t node, double weight,
                            const uint64_t *properties);

/* One thread's copy of the job. */
typedef struct hw_sampler_context {
    /* Where the degree is the only measure, one below the limit goes straight to its bin. */
    _Alignas(64) const uint32_t *degree_bins;
    uint64_t degree_limit;
    hw_observer observe;
    void *watch;

    double jump, back; /* the method's multiples of alpha and beta */
    hw_pool starts, sources;
    hw_setting setting;
    hw_context *context;

    uint64_t aux_nodes;
    uint64_t venues;      /* auxiliary nodes with a place */
    double linked_weight; /* the sum of a_v; 0 where the draws are uniform */

    uint64_t first_chain; /* walker 0's number, counted over all runs */
    double *sums;         /* walker 0's; each next one's lie `stride` further on */
    size_t stride;
    size_t scratch; /* where in a chain's sums the method's own words begin */
    hw_effort effort;
} hw_sampler_context;

/* Also clears the chain's sums. */
hw_chain hw_chain_begin(const hw_sampler_context *worker, uint64_t walker);

/* The general form of hw_chain_record. */
bool hw_chain_observe(hw_sampler_context *worker, hw_chain *chain, uint64_t node, double weight,
                      const uint64_t *properties);

void hw_chain_give_up(const hw_sampler_context *worker);

HW_INLINE hw_move hw_chain_end(hw_sampler_context *worker, const hw_chain *chain) {
    *chain->owed_bin += chain->owed;
    worker->effort.visits += chain->visits;
    return hw_stop();
}

/* Takes the target node as a sample. False after an error. */
HW_INLINE bool hw_chain_record(hw_sampler_context *worker, hw_chain *chain, uint64_t node,
                               double weight, const uint64_t *properties) {
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    if (HW_UNLIKELY(degree >= worker->degree_limit))
        return hw_chain_observe(worker, chain, node, weight, properties);
    *chain->owed_bin += chain->owed;
    chain->owed_bin = chain->sums + worker->degree_bins[degree];
    chain->owed = 1 / weight;
    __builtin_prefetch(chain->owed_bin, 1);
    return true;
}

/* The same, out of the budget. False when the chain must end. */
HW_INLINE bool hw_chain_sample(hw_sampler_context *worker, hw_chain *chain, uint64_t node,
                               double weight, const uint64_t *properties) {
    return hw_chain_record(worker, chain, node, weight, properties) && --chain->left > 0;
}

/* Accounts for moves that gave no sample. False, with an error, once there are absurdly many. */
HW_INLINE bool hw_chain_wait(const hw_sampler_context *worker, hw_chain *chain, int64_t moves) {
    chain->patience -= moves;
    if (HW_UNLIKELY(chain->patience < 0))
        hw_chain_give_up(worker);
    return chain->patience >= 0;
}

/* A look-up that is the sampler's own bookkeeping, and would cost a crawler nothing. */
HW_INLINE hw_move hw_chain_peek(hw_chain *chain, unsigned view, uint64_t node) {
    chain->view = view;
    return hw_go(view, node);
}

HW_INLINE hw_move hw_chain_go(hw_chain *chain, unsigned view, uint64_t node) {
    chain->visits++;
    return hw_chain_peek(chain, view, node);
}

HW_INLINE hw_move hw_chain_follow(hw_chain *chain, unsigned view, unsigned slot, uint64_t node,
                                  uint64_t item, unsigned to) {
    chain->visits++;
    chain->view = to;
    return hw_follow(view, slot, node, item, to);
}

HW_INLINE uint64_t hw_chain_below(hw_chain *chain, uint64_t bound) {
    return hw_random_below(&chain->random, bound);
}

/* To a uniform item of a row that has `length`, at least 1. */
HW_INLINE hw_move hw_chain_follow_any(hw_chain *chain, unsigned view, unsigned slot, uint64_t node,
                                      uint64_t length, unsigned to) {
    return hw_chain_follow(chain, view, slot, node, hw_chain_below(chain, length), to);
}

HW_INLINE uint64_t hw_chain_pick(hw_chain *chain, const hw_pool *pool) {
    uint64_t index = hw_chain_below(chain, pool->count);
    return HW_UNLIKELY(pool->list) ? pool->list[index] : index;
}

/* To a uniform start: the first, or another in place of one that the method cannot move from. */
HW_INLINE hw_move hw_chain_start(hw_sampler_context *worker, hw_chain *chain) {
    if (!hw_chain_wait(worker, chain, 1))
        return hw_stop();
    return hw_chain_go(chain, HW_AT_TARGET, hw_chain_pick(chain, &worker->starts));
}

/* An hw_start_function for any state that begins with its hw_chain. */
HW_INLINE hw_move hw_chain_launch(void *worker, void *state, uint64_t walker) {
    hw_chain *chain = state;
    *chain = hw_chain_begin(worker, walker);
    return hw_chain_start(worker, chain);
}

/* Counts stay below 2^63, and the signed conversion is a single instruction. */
HW_INLINE double hw_real_count(uint64_t count) {
    return (double)(int64_t)count;
}

/* With odds `degree` : `weight` - `degree`, picks a uniform edge; one draw settles both. */
HW_INLINE bool hw_chain_takes_edge(hw_chain *chain, uint64_t degree, double weight,
                                   uint64_t *edge) {
    double mark = fabs(hw_random_unit(&chain->random) * weight);
    if (!(mark < hw_real_count(degree)))
        return false;
    *edge = (uint64_t)(int64_t)mark;
    return true;
}

HW_INLINE hw_move hw_chain_walk(hw_chain *chain, unsigned view, uint64_t node, uint64_t edge) {
    return hw_chain_follow(chain, view, HW_EDGES, node, edge, view);
}

#endif
