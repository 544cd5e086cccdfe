/* The defaults, bounds and messages of every sampler's parameters. */
#include "stats/request.h"

#include "base/number.h"
#include "output/result.h"
#include "store/reach.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define DEFAULT_CHAINS 8
#define DEFAULT_JUMP_RATE 0.25
#define DEFAULT_VENUE_LIMIT 50
#define DEFAULT_FRONTIER 100
#define DEFAULT_PAIRS 2000
/* Where rwwj stands in for bridge, the target may have hardly any edges. The default jump rate
 * would then keep a chain on one edge for much of its budget. */
#define MIN_FALLBACK_ALPHA 1
#define MIN_DEFAULT_BUDGET 10000
#define MIN_DEFAULT_QUERIES 1000

#define MAX_CHAINS 1000000
#define MAX_FRONTIER 100000
#define MAX_PAIRS 1000000000
/* Bounds on alpha and beta, the jump strengths. Between them, no weight and no sum of reciprocals
 * leaves the range of a double. */
#define MIN_STRENGTH 1e-100
#define MAX_STRENGTH 1e100

const hw_method hw_pairs_method = {.info.name = "pairs", .independent = true};

hw_setting hw_pairs_setting(uint64_t pairs) {
    return (hw_setting){.method = &hw_pairs_method,
                        .alpha = NAN,
                        .beta = NAN,
                        .budget = pairs,
                        .chains = 1,
                        .pairs = pairs};
}

bool hw_bridge_reaches_all(const hw_shape *shape) {
    return shape->links > 0 && hw_reach_fits_always(shape) && shape->reach.known &&
           shape->reach.two_layer_component.nodes == shape->layers[HW_LAYER_TARGET].nodes;
}

uint64_t hw_default_budget(uint64_t nodes) {
    return hw_max(nodes / 100, MIN_DEFAULT_BUDGET);
}

uint64_t hw_venue_limit(uint64_t given) {
    return given ? given : DEFAULT_VENUE_LIMIT;
}

/* Sets the method, and whether the budget is of questions. */
static hw_status find_method(hw_context *context, hw_dataset *dataset,
                             const hw_estimate_options *request, bool totals, hw_setting *setting) {
    const char *name = request->method;
    bool crawls = !dataset || request->queries > 0;
    if (!name && !crawls && !totals) {
        const hw_shape *shape = &dataset->shape;
        /* The dataset's counts often rule bridge out, and then nothing needs a scan. */
        if (shape->links > 0 && shape->layers[HW_LAYER_TARGET].unconnected == 0)
            HW_TRY(hw_reach_provide(dataset));
        name = hw_bridge_reaches_all(shape) ? "bridge" : "rwwj";
    }
    const hw_method *method = setting->method = hw_method_named(name ? name : "frame");
    if (!method)
        return hw_fail(context, HW_ERROR_USAGE, "there is no method '%s'; choose from %s", name,
                       hw_method_names(crawls).text);
    if (crawls && !method->info.crawls)
        return hw_fail(
            context, HW_ERROR_USAGE,
            "%s needs more of the network than answers to questions give; choose from %s", name,
            hw_method_names(true).text);
    if (totals && !method->info.only_crawls)
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s cannot estimate the number of nodes or edges; use --method frame", name);
    setting->crawls = crawls || method->info.only_crawls;
    return HW_OK;
}

hw_status hw_check_population(hw_context *context, hw_population population) {
    if ((unsigned)population <= HW_POPULATION_LINKED)
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE, "the population must be all or linked");
}

static bool is_strength(const double *value) {
    return !value || *value == 0 || (*value >= MIN_STRENGTH && *value <= MAX_STRENGTH);
}

