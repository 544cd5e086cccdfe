/* Turns the options of an estimate into a crawl's request, and picks its start. */
#include "crawl/rehearsal.h"

#include "base/memory.h"
#include "base/random.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"
#include "store/ids.h"
#include "store/reach.h"

#include <math.h>
#include <string.h>

#define MIN_DEFAULT_QUERIES 1000

/* A start is good if it leads to this many target nodes, or to most of them. After START_TRIES the
 * best so far will do, unless it leads nowhere. */
#define START_REACH 200
#define START_TRIES 100
#define MAX_START_TRIES 100000
#define START_STREAMS UINT64_C(0x7374617274)

/* For the warning of reach: with draws or a map, the frame walk finds every component with a link.
 */
static const hw_method drawing_frame_walk = {
    .info = {.name = "frame", .crawls = true, .only_crawls = true},
    .reach = HW_REACH_EITHER,
    .draws_aux = true};

/* The frame walk has no budget of samples, so it takes any budget as questions. */
static uint64_t queries_of(const hw_dataset *dataset, const hw_estimate_options *options) {
    double nodes = (double)dataset->shape.layers[HW_LAYER_TARGET].nodes;
    if (options->queries || options->budget)
        return options->queries ? options->queries : options->budget;
    if (options->budget_percent > 0)
        return (uint64_t)fmin(fmax(round(nodes * options->budget_percent / 100), 1), 0x1p62);
    return (uint64_t)fmin(fmax(nodes / 100, MIN_DEFAULT_QUERIES), (double)HW_MAX_QUERIES);
}

/* Returns what is wrong with the options, beyond what any crawl checks; or NULL. */
static const char *fault_of(const hw_estimate_options *options) {
    if (options->queries && (options->budget || options->budget_percent != 0))
        return "--queries is a budget of questions, and --budget one of samples; give one of them";
    if (options->budget_in_draws)
        return "--draws cannot go with a budget of questions; to let frame draw, give --can-draw";
    if (options->samples_file || options->callback)
        return "the samples of a crawl cannot be handed over; use a budget of samples";
    if (options->start_count && !options->starts)
        return "a list has a count but is NULL";
    if ((unsigned)options->population > HW_POPULATION_LINKED)
        return "the population must be all or linked";
    return NULL;
}

static hw_status check_dataset(const hw_rehearsal *rehearsal) {
    const hw_dataset *dataset = rehearsal->dataset;
    const hw_method *method = rehearsal->setting.method;
    const hw_crawl_request *request = &rehearsal->request;
    const char *lack = NULL;
    if (dataset->shape.layers[HW_LAYER_TARGET].nodes == 0)
        lack = "nodes to sample, and this dataset has none";
    else if (dataset->shape.links == 0 &&
             (method->draws_aux || request->draws || request->linked_only))
        lack =
            "links to an auxiliary graph here, and this dataset has none; convert it with --links";
    else if ((method->crawl.map || request->map) &&
             !hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE))
        lack = "coordinates for a map, and this dataset has none; convert it with --places or "
               "--checkins";
    else if (dataset->shape.layers[HW_LAYER_TARGET].edges == 0 && method->reach == HW_REACH_EDGES)
        lack = "edges to walk, and this target graph has none";
    if (!lack)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED, "%s needs %s", method->info.name, lack);
}

static hw_status find_starts(hw_rehearsal *rehearsal, const hw_estimate_options *options) {
    hw_dataset *dataset = rehearsal->dataset;
    rehearsal->request.starts = rehearsal->starts =
        hw_alloc(dataset->context, options->start_count, sizeof *rehearsal->starts);
    if (!rehearsal->starts)
        return hw_failure(dataset->context);
    return hw_find_starts(dataset, options->starts, options->start_count, rehearsal->starts);
}

