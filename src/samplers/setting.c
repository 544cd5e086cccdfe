/* Checks a caller's options against a dataset, and fills in the defaults. */
#include "samplers/setting.h"

#include "base/number.h"
#include "samplers/method_table.h"
#include "store/reach.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define DEFAULT_CHAINS 8
#define DEFAULT_JUMP_RATE 0.25
/* Where rwwj stands in for bridge, the target may have hardly any edges. The default jump rate
 * would then keep a chain on one edge for much of its budget. */
#define MIN_FALLBACK_ALPHA 1
#define MIN_DEFAULT_BUDGET 10000

#define MAX_BUDGET UINT64_C(100000000000000)
#define MAX_CHAINS 1000000
#define MAX_FRONTIER 100000
/* Bounds on alpha and beta, the jump strengths. Between them, no weight and no sum of reciprocals
 * leaves the range of a double. */
#define MIN_STRENGTH 1e-100
#define MAX_STRENGTH 1e100

bool hw_bridge_reaches_all(const hw_shape *shape) {
    return shape->links > 0 && hw_reach_fits_always(shape) && shape->reach.known &&
           shape->reach.two_layer_component.nodes == shape->layers[HW_LAYER_TARGET].nodes;
}

static hw_status find_method(hw_dataset *dataset, const char *name, hw_setting *setting) {
    const hw_shape *shape = &dataset->shape;
    /* The totals often rule bridge out, and then nothing needs counting. */
    if (!name && shape->links > 0 && shape->layers[HW_LAYER_TARGET].unconnected == 0)
        HW_TRY(hw_reach_provide(dataset));
    if (!name)
        name = hw_bridge_reaches_all(shape) ? "bridge" : "rwwj";
    setting->method = hw_method_named(name);
    if (setting->method)
        return HW_OK;
    char names[256] = "";
    for (size_t i = 0, used = 0; hw_method_at(i) && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "",
                                 hw_method_at(i)->name);
    hw_fail(dataset->context, HW_ERROR_USAGE, "there is no method '%s'; choose from %s, frame",
            name, names);
    return HW_ERROR_USAGE;
}

static hw_status check_strength(hw_context *context, const char *name, const double *value) {
    if (!value || *value == 0 || (*value >= MIN_STRENGTH && *value <= MAX_STRENGTH))
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE, "%s must be 0, or a number from 1e-100 to 1e100", name);
}

static hw_status check_limit(hw_context *context, const char *name, uint64_t value,
                             uint64_t limit) {
    if (value <= limit)
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE, "%s can be at most %" PRIu64 ", not %" PRIu64, name,
                   limit, value);
}

static hw_status check_options(hw_context *context, const hw_estimate_options *options) {
    HW_TRY(check_strength(context, "alpha", options->alpha));
    HW_TRY(check_strength(context, "beta", options->beta));
    HW_TRY(check_limit(context, "the budget", options->budget, MAX_BUDGET));
    HW_TRY(check_limit(context, "the burn-in", options->burn_in, MAX_BUDGET));
    HW_TRY(check_limit(context, "the number of chains", options->chains, MAX_CHAINS));
    HW_TRY(check_limit(context, "the frontier's walkers", options->frontier_walkers, MAX_FRONTIER));
    if (options->jump_rate != 0 && !(options->jump_rate >= MIN_STRENGTH && options->jump_rate < 1))
        return hw_fail(context, HW_ERROR_USAGE,
                       "the jump rate is a share of the steps, so it must be above 0 and below 1");
    if (options->jump_rate != 0 && options->alpha)
        return hw_fail(context, HW_ERROR_USAGE,
                       "the jump rate sets alpha; give one of them, not both");
    if (!(options->budget_percent >= 0) || isinf(options->budget_percent))
        return hw_fail(context, HW_ERROR_USAGE, "a budget's percentage must be a number above 0");
    if ((unsigned)options->population > HW_POPULATION_LINKED)
        return hw_fail(context, HW_ERROR_USAGE, "the population must be all or linked");
    return HW_OK;
}

static hw_status check_dataset(const hw_dataset *dataset, const hw_setting *setting) {
    const hw_method *method = setting->method;
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    const char *lack = NULL;
    if (target->nodes == 0)
        lack = "nodes to sample, and this dataset has none";
    else if (method->reach & HW_REACH_LINKS && dataset->shape.links == 0)
        lack = "links to an auxiliary graph, and this dataset has none; convert it with --links, "
               "or use rwwj";
    else if (setting->linked_only && dataset->shape.links == 0)
        lack = "links to sample the linked population, and this dataset has none";
    else if (method->lacks && method->lacks(dataset))
        lack = method->lacks(dataset);
    else if (target->edges == 0 && setting->alpha == 0)
        lack = "an alpha above 0 here: the target graph has no edges to walk";
    else if (target->edges == 0 && method->reach == HW_REACH_EDGES)
        lack = "edges to walk, and this target graph has none; use uni";
    if (!lack)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED, "%s needs %s", method->info.name, lack);
}