/* Returns what is wrong with the request's real numbers, or with its mix of options; or NULL. */
static const char *fault_of(const hw_estimate_options *request, bool crawls) {
    if (!is_strength(request->alpha))
        return "alpha must be 0, or a number from 1e-100 to 1e100";
    if (!is_strength(request->beta))
        return "beta must be 0, or a number from 1e-100 to 1e100";
    if (request->jump_rate != 0 && !(request->jump_rate >= MIN_STRENGTH && request->jump_rate < 1))
        return "the jump rate is a share of the steps, so it must be above 0 and below 1";
    if (request->jump_rate != 0 && request->alpha)
        return "the jump rate sets alpha; give one of them, not both";
    if (!(request->budget_percent >= 0) || isinf(request->budget_percent))
        return "a budget's percentage must be a number above 0";
    if (!crawls &&
        (request->within != 0 || request->start_count || request->can_draw || request->can_map))
        return "--within, --start, --can-draw and --can-map are for a crawl; give it a budget with "
               "--queries";
    if (!crawls)
        return NULL;
    if (!(request->within >= 0 && request->within < 1))
        return "--within is a share of the estimate, so it must be above 0 and below 1";
    if (request->queries && (request->budget || request->budget_percent != 0))
        return "--queries is a budget of questions, and --budget one of samples; give one of them";
    if (request->budget_in_draws)
        return "--draws cannot go with a budget of questions; to let frame draw, give --can-draw";

    if (request->beta && *request->beta == 0)
        return "in a crawl, beta must be above 0";
    if (request->chains > HW_MAX_CRAWL_CHAINS)
        return "a crawl can have at most 16 chains";
    return request->start_count && !request->starts ? "a list has a count but is NULL" : NULL;
}

hw_status hw_request_check(hw_context *context, const hw_estimate_options *request, bool crawls) {
    const struct {
        const char *name;
        uint64_t value, limit;
    } counts[] = {{"the budget", request->budget, HW_MAX_BUDGET},
                  {"the burn-in", request->burn_in, HW_MAX_BUDGET},
                  {"the number of pairs", request->pairs, MAX_PAIRS},
                  {"the number of chains", request->chains, MAX_CHAINS},
                  {"the frontier's walkers", request->frontier_walkers, MAX_FRONTIER}};
    const char *fault = fault_of(request, crawls);
    if (fault)
        return hw_fail(context, HW_ERROR_USAGE, "%s", fault);
    for (size_t i = 0; i < HW_COUNT(counts); i++) {
        if (counts[i].value > counts[i].limit)
            return hw_fail(context, HW_ERROR_USAGE, "%s can be at most %" PRIu64 ", not %" PRIu64,
                           counts[i].name, counts[i].limit, counts[i].value);
    }
    return hw_check_population(context, request->population);
}

static const char *const option_names[] = {
    "alpha",           "jump rate",       "beta",   "burn-in", "venue limit", "frontier walkers",
    "budget in draws", "pre-drawn steps", "chains", "start",   "budget",      "sampler"};

unsigned hw_ignored_options(const hw_estimate_options *request, const hw_method *method) {
    bool chained = method->program != NULL;
    const bool ignored[HW_COUNT(option_names)] = {
        request->alpha && !method->info.takes_alpha,
        request->jump_rate != 0 && !method->info.takes_alpha,
        request->beta && !method->info.takes_beta,
        request->burn_in && (method->independent || !chained),
        request->venue_limit && !method->crawl.map && !request->can_map,
        request->frontier_walkers && !method->has_frontier,
        request->budget_in_draws && !method->info.takes_draws,
        request->presample && (method->draws_no_items || !chained || request->queries),
        request->chains && !chained,
        request->start_count && method->independent,
        (request->budget || request->budget_percent != 0) && method == &hw_pairs_method,
        method == &hw_pairs_method && request->method &&
            strcmp(request->method, method->info.name) != 0};
    unsigned bits = 0;
    for (unsigned i = 0; i < HW_COUNT(ignored); i++)
        bits |= (unsigned)ignored[i] << i;
    return bits;
}

void hw_warn_of_ignored(hw_result *result, const char *method, unsigned ignored) {
    for (unsigned i = 0; i < HW_COUNT(option_names); i++) {
        if (ignored >> i & 1)
            hw_result_warn(result, "%s takes no %s, so that was ignored", method, option_names[i]);
    }
}

