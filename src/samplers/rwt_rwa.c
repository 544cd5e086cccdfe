/* rwt-rwa: the paper's RW^T RW^A. Three chains move in step: x on the target, y on the auxiliary
 * graph, and a Metropolis-Hastings chain that turns y's links into the place x jumps to.
 * weight(u) = d_u + w_u, where w_u is alpha on linked nodes and 0 elsewhere.
 *
 * The three depend on each other, so x does not have that law and the estimates are biased. This is
 * the method as published; bridge.c has the exact one. */
#include "engine/interleave.h"
#include "samplers/chain.h"

/* A target node as a proposal has a view of its own, to keep the walker's small. */
enum { AT_PROPOSAL = HW_AT_SEARCH };
enum { DEGREE_FLOW, DEGREE_ECHO, UNIT_ECHO };
enum { AUX_DEGREE_FLOW = HW_LINKS + 1, AUX_UNIT_FLOW };

struct walker {
    uint64_t node, degree, links;
    double weight;
};

struct state {
    hw_chain chain;
    struct walker x, y;
    uint64_t landing;        /* the Metropolis-Hastings chain's node */
    double landing_proposal; /* its w'_u */
    bool started;
};

/* The part of a sum of d + w that comes from the w_v, given its sums over D_v and over U_v. */
HW_INLINE double aux_jump_weight(const hw_sampler_context *worker, uint64_t degrees,
                                 uint64_t units) {
    return worker->back * (hw_bits_real(degrees) + worker->setting.alpha * hw_bits_real(units));
}

HW_INLINE struct walker walker_at(uint64_t node, const uint64_t *properties) {
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    return (struct walker){node, degree, hw_row_length(properties[HW_LINKS]),
                           hw_real_count(degree)};
}

/* A round moves the Metropolis-Hastings chain, then y, then x; so the first two see the old x and
 * y, and x sees the new landing, as in the paper. */
HW_INLINE hw_move move_x(struct state *state) {
    uint64_t edge;
    if (hw_chain_takes_edge(&state->chain, state->x.degree, state->x.weight, &edge))
        return hw_chain_walk(&state->chain, HW_AT_TARGET, state->x.node, edge);
    return hw_chain_go(&state->chain, HW_AT_TARGET, state->landing);
}

HW_INLINE hw_move move_y_to_link(struct state *state) {
    return hw_chain_follow_any(&state->chain, HW_AT_TARGET, HW_LINKS, state->x.node, state->x.links,
                               HW_AT_AUX);
}

HW_INLINE hw_move move_y(struct state *state) {
    uint64_t edge;
    if (hw_chain_takes_edge(&state->chain, state->y.degree, state->y.weight, &edge))
        return hw_chain_walk(&state->chain, HW_AT_AUX, state->y.node, edge);
    return state->x.links > 0 ? move_y_to_link(state) : move_x(state);
}

HW_INLINE hw_move propose(struct state *state) {
    if (state->y.links == 0)
        return move_y(state);
    return hw_chain_follow_any(&state->chain, HW_AT_AUX, HW_LINKS, state->y.node, state->y.links,
                               AT_PROPOSAL);
}

HW_INLINE hw_move on_target(hw_sampler_context *worker, struct state *state, uint64_t node,
                            const uint64_t *properties) {
    state->x = walker_at(node, properties);
    state->x.weight += state->x.links > 0 ? worker->setting.alpha : 0;
    if (HW_UNLIKELY(!state->started))
        return state->x.links > 0 ? hw_chain_peek(&state->chain, AT_PROPOSAL, node)
                                  : hw_chain_start(worker, &state->chain);
    if (!hw_chain_sample(worker, &state->chain, node, state->x.weight, properties))
        return hw_chain_end(worker, &state->chain);
    return propose(state);
}

