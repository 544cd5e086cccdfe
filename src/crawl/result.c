/* Runs a crawl, and makes its result: the facts, the table and the warnings. */
#include "crawl/result.h"

#include "base/memory.h"
#include "base/number.h"
#include "crawl/crawler.h"
#include "crawl/estimates.h"
#include "crawl/statistics.h"
#include "output/result.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define FEW_NODES 10
#define FEW_DRAWS 50
/* With fewer nodes than this in all, a walk has hardly left its start. */
#define SHORT_WALK 200

static void add_facts(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    bool frame = crawler->method->info.only_crawls;
    hw_result_set_text(result, "stat", crawler->request.statistic);
    hw_result_set_text(result, "method", crawler->method->info.name);
    hw_result_set_real(result, "alpha", frame ? NAN : crawler->steps.alpha);
    hw_result_set_real(result, "beta", frame ? NAN : crawler->steps.beta);
    hw_result_set_count(result, "seed", crawler->context->seed);
    hw_result_set_count(result, "chains", frame ? 1 : crawler->steps.chains);
    hw_result_set_count(result, "budget", counts->budget);
    hw_result_set_count(result, "samples", crawler->sums->samples);
    hw_result_set_count(result, "queries", counts->spent);
    hw_result_set_count(result, "listed", counts->nodes);
    hw_result_set_count(result, "unavailable",
                        (uint64_t)counts->unavailable[0] + counts->unavailable[1]);
    hw_result_set_count(result, "one_sided", counts->one_sided);
    hw_result_set_json(result, "exact", json_boolean(crawler->frame.exact));
}

static void warn_of_ignored(hw_result *result, const hw_crawler *crawler) {
    const hw_crawl_request *given = crawler->given;
    const hw_method *method = crawler->method;
    bool frame = method->info.only_crawls;
    const struct {
        bool ignored;
        const char *name;
    } parameters[] = {
        {given->alpha && !method->info.takes_alpha, "alpha"},
        {given->jump_rate != 0 && !method->info.takes_alpha, "jump rate"},
        {given->beta && !method->info.takes_beta, "beta"},
        {given->burn_in && (frame || method->independent), "burn-in"},
        {given->chains && frame, "chains"},
        {given->start_count && method->independent, "start"},
    };
    for (size_t i = 0; i < HW_COUNT(parameters); i++) {
        if (parameters[i].ignored)
            hw_result_warn(result, "%s takes no %s, so that was ignored", method->info.name,
                           parameters[i].name);
    }
}

static void warn_of_answers(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    uint64_t unavailable = (uint64_t)counts->unavailable[0] + counts->unavailable[1];
    if (unavailable > 0)
        hw_result_warn(
            result,
            "%" PRIu64 " of the %" PRIu32 " nodes asked about were private or deleted. "
            "The estimate leaves them out, with any nodes that lie only behind them, but "
            "a degree counts every neighbour that is listed",
            unavailable, counts->asked);
    if (counts->one_sided > 0)
        hw_result_warn(result,
                       "%" PRIu64 " of the %" PRIu64 " edges and links between nodes asked about "
                       "were listed at one end only. The method assumes both, so the estimate may "
                       "be biased; check that the source reads every page and ignores direction",
                       counts->one_sided, counts->one_sided + counts->two_sided);
    if (crawler->method->info.takes_draws && counts->unavailable[HW_LAYER_AUX] > 0)
        hw_result_warn(result,
                       "%s cannot tell which of a sample's links are private, so nodes with such "
                       "links count too little; use frame or vsa1",
                       crawler->method->info.name);
}

static void warn_of_steps(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    const hw_method *method = crawler->method;
    if (counts->spent < counts->budget && !crawler->steps.narrow)
        hw_result_warn(result,
                       "%s stopped after %" PRIu64 " questions, as its moves led to few new ones: "
                       "it has seen nearly all that it can reach, or is trapped",
                       method->info.name, counts->spent);
    if (method->independent && crawler->steps.draws < FEW_DRAWS)
        hw_result_warn(result,
                       "the questions paid for only %" PRIu64 " draws, so the estimate may be far "
                       "off and its interval too narrow; raise --queries, or use frame",
                       crawler->steps.draws);
    else if (method->draws_aux)
        hw_result_warn(
            result,
            "in a crawl, the intervals of %s are often too narrow, since a few rarely drawn nodes "
            "carry much of the weight; frame with --can-draw needs the same access",
            method->info.name);
    if (!method->independent && crawler->sums->samples < SHORT_WALK)
        hw_result_warn(result,
                       "the walk met only %" PRIu64 " target nodes, so the estimate depends on the "
                       "start and its interval may be too narrow; raise --queries, or use frame",
                       crawler->sums->samples);
    if (method->crawl.map)
        hw_result_warn(result,
                       "%s takes every link of a sample to be a venue in the region. If answers "
                       "list others too, the estimate is biased",
                       method->info.name);
}