/* Fills in all that does not depend on a dataset. */
static void take_options(const hw_estimate_options *request, hw_setting *setting) {
    const hw_method *method = setting->method;
    bool crawls = setting->crawls;
    setting->ignored = hw_ignored_options(request, method);
    setting->alpha = method->info.takes_alpha && request->alpha ? fabs(*request->alpha) : NAN;
    setting->beta = method->info.takes_beta && request->beta ? fabs(*request->beta) : NAN;
    setting->jump_rate = request->jump_rate != 0 ? request->jump_rate : DEFAULT_JUMP_RATE;
    setting->chains = request->chains || crawls ? request->chains : DEFAULT_CHAINS;
    setting->burn_in = method->independent ? 0 : request->burn_in;
    setting->in_draws = method->info.takes_draws && request->budget_in_draws;
    setting->presample = request->presample && !method->draws_no_items && !crawls;
    setting->linked_only =
        request->population == HW_POPULATION_LINKED && (crawls || method->reach != HW_REACH_LINKS);
    setting->within = request->within;
    setting->can_draw = request->can_draw;
    setting->can_map = request->can_map;
    if (method->crawl.map || request->can_map)
        setting->venue_limit = hw_venue_limit(request->venue_limit);
    if (method->has_frontier)
        setting->frontier_walkers =
            request->frontier_walkers ? request->frontier_walkers : DEFAULT_FRONTIER;
}

static hw_status check_dataset(const hw_dataset *dataset, const hw_setting *setting) {
    const hw_method *method = setting->method;
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    bool needs_links = setting->crawls ? hw_setting_draws_aux(setting) || setting->can_draw
                                       : method->reach & HW_REACH_LINKS;
    const char *lack = NULL, *instead = "";
    if (target->nodes == 0) {
        lack = "nodes to sample, and this dataset has none";
    } else if (needs_links && dataset->shape.links == 0) {
        lack = "links to an auxiliary graph, and this dataset has none; convert it with --links";
        instead = ", or use rwwj";
    } else if (setting->linked_only && dataset->shape.links == 0) {
        lack = "links to sample the linked population, and this dataset has none";
    } else if (setting->venue_limit && !hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE)) {
        lack = "coordinates, and this dataset has none; convert it with --places or --checkins";
        instead = ", or use vsa2";
    } else if (target->edges == 0 && setting->alpha == 0 && !setting->crawls) {
        lack = "an alpha above 0 here: the target graph has no edges to walk";
    } else if (target->edges == 0 && method->reach == HW_REACH_EDGES) {
        lack = "edges to walk, and this target graph has none";
        instead = "; use uni";
    }
    if (!lack)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED, "%s needs %s%s", method->info.name, lack,
                   setting->crawls ? "" : instead);
}

/* The frame walk has no budget of samples, so it takes any budget as questions. */
static hw_status resolve_budget(hw_context *context, const hw_dataset *dataset,
                                const hw_estimate_options *request, hw_setting *setting) {
    hw_layer layer = setting->in_draws ? HW_LAYER_AUX : HW_LAYER_TARGET;
    uint64_t nodes = dataset ? dataset->shape.layers[layer].nodes : 0;
    setting->budget = request->queries ? request->queries : request->budget;
    if (setting->budget == 0 && request->budget_percent > 0) {
        double budget = fmax(1, round((double)nodes * request->budget_percent / 100));
        if (budget > (double)HW_MAX_BUDGET)
            return hw_fail(context, HW_ERROR_USAGE,
                           "a budget of %s%% is more than the limit of %" PRIu64 " samples",
                           hw_real(request->budget_percent, 0).text, HW_MAX_BUDGET);
        setting->budget = (uint64_t)budget;
    } else if (setting->budget == 0 && dataset) {
        setting->budget = setting->crawls
                              ? hw_min(hw_max(nodes / 100, MIN_DEFAULT_QUERIES), HW_MAX_QUERIES)
                              : hw_default_budget(nodes);
    }
    if (setting->crawls && (setting->budget == 0 || setting->budget > HW_MAX_QUERIES))
        return hw_fail(
            context, HW_ERROR_USAGE,
            "--queries, the budget of distinct questions, must be from 1 to 1,000,000,000");
    if (setting->crawls || setting->budget >= setting->chains)
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE,
                   "a budget of %" PRIu64 " cannot be shared among %" PRIu64
                   " chains; raise --budget or lower --chains",
                   setting->budget, setting->chains);
}

