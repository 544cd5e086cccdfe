/* Checks a crawl's request, fills in its defaults, and runs its method. */
#include "crawl/crawler.h"

#include "crawl/statistics.h"
#include "samplers/method_table.h"
#include "stats/estimate.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_JUMP_RATE 0.25
#define MAX_BURN_IN 1000000000

hw_status hw_crawl_method_named(hw_context *context, const char *name, const hw_method **method) {
    *method = hw_method_named(name ? name : "frame");
    if (*method && (*method)->info.crawls)
        return HW_OK;
    char names[256] = "frame";
    for (size_t i = 0, used = strlen(names); hw_method_at(i) && used < sizeof names; i++) {
        if (hw_method_at(i)->crawls)
            used +=
                (size_t)snprintf(names + used, sizeof names - used, ", %s", hw_method_at(i)->name);
    }
    if (!*method)
        return hw_fail(context, HW_ERROR_USAGE, "there is no method '%s'; choose from %s", name,
                       names);
    return hw_fail(context, HW_ERROR_USAGE,
                   "%s needs more of the network than answers to questions give; choose from %s",
                   name, names);
}

bool hw_crawl_needs_start(const hw_method *method, const hw_crawl_request *request) {
    return method->info.only_crawls ? !request->draws && !request->map : !method->independent;
}

static bool is_strength(const double *value) {
    return !value || (*value >= 1e-100 && *value <= 1e100);
}

/* Returns what is wrong with a request that has its defaults, or NULL. */
static const char *fault_of(const hw_crawl_request *request) {
    const double *region = request->region;
    if (request->queries == 0 || request->queries > HW_MAX_QUERIES)
        return "--queries, the budget of distinct questions, must be from 1 to 1,000,000,000";
    if (!(request->within >= 0 && request->within < 1))
        return "--within is a share of the estimate, so it must be above 0 and below 1";
    if (!(request->jump_rate >= 1e-100 && request->jump_rate < 1))
        return "the jump rate is a share of the steps, so it must be above 0 and below 1";
    if (!is_strength(request->alpha) && *request->alpha != 0)
        return "alpha must be 0, or a number from 1e-100 to 1e100";
    if (!is_strength(request->beta))
        return "in a crawl, beta must be a number from 1e-100 to 1e100";
    if (request->chains > HW_GROUPS)
        return "a crawl can have at most 16 chains";
    if (request->burn_in > MAX_BURN_IN)
        return "a crawl's burn-in can be at most 1,000,000,000";
    if (!(region[0] >= -90 && region[0] <= region[2] && region[2] <= 90 && region[1] >= -180 &&
          region[1] <= region[3] && region[3] <= 180))
        return "a region is south, west, north and east in degrees, with south below north and "
               "west below east";
    return NULL;
}

static void fill_defaults(hw_crawl_request *request) {
    static const double world[4] = {-90, -180, 90, 180};
    const double *region = request->region;
    if (region[0] == 0 && region[1] == 0 && region[2] == 0 && region[3] == 0)
        memcpy(request->region, world, sizeof world);
    if (!request->statistic)
        request->statistic = "degree";
    if (request->venue_limit == 0)
        request->venue_limit = HW_DEFAULT_VENUE_LIMIT;
    if (request->jump_rate == 0)
        request->jump_rate = DEFAULT_JUMP_RATE;
}

static hw_status check_statistics(const hw_crawler *crawler) {
    hw_crawl_statistics statistics;
    hw_status status =
        hw_crawl_statistics_open(&statistics, crawler->context, crawler->request.statistic);
    if (status == HW_OK && statistics.has_total && !crawler->method->info.only_crawls)
        status = hw_refuse_totals(crawler->context, crawler->method);
    hw_crawl_statistics_close(&statistics, crawler->context);
    return status;
}

hw_status hw_crawler_init(hw_crawler *crawler, hw_context *context,
                          const hw_crawl_request *request) {
    *crawler = (hw_crawler){.context = context, .given = request, .request = *request};
    fill_defaults(&crawler->request);
    HW_TRY(hw_crawl_method_named(context, request->method, &crawler->method));
    HW_TRY(check_statistics(crawler));
    const char *fault = fault_of(&crawler->request);
    if (!fault && request->alpha && request->jump_rate != 0)
        fault = "the jump rate sets alpha; give one of them, not both";
    if (fault)
        return hw_fail(context, HW_ERROR_USAGE, "%s", fault);
    if (request->start_count == 0 && hw_crawl_needs_start(crawler->method, request))
        return hw_fail(context, HW_ERROR_USAGE, "%s needs a node to start from; give --start",
                       crawler->method->info.name);
    return HW_OK;
}

static hw_status ask_about_starts(const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    for (uint32_t node = 0; node < counts->starts; node++) {
        hw_outcome outcome;
        HW_TRY(hw_known_ask(crawler->known, node, &outcome));
    }
    if (counts->asked > counts->unavailable[HW_LAYER_TARGET] ||
        !hw_crawl_needs_start(crawler->method, &crawler->request))
        return HW_OK;
    return hw_fail(crawler->context, HW_ERROR_NOT_FOUND,
                   "%s private, deleted or unknown to the source; give another --start",
                   counts->starts == 1 ? "the start is" : "every start that was asked about is");
}

hw_status hw_crawler_run(hw_crawler *crawler, const hw_answerer *answerer, size_t list_memory,
                         uint32_t as_shares) {
    hw_context *context = crawler->context;
    const hw_crawl_request *request = &crawler->request;
    HW_TRY(hw_known_new(context, answerer, request, list_memory, &crawler->known));
    HW_TRY(hw_crawl_sums_new(context, crawler->known, request, as_shares, &crawler->sums));
    if (!crawler->method->independent)
        HW_TRY(ask_about_starts(crawler));
    if (crawler->method->info.only_crawls)
        return hw_frame_walk(context, crawler->known, crawler->sums, request, &crawler->frame);
    return hw_step_walk(context, crawler->known, crawler->sums, crawler->method, request,
                        &crawler->steps);
}

void hw_crawler_close(hw_crawler *crawler) {
    hw_crawl_sums_free(crawler->sums);
    hw_known_free(crawler->known);
    crawler->sums = NULL;
    crawler->known = NULL;
}