static hw_status resolve_budget(const hw_dataset *dataset, const hw_estimate_options *options,
                                hw_setting *setting) {
    uint64_t nodes =
        dataset->shape.layers[setting->in_draws ? HW_LAYER_AUX : HW_LAYER_TARGET].nodes;
    setting->budget = options->budget;
    if (setting->budget == 0 && options->budget_percent > 0) {
        double budget = fmax(1, round((double)nodes * options->budget_percent / 100));
        if (budget > (double)MAX_BUDGET)
            return hw_fail(dataset->context, HW_ERROR_USAGE,
                           "a budget of %s%% is more than the limit of %" PRIu64 " samples",
                           hw_real(options->budget_percent, 0).text, MAX_BUDGET);
        setting->budget = (uint64_t)budget;
    } else if (setting->budget == 0) {
        setting->budget = hw_max(nodes / 100, MIN_DEFAULT_BUDGET);
    }
    if (setting->budget >= setting->chains)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_USAGE,
                   "a budget of %" PRIu64 " cannot be shared among %" PRIu64
                   " chains; raise --budget or lower --chains",
                   setting->budget, setting->chains);
}

static double mean_degree(const hw_layer_shape *layer) {
    return 2 * (double)layer->edges / (double)layer->nodes;
}

/* The alpha at which the w_u make up `rate` of all the weight. */
static double alpha_for(const hw_shape *shape, const hw_method *method, double rate) {
    double degrees = 2 * (double)shape->layers[HW_LAYER_TARGET].edges;
    double jumps = method->total_jump_weight ? method->total_jump_weight(shape)
                                             : (double)shape->layers[HW_LAYER_TARGET].nodes;
    /* Without edges every step jumps, whatever the alpha. */
    return degrees == 0 ? 1 : rate / (1 - rate) * degrees / jumps;
}

static hw_status resolve_strengths(const hw_dataset *dataset, const hw_estimate_options *options,
                                   hw_setting *setting) {
    const hw_method *method = setting->method;
    const hw_layer_shape *aux = &dataset->shape.layers[HW_LAYER_AUX];
    double rate = options->jump_rate != 0 ? options->jump_rate : DEFAULT_JUMP_RATE;
    if (method->info.takes_alpha && !options->alpha)
        setting->alpha = alpha_for(&dataset->shape, method, rate);
    if (!options->method && method == &hw_rwwj_method && dataset->shape.links > 0 &&
        !options->alpha && options->jump_rate == 0)
        setting->alpha = fmax(setting->alpha, MIN_FALLBACK_ALPHA);
    if (method->info.takes_beta)
        setting->beta = options->beta ? fabs(*options->beta) : mean_degree(aux);
    if (setting->beta == 0 && aux->edges > 0)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "%s needs a beta above 0, or its walker could never leave the auxiliary "
                       "graph's edges",
                       method->info.name);
    return HW_OK;
}

hw_status hw_setting_resolve(hw_dataset *dataset, const hw_estimate_options *options,
                             hw_setting *setting) {
    *setting = (hw_setting){.alpha = NAN, .beta = NAN};
    HW_TRY(find_method(dataset, options->method, setting));
    HW_TRY(check_options(dataset->context, options));
    const hw_method *method = setting->method;
    if (method->info.takes_alpha && options->alpha)
        setting->alpha = fabs(*options->alpha);
    setting->chains = options->chains ? options->chains : DEFAULT_CHAINS;
    setting->burn_in = method->independent ? 0 : options->burn_in;
    setting->in_draws = method->info.takes_draws && options->budget_in_draws;
    setting->presample = options->presample && !method->draws_no_items;
    setting->linked_only =
        options->population == HW_POPULATION_LINKED && method->reach != HW_REACH_LINKS;
    HW_TRY(check_dataset(dataset, setting));
    HW_TRY(resolve_budget(dataset, options, setting));
    HW_TRY(resolve_strengths(dataset, options, setting));
    if (method->configure)
        HW_TRY(method->configure(dataset, options, setting));
    /* The totals tell all about a method that reaches every node, or every linked one. */
    bool walks = hw_setting_reach(setting, method->reach) & HW_REACH_EDGES;
    return walks || setting->venue_limit ? hw_reach_provide(dataset) : HW_OK;
}