/* The alpha at which the w_u make up `rate` of all the weight. */
static double alpha_for(const hw_shape *shape, const hw_method *method, double rate) {
    double degrees = 2 * (double)shape->layers[HW_LAYER_TARGET].edges;
    double jumps = method->total_jump_weight ? method->total_jump_weight(shape)
                                             : (double)shape->layers[HW_LAYER_TARGET].nodes;
    /* Without edges every step jumps, whatever the alpha. */
    return degrees == 0 ? 1 : rate / (1 - rate) * degrees / jumps;
}

/* Sets alpha and beta from the dataset's counts. A crawl sets them from its answers instead. */
static hw_status resolve_strengths(const hw_dataset *dataset, const hw_estimate_options *request,
                                   hw_setting *setting) {
    const hw_method *method = setting->method;
    const hw_layer_shape *aux = &dataset->shape.layers[HW_LAYER_AUX];
    if (method->info.takes_alpha && !request->alpha)
        setting->alpha = alpha_for(&dataset->shape, method, setting->jump_rate);
    if (!request->method && method == &hw_rwwj_method && dataset->shape.links > 0 &&
        !request->alpha && request->jump_rate == 0)
        setting->alpha = fmax(setting->alpha, MIN_FALLBACK_ALPHA);
    if (method->info.takes_beta && !request->beta)
        setting->beta = 2 * (double)aux->edges / (double)aux->nodes;
    if (setting->beta == 0 && aux->edges > 0)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "%s needs a beta above 0, or its walker could never leave the auxiliary "
                       "graph's edges",
                       method->info.name);
    return method->configure ? method->configure(dataset, setting) : HW_OK;
}

static hw_status resolve_pairs(hw_context *context, const hw_estimate_options *request,
                               hw_setting *setting) {
    if (request->samples_file || request->callback)
        return hw_fail(context, HW_ERROR_USAGE,
                       "distances come from pairs, so there are no samples to hand over");
    *setting = hw_pairs_setting(setting->pairs);
    setting->ignored = hw_ignored_options(request, &hw_pairs_method);
    return hw_request_check(context, request, false);
}

hw_status hw_request_resolve(hw_context *context, hw_dataset *dataset,
                             const hw_estimate_options *request, const hw_statistics *statistics,
                             hw_setting *setting) {
    *setting = (hw_setting){0};
    size_t of_pairs = statistics ? statistics->of_subject[HW_OF_PAIRS] : 0;
    if (of_pairs > 0)
        setting->pairs = request->pairs ? request->pairs : DEFAULT_PAIRS;
    if (of_pairs > 0 && of_pairs == statistics->count && dataset && !request->queries)
        return resolve_pairs(context, request, setting);
    HW_TRY(find_method(context, dataset, request, statistics && statistics->has_total, setting));
    HW_TRY(hw_request_check(context, request, setting->crawls));
    if (statistics && setting->crawls)
        HW_TRY(hw_statistics_check_crawl(statistics, setting->method->info.name,
                                         setting->method->crawl.uniform_steps));
    take_options(request, setting);
    if (dataset)
        HW_TRY(check_dataset(dataset, setting));
    HW_TRY(resolve_budget(context, dataset, request, setting));
    if (!dataset)
        return HW_OK;
    if (!setting->crawls)
        HW_TRY(resolve_strengths(dataset, request, setting));
    /* The dataset's counts tell all about a method that reaches every node, or every linked one. */
    bool walks = hw_setting_reach(setting, setting->method->reach) & HW_REACH_EDGES;
    return walks || setting->venue_limit ? hw_reach_provide(dataset) : HW_OK;
}
