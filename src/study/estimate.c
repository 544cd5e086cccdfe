/* hw_estimate: a rehearsal where the budget is of questions, and otherwise a run of chains. */
#include "stats/estimate.h"

#include "base/memory.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"
#include "crawl/rehearsal.h"
#include "stats/warnings.h"

static hw_status rehearse(const hw_rehearsal *rehearsal, const hw_estimate_options *options,
                          hw_answerer *answerer, hw_result **result) {
    hw_dataset *dataset = rehearsal->dataset;
    hw_crawl_request request;
    uint64_t start = 0;
    const char *id = NULL;
    HW_TRY(hw_rehearsal_answerer(rehearsal, hw_memory_left(dataset->context) / 8, answerer));
    HW_TRY(hw_rehearsal_request(rehearsal, answerer, 0, &start, &request));

    request.samples_file = options->samples_file;
    request.callback = options->callback;
    HW_TRY(hw_crawl_run(&request, answerer, result));
    if (request.starts == &start) {
        HW_TRY(hw_dataset_id(dataset, HW_LAYER_TARGET, start, &id));
        hw_result_set_text(*result, "start", id);
    }
    hw_warn_of_reach(*result, dataset, &request.setting, options->population);
    return HW_OK;
}

static hw_status estimate(hw_dataset *dataset, const hw_estimate_options *options,
                          hw_statistics *statistics, hw_result **result) {
    hw_context *context = dataset->context;
    hw_estimate_options request;
    hw_setting setting;
    HW_TRY(hw_options_copy(context, &request, sizeof request, options));
    HW_TRY(hw_statistics_open(statistics, context, dataset, &request));
    HW_TRY(hw_request_resolve(context, dataset, &request, statistics, &setting));
    if (!setting.crawls)
        return hw_estimate_by_samples(statistics, &request, &setting, result);
    hw_rehearsal rehearsal;
    hw_answerer answerer = {0};
    hw_status status =
        hw_rehearsal_open(&rehearsal, statistics, &setting, request.starts, request.start_count);
    if (status == HW_OK)
        status = rehearse(&rehearsal, &request, &answerer, result);
    hw_dataset_answerer_close(&answerer);
    hw_rehearsal_close(&rehearsal);
    return status;
}

hw_status hw_estimate(hw_dataset *dataset, const hw_estimate_options *options, hw_result **result) {
    hw_statistics statistics = {0};
    hw_result *made = NULL;
    hw_begin(dataset->context);
    hw_status status = estimate(dataset, options, &statistics, &made);
    hw_statistics_close(&statistics);
    return hw_result_finish(dataset->context, made, status, result);
}
