/* Runs a crawl's method, and makes its result. */
#include "crawl/crawler.h"

#include "base/memory.h"
#include "base/number.h"
#include "crawl/known/bins.h"
#include "crawl/known/estimates.h"
#include "output/output.h"
#include "stats/sample_log.h"

#include <inttypes.h>
#include <math.h>

bool hw_crawl_needs_start(const hw_setting *setting) {
    const hw_method *method = setting->method;
    return method->info.only_crawls ? !hw_setting_draws_aux(setting) : !method->independent;
}

static hw_status ask_about_starts(const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    for (uint32_t node = 0; node < counts->starts; node++) {
        hw_outcome outcome;
        HW_TRY(hw_known_ask(crawler->known, node, &outcome));
    }
    if (counts->asked > counts->unavailable[HW_LAYER_TARGET] ||
        !hw_crawl_needs_start(&crawler->request->setting))
        return HW_OK;
    return hw_fail(crawler->context, HW_ERROR_NOT_FOUND,
                   "%s private, deleted or unknown to the source; give another --start",
                   counts->starts == 1 ? "the start is" : "every start that was asked about is");
}

hw_status hw_crawler_run(hw_crawler *crawler, const hw_crawl_request *request,
                         const hw_answerer *answerer, size_t list_memory) {
    hw_context *context = request->statistics->context;
    const hw_method *method = request->setting.method;
    *crawler = (hw_crawler){.context = context, .request = request};
    HW_TRY(hw_known_new(context, answerer, request, list_memory, &crawler->known));
    HW_TRY(hw_crawl_sums_new(context, crawler->known, request, &crawler->sums));
    if (!method->independent)
        HW_TRY(ask_about_starts(crawler));
    if (method->info.only_crawls)
        return hw_frame_walk(context, crawler->known, crawler->sums, request, &crawler->frame);
    return hw_step_walk(context, crawler->known, crawler->sums, request, &crawler->steps);
}

void hw_crawler_close(hw_crawler *crawler) {
    hw_crawl_sums_free(crawler->sums);
    hw_known_free(crawler->known);
}

static hw_status add_statistic(hw_estimate_table *table, const hw_crawler *crawler, size_t index) {
    const hw_crawl_bins *bins = &crawler->sums->bins[index];
    const hw_statistic *statistic = bins->statistic;
    hw_crawl_estimates estimates;
    hw_status status = hw_crawl_estimate_statistic(crawler->sums, index, &estimates);
    for (size_t i = 0; i < estimates.count; i++)
        hw_estimate_table_add(table, statistic, estimates.rows[i]);
    bool no_interval = false, has_interval = false;
    for (size_t i = 0; i < estimates.count; i++) {
        no_interval |= isnan(estimates.rows[i].low);
        has_interval |= !isnan(estimates.rows[i].low);
    }
    if (no_interval)
        hw_result_warn(table->result,
                       "there were too few questions for an interval of %s%s, or all the samples "
                       "had one value; %s",
                       statistic->name, has_interval ? " in some groups" : "", table->advice);
    if (!has_interval || crawler->frame.exact)
        table->sparse_rows = 0;
    if (!crawler->frame.exact && has_interval)
        hw_crawl_warn_of_tail(table->result, crawler, index);
    const char *advice = table->advice;
    if (crawler->sums->all.nodes > 0 && statistic->kind->undefined)
        advice = statistic->kind->undefined;
    else if (crawler->sums->all.nodes > 0 && (statistic->attribute || table->statistics->by))
        advice = "check the attribute's name";
    hw_estimate_table_end(table, statistic, advice);
    if (bins->form != statistic->form && bins->numbers > 0)
        hw_result_warn(table->result,
                       "%" PRIu64 " of the %" PRIu64
                       " values of %s are not numbers, so this is the "
                       "share of each value. For a mean, have the source leave those out, and "
                       "start a new journal",
                       bins->not_numbers, bins->numbers + bins->not_numbers, statistic->attribute);
    hw_free(crawler->context, estimates.rows);
    return status;
}