hw_status hw_rehearsal_open(hw_rehearsal *rehearsal, hw_dataset *dataset,
                            const hw_estimate_options *options) {
    *rehearsal = (hw_rehearsal){
        .dataset = dataset,
        .request = {.statistic =
                        options->statistic || !options->function ? options->statistic : "function",
                    .method = options->method,
                    .queries = queries_of(dataset, options),
                    .within = options->within,
                    .start_count = options->start_count,
                    .linked_only = options->population == HW_POPULATION_LINKED,
                    .draws = options->can_draw,
                    .map = options->can_map,
                    .venue_limit = options->venue_limit,
                    .alpha = options->alpha,
                    .beta = options->beta,
                    .jump_rate = options->jump_rate,
                    .chains = options->chains,
                    .burn_in = options->burn_in}};
    memcpy(rehearsal->request.region, dataset->shape.region, sizeof dataset->shape.region);
    if (fault_of(options))
        return hw_fail(dataset->context, HW_ERROR_USAGE, "%s", fault_of(options));
    hw_crawler crawler;
    hw_crawl_request started = rehearsal->request;
    started.start_count = 1;
    HW_TRY(hw_crawler_init(&crawler, dataset->context, &started));
    const hw_method *method = crawler.method;
    if (method->info.only_crawls && (started.draws || started.map))
        method = &drawing_frame_walk;
    rehearsal->picks_start = options->start_count == 0 && hw_crawl_needs_start(method, &started);
    rehearsal->setting =
        (hw_setting){.method = method,
                     .alpha = options->alpha && method->info.takes_alpha ? *options->alpha : NAN,
                     .beta = options->beta && method->info.takes_beta ? *options->beta : NAN,
                     .budget = started.queries,
                     .chains = hw_max(options->chains, 1),
                     .burn_in = options->burn_in,
                     .linked_only = started.linked_only,
                     .venue_limit = method->crawl.map ? crawler.request.venue_limit : 0};
    HW_TRY(check_dataset(rehearsal));
    HW_TRY(hw_reach_provide(dataset));
    return find_starts(rehearsal, options);
}

void hw_rehearsal_close(hw_rehearsal *rehearsal) {
    hw_free(rehearsal->dataset->context, rehearsal->starts);
}

hw_status hw_rehearsal_answerer(const hw_rehearsal *rehearsal, size_t cache,
                                hw_answerer *answerer) {
    const hw_crawl_request *request = &rehearsal->request;
    HW_TRY(hw_dataset_answerer_open(answerer, rehearsal->dataset, cache, request->venue_limit));
    if (!request->statistic || !strchr(request->statistic, ':'))
        hw_dataset_answerer_omit_attributes(answerer);
    return HW_OK;
}

/* Reads a node's list for a layer, and counts the target nodes that are new, up to `enough`. */
static hw_status read_list(hw_known *known, uint32_t node, hw_layer layer, uint64_t enough,
                           uint64_t *reach) {
    uint64_t length = hw_min(hw_known_length(known, node, layer), enough);
    for (uint32_t i = 0; i < length && *reach < enough; i++) {
        uint32_t item = 0, before = hw_known_count(known)->nodes;
        HW_TRY(hw_known_item(known, node, layer, i, &item));
        *reach += item >= before && layer == HW_LAYER_TARGET;
    }
    return HW_OK;
}

/* Searches breadth first from the start, and sets `*reach` to the number of target nodes found. */
static hw_status search(hw_known *known, bool edges_only, uint64_t enough, uint64_t *reach) {
    *reach = 1;
    for (uint32_t node = 0; node < hw_known_count(known)->nodes && *reach < enough; node++) {
        hw_outcome outcome;
        HW_TRY(hw_known_ask(known, node, &outcome));
        HW_TRY(read_list(known, node, HW_LAYER_TARGET, enough, reach));
        if (!edges_only)
            HW_TRY(read_list(known, node, HW_LAYER_AUX, enough, reach));
    }
    return HW_OK;
}

hw_status hw_rehearsal_pick_start(const hw_rehearsal *rehearsal, const hw_answerer *answerer,
                                  uint64_t run, uint64_t *start) {
    hw_context *context = rehearsal->dataset->context;
    const hw_method *method = rehearsal->setting.method;
    bool edges_only =
        hw_setting_reach(&rehearsal->setting, method->starts) == HW_REACH_EDGES ||
        (method->draws_aux && rehearsal->dataset->shape.layers[HW_LAYER_TARGET].edges > 0);
    uint64_t nodes = rehearsal->dataset->shape.layers[HW_LAYER_TARGET].nodes;
    uint64_t enough = hw_min(START_REACH, nodes / 2 + 1), best = 0;
    hw_random random = hw_random_stream(context->seed ^ START_STREAMS, run);
    for (unsigned tries = 0; best < enough && tries < (best > 1 ? START_TRIES : MAX_START_TRIES);
         tries++) {
        uint64_t node = hw_random_below(&random, nodes), reach = 0;
        hw_crawl_request request = {.queries = (uint64_t)10 * START_REACH,
                                    .starts = &node,
                                    .start_count = 1,
                                    .silent = true,
                                    .read_item = hw_dataset_answerer_item};
        hw_known *known = NULL;
        hw_status status = hw_known_new(context, answerer, &request, 0, &known);
        if (status == HW_OK)
            status = search(known, edges_only, enough, &reach);
        hw_known_free(known);
        HW_TRY(status);
        *start = reach > best ? node : *start;
        best = hw_max(best, reach);
    }
    return HW_OK;
}
