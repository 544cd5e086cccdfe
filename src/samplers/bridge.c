/* bridge: one walker on both layers. It crosses a link with odds alpha n l_u / L : d_u from the
 * target, and beta n' l_v / L : d_v from the auxiliary graph. That is a simple walk on a weighted
 * union of the three graphs, so it is reversible. weight(u) = d_u + alpha n l_u / L. */
#include "base/number.h"
#include "engine/interleave.h"
#include "samplers/chain.h"

/* A setting that needs more auxiliary visits than this for each sample is refused. */
#define MAX_DETOUR 1000

/* The weight of a link against that of an edge, seen from each layer. */
struct parameters {
    double target_link_weight, aux_link_weight;
};
HW_PARAMETERS;

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    hw_chain *chain = state;
    unsigned view = chain->view;
    uint64_t degree = hw_row_length(properties[HW_EDGES]);
    uint64_t links = hw_row_length(properties[HW_LINKS]);
    double link_weight = view == HW_AT_TARGET ? parameters(sampler).target_link_weight
                                              : parameters(sampler).aux_link_weight;
    double weight = hw_real_count(degree) + link_weight * hw_real_count(links);
    if (HW_UNLIKELY(!(weight > 0)))
        return hw_chain_go_to_start(sampler, chain);
    if (view == HW_AT_TARGET ? !hw_chain_sample(sampler, chain, node, weight, properties)
                             : !hw_chain_stall(sampler, chain, 1))
        return hw_chain_end(sampler, chain);
    uint64_t edge;
    if (hw_chain_takes_edge(chain, degree, weight, &edge))
        return hw_chain_walk(chain, view, node, edge);
    return hw_chain_follow_any(chain, view, HW_LINKS, node, links, HW_AT_AUX - view);
}

HW_PROGRAM(hw_bridge_program, hw_chain, hw_chain_start, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    hw_add_target_property(workload, dataset, HW_SECTION_TARGET_LINKS);
    hw_add_aux_property(workload, dataset, HW_SECTION_AUX);
    hw_add_aux_property(workload, dataset, HW_SECTION_AUX_LINKS);
}

static hw_status configure(const hw_dataset *dataset, hw_setting *setting) {

    const hw_shape *shape = &dataset->shape;
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    const hw_layer_shape *aux = &shape->layers[HW_LAYER_AUX];
    /* The total weight of the links, from each side. */
    double target_links = setting->alpha * (double)target->nodes;
    /* Without auxiliary edges the walker always crosses back, whatever the beta. */
    double aux_links = (aux->edges > 0 ? setting->beta : 1) * (double)aux->nodes;
    set_parameters(setting, (struct parameters){target_links / (double)shape->links,
                                                aux_links / (double)shape->links});
    double crossing =
        target_links > 0 ? target_links / (target_links + 2 * (double)target->edges) : 0;
    double detour = crossing * (1 + 2 * (double)aux->edges / aux_links);
    if (detour <= MAX_DETOUR)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_USAGE,
                   "with a beta of %s, bridge would visit about %s auxiliary nodes for each "
                   "sample; raise --beta, or leave it out",
                   hw_real(setting->beta, 0).text, hw_real(detour, 2).text);
}

/* The walk is reversible whatever the two weights, so rough means cost only efficiency. */
static void configure_crawl(const hw_network_means *means, hw_setting *setting) {
    double beta = setting->beta > 0 ? setting->beta : 1;
    set_parameters(setting, (struct parameters){setting->alpha / means->links[HW_LAYER_TARGET],
                                                beta / means->links[HW_LAYER_AUX]});
}

const hw_method hw_bridge_method = {
    .info = {.name = "bridge",
             .summary = "one walker that crosses between the layers; exact",
             .takes_alpha = true,
             .takes_beta = true,
             .crawls = true},
    .program = &hw_bridge_program,
    .reach = HW_REACH_EITHER,
    .starts = HW_REACH_EITHER,
    .moves = 1.5,
    .when_stalled = "the walker gets lost in the auxiliary graph, so raise --beta or use rwt-vsa",
    .crawl = {.walks_aux = true, .configure = configure_crawl},
    .configure = configure,
    .add_views = add_views,
};