static hw_status make_result(const hw_crawler *crawler, hw_result **result) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    const hw_statistics *statistics = crawler->request->statistics;
    hw_setting used = crawler->request->setting;
    for (size_t i = 0; i < crawler->request->more_count; i++)
        used.budget += crawler->request->more[i];
    used.chains = hw_max(crawler->steps.chains, 1);
    if (!used.method->info.only_crawls) {
        used.alpha = crawler->steps.alpha;
        used.beta = crawler->steps.beta;
    }
    hw_estimate_table table =
        hw_estimate_table_new(statistics, &used, crawler->sums->all.nodes, counts->questions);
    table.advice = hw_crawl_advice(crawler->request);
    *result = table.result;
    hw_result_set_count(*result, "requests", counts->requests);
    hw_result_set_count(*result, "listed", counts->nodes);
    hw_result_set_count(*result, "unavailable",
                        (uint64_t)counts->unavailable[0] + counts->unavailable[1]);
    hw_result_set_count(*result, "one_sided", counts->one_sided);
    hw_result_set_json(*result, "exact", json_boolean(crawler->frame.exact));
    hw_crawl_warn(*result, crawler);
    for (size_t i = 0; i < statistics->count; i++)
        HW_TRY(add_statistic(&table, crawler, i));
    return HW_OK;
}

/* The weights are scaled so that their reciprocals add up to 1. `output` may be NULL. */
static hw_status hand_over_samples(const hw_crawler *crawler, const hw_answerer *answerer,
                                   hw_output *output) {
    const hw_crawl_sums *sums = crawler->sums;
    const hw_crawl_request *request = crawler->request;
    double total = 0;
    for (size_t i = 0; i < sums->values.count; i++)
        total += hw_node_values_at(sums, i)->share;
    if (output)
        HW_TRY(hw_output_print(output, HW_SAMPLES_HEADER));
    for (uint32_t i = 0; i < sums->values.count; i++) {
        double share = hw_node_values_at(sums, i)->share;
        uint64_t token = hw_known_token(crawler->known, hw_known_asked(crawler->known, i));
        const char *id = NULL;
        if (share > 0 && output) {
            HW_TRY(answerer->id_of(answerer->self, token, &id));
            HW_TRY(hw_output_print(output, "0\t%s\t%s\n", id, hw_real(total / share, 0).text));
        }
        if (share > 0 && request->callback &&
            !request->callback(request->statistics->user, 0, token, total / share))
            return hw_fail(crawler->context, HW_ERROR_CANCELLED,
                           "cancelled by the callback for samples");
    }
    return HW_OK;
}

/* The allocator names a budget that would do for one more block, but a crawl goes on growing. */
static hw_status explain_full_memory(const hw_crawler *crawler) {
    hw_context *context = crawler->context;
    const hw_known_counts *counts = crawler->known ? hw_known_count(crawler->known) : NULL;
    if (!counts || !context->over_budget)
        return HW_ERROR_MEMORY;
    hw_begin(context);
    return hw_fail(
        context, HW_ERROR_MEMORY,
        "the crawl does not fit the memory budget of %" PRIu64 "M after %" PRIu64 " of its %" PRIu64
        " %s, and its need grows with the ids listed; give --memory %" PRIu64 "M or more%s",
        context->memory / HW_MIB, counts->spent, counts->budget,
        crawler->request->in_requests ? "requests" : "questions", 4 * (context->memory / HW_MIB),
        crawler->request->journaled ? "; the journal keeps the answers" : "");
}

hw_status hw_crawl_run(const hw_crawl_request *request, const hw_answerer *answerer,
                       hw_result **result) {
    hw_context *context = request->statistics->context;
    hw_crawler crawler = {.context = context};
    hw_result *made = NULL;
    hw_output *samples = NULL;
    hw_status status = HW_OK;
    if (request->samples_file)
        status = hw_output_open(context, request->samples_file, &samples);
    if (status == HW_OK)
        status = hw_crawler_run(&crawler, request, answerer, hw_memory_left(context) / 4);
    if (status == HW_OK)
        status = make_result(&crawler, &made);
    if (status == HW_OK && answerer->finish)
        status = answerer->finish(answerer->self, crawler.frame.exact, made);
    if (status == HW_OK)
        status = hand_over_samples(&crawler, answerer, samples);
    status = hw_output_close(samples, status);
    if (status == HW_ERROR_MEMORY)
        status = explain_full_memory(&crawler);
    hw_crawler_close(&crawler);
    return hw_result_finish(context, made, status, result);
}
