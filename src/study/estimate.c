/* hw_estimate: a rehearsal where the budget is of questions, and otherwise stats/estimate.h's. */
#include "stats/estimate.h"

#include "base/memory.h"
#include "crawl/dataset_answerer.h"
#include "crawl/rehearsal.h"
#include "crawl/result.h"
#include "stats/warnings.h"

/* Refuses an attribute that the dataset lacks, as for any other estimate. */
static hw_status check_statistics(hw_dataset *dataset, const char *text) {
    hw_statistics statistics;
    hw_status status = hw_statistics_open(&statistics, dataset, text, NULL, NULL);
    hw_statistics_close(&statistics);
    return status;
}

static hw_status rehearse(const hw_rehearsal *rehearsal, const hw_estimate_options *options,
                          hw_answerer *answerer, hw_result **result) {
    hw_dataset *dataset = rehearsal->dataset;
    hw_crawl_request request = rehearsal->request;
    uint64_t start = 0;
    const char *id = NULL;
    HW_TRY(check_statistics(dataset, request.statistic));
    HW_TRY(hw_rehearsal_answerer(rehearsal, hw_memory_left(dataset->context) / 8, answerer));
    if (rehearsal->picks_start) {
        HW_TRY(hw_rehearsal_pick_start(rehearsal, answerer, 0, &start));
        HW_TRY(hw_dataset_id(dataset, HW_LAYER_TARGET, start, &id));
        request.starts = &start;
        request.start_count = 1;
    }
    HW_TRY(hw_crawl_run(dataset->context, answerer, &request, result));
    if (id)
        hw_result_set_text(*result, "start", id);
    if (options->presample)
        hw_result_warn(*result, "a crawl takes no pre-drawn steps, so that was ignored");
    hw_warn_of_reach(*result, dataset, &rehearsal->setting, options->population);
    return HW_OK;
}

static hw_status estimate_by_questions(hw_dataset *dataset, const hw_estimate_options *options,
                                       hw_result **result) {
    hw_rehearsal rehearsal;
    hw_answerer answerer = {0};
    hw_result *made = NULL;
    hw_status status = hw_rehearsal_open(&rehearsal, dataset, options);
    if (status == HW_OK)
        status = rehearse(&rehearsal, options, &answerer, &made);
    hw_dataset_answerer_close(&answerer);
    hw_rehearsal_close(&rehearsal);
    return hw_result_finish(dataset->context, made, status, result);
}

hw_status hw_estimate(hw_dataset *dataset, const hw_estimate_options *options, hw_result **result) {
    hw_estimate_options own;
    hw_begin(dataset->context);
    hw_status status = hw_options_copy(dataset->context, &own, sizeof own, options);
    if (status != HW_OK)
        return hw_result_finish(dataset->context, NULL, status, result);
    if (hw_counts_questions(&own))
        return estimate_by_questions(dataset, &own, result);
    return hw_estimate_by_samples(dataset, &own, result);
}
