/* bridge: one walker on both layers. It crosses a link with odds alpha n l_u / L : d_u from the
 * target, and beta n' l_v / L : d_v from the auxiliary graph. That is a simple walk on a weighted
 * union of the three graphs, so it is reversible. weight(u) = d_u + alpha n l_u / L. */
#include "base/number.h"
#include "engine/interleave.h"
#include "samplers/chain.h"

/* Auxiliary visits for each sample, beyond which a setting is taken for a mistake. */
#define MAX_DETOUR 1000

HW_INLINE hw_move step(void *job, void *state, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *worker = job;
    hw_chain *chain = state;
    unsigned view = chain->view;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    uint64_t links = hw_row_length(properties[HW_LINKS]);
    double weight = hw_real_count(degree) +
                    (view == HW_AT_TARGET ? worker->jump : worker->back) * hw_real_count(links);
    if (HW_UNLIKELY(!(weight > 0)))
        return hw_chain_start(worker, chain);
    if (view == HW_AT_TARGET ? !hw_chain_sample(worker, chain, node, weight, properties)
                             : !hw_chain_wait(worker, chain, 1))
        return hw_chain_end(worker, chain);
    uint64_t edge;
    if (hw_chain_takes_edge(chain, degree, weight, &edge))
        return hw_chain_walk(chain, view, node, edge);
    return hw_chain_follow_any(chain, view, HW_LINKS, node, links, HW_AT_AUX - view);
}

HW_PROGRAM(hw_bridge_program, hw_chain, hw_chain_launch, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    hw_workload_add_target(workload, dataset, HW_SECTION_TARGET_LINKS);
    hw_workload_add_aux(workload, dataset, HW_SECTION_AUX);
    hw_workload_add_aux(workload, dataset, HW_SECTION_AUX_LINKS);
}

/* `jump` and `back` are the weight of a link, in edges of the target and of the auxiliary graph. */
static hw_status tune(const hw_shape *shape, hw_sampler_context *worker) {
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    const hw_layer_shape *aux = &shape->layers[HW_LAYER_AUX];
    double out = worker->setting.alpha * (double)target->nodes;
    /* Without auxiliary edges the walker always crosses back, whatever the beta. */
    double in = (aux->edges > 0 ? worker->setting.beta : 1) * (double)aux->nodes;
    worker->jump = out / (double)shape->links;
    worker->back = in / (double)shape->links;
    double crossing = out > 0 ? out / (out + 2 * (double)target->edges) : 0;
    double detour = crossing * (1 + 2 * (double)aux->edges / in);
    if (detour <= MAX_DETOUR)
        return HW_OK;
    return hw_fail(worker->context, HW_ERROR_USAGE,
                   "with a beta of %s, bridge would visit about %s auxiliary nodes for each "
                   "sample; raise --beta, or leave it out",
                   hw_real(worker->setting.beta, 0).text, hw_real(detour, 2).text);
}

const hw_method hw_bridge_method = {
    .info = {.name = "bridge",
             .summary = "one walker that crosses between the layers; exact",
             .takes_alpha = true,
             .takes_beta = true},
    .program = &hw_bridge_program,
    .reach = HW_REACH_EITHER,
    .starts = HW_REACH_EITHER,
    .moves = 1.5,
    .when_stalled = "the walker gets lost in the auxiliary graph, so raise --beta or use rwt-vsa",
    .add_views = add_views,
    .jump_mass = hw_mass_of_nodes,
    .tune = tune,
};