HW_INLINE hw_move on_proposal(const hw_sampler_context *worker, struct state *state, uint64_t node,
                              const uint64_t *properties) {
    double proposal = hw_bits_real(properties[DEGREE_FLOW]) +
                      aux_jump_weight(worker, properties[DEGREE_ECHO], properties[UNIT_ECHO]);
    /* Both nodes are linked, so their w_u cancel in the acceptance ratio. */
    if (!state->started ||
        hw_random_unit(&state->chain.random) * proposal < state->landing_proposal) {
        state->landing = node;
        state->landing_proposal = proposal;
    }
    return state->started ? move_y(state) : move_y_to_link(state);
}

HW_INLINE hw_move on_aux(const hw_sampler_context *worker, struct state *state, uint64_t node,
                         const uint64_t *properties) {
    state->y = walker_at(node, properties);
    state->y.weight +=
        aux_jump_weight(worker, properties[AUX_DEGREE_FLOW], properties[AUX_UNIT_FLOW]);
    if (state->started)
        return move_x(state);
    state->started = true;
    return hw_chain_peek(&state->chain, HW_AT_TARGET, state->x.node);
}

HW_INLINE hw_move start(void *job, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->started = false;
    return hw_chain_launch(job, state, walker);
}

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    struct state *state = opaque;
    if (state->chain.view == HW_AT_TARGET)
        return on_target(worker, state, node, properties);
    if (state->chain.view == HW_AT_AUX)
        return on_aux(worker, state, node, properties);
    return on_proposal(worker, state, node, properties);
}

HW_PROGRAM(hw_rwt_rwa_program, struct state, start, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    static const char *const aux[] = {HW_SECTION_AUX, HW_SECTION_AUX_LINKS,
                                      HW_SECTION_AUX_DEGREE_FLOW, HW_SECTION_AUX_UNIT_FLOW};
    static const char *const proposal[] = {HW_SECTION_DEGREE_FLOW, HW_SECTION_DEGREE_ECHO,
                                           HW_SECTION_UNIT_ECHO};
    hw_workload_add_target(workload, dataset, HW_SECTION_TARGET_LINKS);
    for (size_t i = 0; i < HW_COUNT(aux); i++)
        hw_workload_add_aux(workload, dataset, aux[i]);
    for (size_t i = 0; i < HW_COUNT(proposal); i++)
        hw_workload_add(workload, AT_PROPOSAL, dataset->shape.layers[HW_LAYER_TARGET].nodes,
                        hw_dataset_section(dataset, "%s", proposal[i]));
}

static double jump_mass(const hw_shape *shape) {
    return (double)shape->layers[HW_LAYER_TARGET].linked;
}

/* `back` scales D_v + alpha U_v to a mean of beta over the auxiliary nodes. */
static hw_status tune(const hw_shape *shape, hw_sampler_context *worker) {
    const hw_layer_shape *aux = &shape->layers[HW_LAYER_AUX];
    double alpha = worker->setting.alpha;
    if (alpha == 0)
        return hw_fail(worker->context, HW_ERROR_USAGE,
                       "rwt-rwa needs an alpha above 0; the walk without jumps is rw");
    /* Without auxiliary edges every beta above 0 gives the same chain. */
    double beta = aux->edges > 0 ? worker->setting.beta : 1;
    worker->back =
        beta * (double)aux->nodes / ((double)shape->linked_degree + alpha * jump_mass(shape));
    return HW_OK;
}

const hw_method hw_rwt_rwa_method = {
    .info = {.name = "rwt-rwa",
             .summary = "RW^T RW^A: a walk on each layer, jumping by each other; biased",
             .takes_alpha = true,
             .takes_beta = true},
    .program = &hw_rwt_rwa_program,
    .reach = HW_REACH_EITHER,
    .starts = HW_REACH_LINKS,
    .moves = 3,
    .caveat = "rwt-rwa is biased, usually towards nodes of low degree; a larger budget does not "
              "cure that, and intervals do not allow for it. Use bridge, which needs the same "
              "access and is exact",
    .add_views = add_views,
    .jump_mass = jump_mass,
    .tune = tune,
};
