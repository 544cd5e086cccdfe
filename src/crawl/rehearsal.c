/* Makes the request of a rehearsal, and picks its start. */
#include "crawl/rehearsal.h"

#include "base/memory.h"
#include "base/random.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"
#include "store/ids.h"

#include <string.h>

/* A start is good if it leads to this many target nodes, or to most of them. After START_TRIES the
 * best so far will do, unless it leads nowhere. */
#define START_REACH 200
#define START_TRIES 100
#define MAX_START_TRIES 100000
#define START_STREAMS UINT64_C(0x7374617274)

hw_status hw_rehearsal_open(hw_rehearsal *rehearsal, const hw_statistics *statistics,
                            const hw_setting *setting, const char *const *starts,
                            size_t start_count) {
    hw_dataset *dataset = statistics->dataset;
    uint64_t *nodes = hw_alloc(dataset->context, start_count, sizeof *nodes);
    *rehearsal = (hw_rehearsal){.dataset = dataset,
                                .starts = nodes,
                                .request = {.statistics = statistics,
                                            .setting = *setting,
                                            .starts = nodes,
                                            .start_count = start_count}};
    memcpy(rehearsal->request.region, dataset->shape.region, sizeof dataset->shape.region);
    return nodes ? hw_find_starts(dataset, starts, start_count, nodes)
                 : hw_failure(dataset->context);
}

void hw_rehearsal_close(hw_rehearsal *rehearsal) {
    hw_free(rehearsal->dataset->context, rehearsal->starts);
}

hw_status hw_rehearsal_answerer(const hw_rehearsal *rehearsal, size_t cache,
                                hw_answerer *answerer) {
    const hw_crawl_request *request = &rehearsal->request;
    HW_TRY(hw_dataset_answerer_open(answerer, rehearsal->dataset, cache,
                                    request->setting.venue_limit));
    bool attributes = request->statistics->by != NULL;
    for (size_t i = 0; i < request->statistics->count; i++)
        attributes |= request->statistics->list[i].attribute != NULL;
    if (!attributes)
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

static hw_status pick_start(const hw_rehearsal *rehearsal, const hw_answerer *answerer,
                            uint64_t run, uint64_t *start) {
    hw_context *context = rehearsal->dataset->context;
    const hw_setting *setting = &rehearsal->request.setting;
    const hw_method *method = setting->method;
    bool edges_only =
        hw_setting_reach(setting, method->starts) == HW_REACH_EDGES ||
        (method->draws_aux && rehearsal->dataset->shape.layers[HW_LAYER_TARGET].edges > 0);
    uint64_t nodes = rehearsal->dataset->shape.layers[HW_LAYER_TARGET].nodes;
    uint64_t enough = hw_min(START_REACH, nodes / 2 + 1), best = 0;
    hw_random random = hw_random_stream(context->seed ^ START_STREAMS, run);
    for (unsigned tries = 0; best < enough && tries < (best > 1 ? START_TRIES : MAX_START_TRIES);
         tries++) {
        uint64_t node = hw_random_below(&random, nodes), reach = 0;
        hw_crawl_request request = {.setting.budget = (uint64_t)10 * START_REACH,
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

hw_status hw_rehearsal_request(const hw_rehearsal *rehearsal, const hw_answerer *answerer,
                               uint64_t run, uint64_t *start, hw_crawl_request *request) {
    *request = rehearsal->request;
    request->run = run;
    if (request->start_count > 0 || !hw_crawl_needs_start(&request->setting))
        return HW_OK;
    request->starts = start;
    request->start_count = 1;
    return pick_start(rehearsal, answerer, run, start);
}
