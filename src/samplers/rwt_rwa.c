/* rwt-rwa: the paper's RW^T RW^A. Three chains move in step: x on the target, y on the auxiliary
 * graph, and a Metropolis-Hastings chain z, which takes y's links as proposals. x jumps to z.
 * weight(u) = d_u + w_u, where w_u is alpha on linked nodes and 0 elsewhere.
 *
 * The three depend on each other, so x does not visit nodes in proportion to that weight, and the
 * estimates are biased. This is the method as published; bridge.c has the exact one. */
#include "engine/interleave.h"
#include "samplers/chain.h"

/* A target node as a proposal has a view of its own, so that x's steps fetch fewer properties. */
enum { AT_PROPOSAL = HW_AT_OWN_VIEW };

/* With D_v and U_v the sums of d_u / l_u and of 1 / l_u over v's links, a proposal's properties are
 * the sums of d_v / l_v, D_v / l_v and U_v / l_v over its links. An auxiliary node's are its two
 * rows, then D_v and U_v. */
enum { SUM_OF_DEGREES, SUM_OF_D, SUM_OF_U };
enum { AUX_D = HW_LINKS + 1, AUX_U };

struct parameters {
    double aux_jump_scale; /* scales D_v + alpha U_v to w_v, which has a mean of beta */
};
HW_PARAMETERS;

struct walker {
    uint64_t node, degree, links;
    double weight;
};

struct state {
    hw_chain chain;
    struct walker x, y;
    uint64_t z;        /* the Metropolis-Hastings chain's node */
    double z_proposal; /* its w'_u */
    bool started;      /* x, y and z all have their first node */
};

/* Returns w_v, given the properties D_v and U_v. It is linear, so sums of them give the same sum of
 * w_v. */
HW_INLINE double aux_jump_weight(const hw_sampler_context *sampler, uint64_t degrees,
                                 uint64_t units) {
    return parameters(sampler).aux_jump_scale *
           (hw_bits_real(degrees) + sampler->setting.alpha * hw_bits_real(units));
}

HW_INLINE struct walker walker_at(uint64_t node, const uint64_t *properties) {
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    return (struct walker){node, degree, hw_row_length(properties[HW_LINKS]),
                           hw_real_count(degree)};
}

/* A round moves z, then y, then x. So the first two see the old x and y, and x sees the new z, as
 * in the paper. */
HW_INLINE hw_move move_x(struct state *state) {
    uint64_t edge;
    if (hw_chain_takes_edge(&state->chain, state->x.degree, state->x.weight, &edge))
        return hw_chain_walk(&state->chain, HW_AT_TARGET, state->x.node, edge);
    return hw_chain_go(&state->chain, HW_AT_TARGET, state->z);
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

HW_INLINE hw_move on_target(hw_sampler_context *sampler, struct state *state, uint64_t node,
                            const uint64_t *properties) {
    state->x = walker_at(node, properties);
    state->x.weight += state->x.links > 0 ? sampler->setting.alpha : 0;
    if (HW_UNLIKELY(!state->started))
        return state->x.links > 0 ? hw_chain_look_up(&state->chain, AT_PROPOSAL, node)
                                  : hw_chain_go_to_start(sampler, &state->chain);
    if (!hw_chain_sample(sampler, &state->chain, node, state->x.weight, properties))
        return hw_chain_end(sampler, &state->chain);
    return propose(state);
}

HW_INLINE hw_move on_proposal(const hw_sampler_context *sampler, struct state *state, uint64_t node,
                              const uint64_t *properties) {
    double proposal = hw_bits_real(properties[SUM_OF_DEGREES]) +
                      aux_jump_weight(sampler, properties[SUM_OF_D], properties[SUM_OF_U]);
    /* Both nodes are linked, so their w_u cancel in the acceptance ratio. */
    if (!state->started || hw_random_unit(&state->chain.random) * proposal < state->z_proposal) {
        state->z = node;
        state->z_proposal = proposal;
    }
    return state->started ? move_y(state) : move_y_to_link(state);
}

HW_INLINE hw_move on_aux(const hw_sampler_context *sampler, struct state *state, uint64_t node,
                         const uint64_t *properties) {
    state->y = walker_at(node, properties);
    state->y.weight += aux_jump_weight(sampler, properties[AUX_D], properties[AUX_U]);
    if (state->started)
        return move_x(state);
    state->started = true;
    return hw_chain_look_up(&state->chain, HW_AT_TARGET, state->x.node);
}

HW_INLINE hw_move start(void *worker, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->started = false;
    return hw_chain_start(worker, state, walker);
}

HW_INLINE hw_move step(void *sampler, void *opaque, uint64_t node, const uint64_t *properties) {
    struct state *state = opaque;
    if (state->chain.view == HW_AT_TARGET)
        return on_target(sampler, state, node, properties);
    if (state->chain.view == HW_AT_AUX)
        return on_aux(sampler, state, node, properties);
    return on_proposal(sampler, state, node, properties);
}

HW_PROGRAM(hw_rwt_rwa_program, struct state, start, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    static const char *const aux[] = {HW_SECTION_AUX, HW_SECTION_AUX_LINKS,
                                      HW_SECTION_AUX_DEGREE_SUM, HW_SECTION_AUX_UNIT_SUM};
    static const char *const proposal[] = {
        HW_SECTION_LINK_DEGREE_SUM, HW_SECTION_TWO_HOP_DEGREE_SUM, HW_SECTION_TWO_HOP_UNIT_SUM};
    hw_add_target_property(workload, dataset, HW_SECTION_TARGET_LINKS);
    for (size_t i = 0; i < HW_COUNT(aux); i++)
        hw_add_aux_property(workload, dataset, aux[i]);
    for (size_t i = 0; i < HW_COUNT(proposal); i++)
        hw_add_property(workload, AT_PROPOSAL, dataset->shape.layers[HW_LAYER_TARGET].nodes,
                        hw_dataset_section(dataset, "%s", proposal[i]));
}

static double total_jump_weight(const hw_shape *shape) {
    return (double)shape->layers[HW_LAYER_TARGET].linked;
}

static hw_status configure(const hw_dataset *dataset, hw_setting *setting) {

    const hw_shape *shape = &dataset->shape;
    const hw_layer_shape *aux = &shape->layers[HW_LAYER_AUX];
    double alpha = setting->alpha;
    if (alpha == 0)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "rwt-rwa needs an alpha above 0; the walk without jumps is rw");
    /* Without auxiliary edges every beta above 0 gives the same chain. */
    double beta = aux->edges > 0 ? setting->beta : 1;
    double total = (double)shape->linked_degree + alpha * total_jump_weight(shape);
    set_parameters(setting, (struct parameters){beta * (double)aux->nodes / total});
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
    .total_jump_weight = total_jump_weight,
    .configure = configure,
    .add_views = add_views,
};