static void warn_of_values(hw_result *result, const hw_crawler *crawler,
                           const hw_crawl_statistic *statistic,
                           const hw_crawl_estimates *estimates) {
    size_t sparse = 0;
    for (size_t i = 0; i < estimates->count && !crawler->frame.exact; i++)
        sparse += estimates->rows[i].samples > 0 && estimates->rows[i].samples < FEW_NODES;
    if (estimates->count == 0)
        hw_result_warn(result, "no sample has a value for %s, so there is no estimate; %s",
                       statistic->name,
                       statistic->attribute && crawler->sums->samples > 0
                           ? "check the attribute's name"
                           : "raise --queries, or give another --start");
    else if (isnan(estimates->rows->low))
        hw_result_warn(result,
                       "there were too few questions for an interval of %s; raise --queries",
                       statistic->name);
    else if (sparse > 0)
        hw_result_warn(result,
                       "too few samples: %zu of the %zu values of %s rest on fewer than %d nodes "
                       "(see the samples column), and such intervals are often too narrow; raise "
                       "--queries%s",
                       sparse, estimates->count, statistic->name, FEW_NODES,
                       statistic->form == HW_FORM_SHARES && !statistic->attribute
                           ? ", or estimate the CCDF"
                           : "");
    if (statistic->not_numbers > 0)
        hw_result_warn(result,
                       "%" PRIu64
                       " values of %s are not numbers, and are left out of its mean; for "
                       "the share of each value, ask for shares:%s",
                       statistic->not_numbers, statistic->attribute, statistic->attribute);
}

static hw_status add_statistic(hw_result *result, const hw_crawler *crawler, size_t index) {
    const hw_crawl_statistics *statistics = &crawler->sums->statistics;
    hw_crawl_estimates estimates;
    hw_status status = hw_crawl_estimate_statistic(crawler->sums, index, &estimates);
    for (size_t i = 0; i < estimates.count; i++) {
        const hw_crawl_estimate *row = &estimates.rows[i];
        if (statistics->count > 1)
            hw_result_add_text(result, statistics->list[index].name);
        if (row->text)
            hw_result_add_text(result, row->text);
        else
            hw_result_add_count(result, row->degree);
        hw_result_add_real(result, row->value);
        hw_result_add_real(result, row->low);
        hw_result_add_real(result, row->high);
        hw_result_add_count(result, row->samples);
    }
    warn_of_values(result, crawler, &statistics->list[index], &estimates);
    hw_free(crawler->context, estimates.rows);
    return status;
}

static hw_status make_result(const hw_crawler *crawler, hw_result **result) {
    static const char *const columns[] = {"stat", "key",     "estimate", "low",
                                          "high", "samples", NULL};
    const hw_crawl_statistics *statistics = &crawler->sums->statistics;
    const hw_crawl_request *request = &crawler->request;
    *result = hw_result_new(crawler->context, columns + (statistics->count == 1));
    add_facts(*result, crawler);
    warn_of_ignored(*result, crawler);
    warn_of_answers(*result, crawler);
    if (crawler->method->info.only_crawls)
        hw_frame_warn(*result, &crawler->frame, request, statistics->has_total);
    else
        warn_of_steps(*result, crawler);
    if (request->within > 0 && !hw_crawl_sums_narrow(crawler->sums, request->within) &&
        !crawler->frame.exact)
        hw_result_warn(*result,
                       "the interval is not yet within %s%% of the estimate; raise --queries",
                       hw_real(100 * request->within, 6).text);
    for (size_t i = 0; i < statistics->count; i++)
        HW_TRY(add_statistic(*result, crawler, i));
    return HW_OK;
}

/* The allocator names a budget that would do for one more block, but a crawl goes on growing. */
static hw_status explain_full_memory(const hw_crawler *crawler) {
    hw_context *context = crawler->context;
    const hw_known_counts *counts = crawler->known ? hw_known_count(crawler->known) : NULL;
    if (!counts || counts->spent == 0 || !strstr(hw_context_error(context), "memory budget"))
        return HW_ERROR_MEMORY;
    hw_begin(context);
    return hw_fail(context, HW_ERROR_MEMORY,
                   "the crawl does not fit the memory budget of %" PRIu64 "M: %" PRIu64
                   " of its %" PRIu64 " questions have listed %" PRIu32
                   " ids, and more will follow; give --memory %" PRIu64 "M or more",
                   context->memory / HW_MIB, counts->spent, counts->budget, counts->nodes,
                   4 * (context->memory / HW_MIB));
}

hw_status hw_crawl_check(hw_context *context, const hw_crawl_request *request) {
    hw_crawler crawler;
    return hw_crawler_init(&crawler, context, request);
}

hw_status hw_crawl_run(hw_context *context, const hw_answerer *answerer,
                       const hw_crawl_request *request, hw_result **result) {
    hw_crawler crawler;
    hw_result *made = NULL;
    hw_status status = hw_crawler_init(&crawler, context, request);
    if (status == HW_OK)
        status = hw_crawler_run(&crawler, answerer, hw_memory_left(context) / 4, 0);
    if (status == HW_ERROR_MEMORY)
        status = explain_full_memory(&crawler);
    if (status == HW_OK)
        status = make_result(&crawler, &made);
    hw_crawler_close(&crawler);
    return hw_result_finish(context, made, status, result);
}
