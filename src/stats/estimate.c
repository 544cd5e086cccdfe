/* One run of several chains, as a table with intervals and warnings. */
#include "stats/estimate.h"

#include "base/memory.h"
#include "stats/stat_result.h"
#include "stats/warnings.h"

struct job {
    hw_dataset *dataset;
    const hw_estimate_options *options;
    const hw_setting *setting;
    hw_statistics *statistics;
    hw_statistic degree; /* tested for disagreement between the chains, whatever was asked for */
    hw_sample_log sample_log;
    hw_runner runner;
    hw_sampling_cost cost;
    hw_estimator estimator;
    double *counts; /* the number of samples in each bin, over all the chains */
    hw_reader *reader;
    hw_estimate_table table;
};

/* Refuses before any sampling if the estimate would not fit in memory, and allocates what must
 * precede the engine. */
static hw_status reserve_memory(struct job *job, const hw_runner_request *request) {
    hw_context *context = job->dataset->context;
    const hw_statistics *statistics = job->statistics;
    uint64_t chains = job->setting->chains;
    uint64_t afterwards = hw_max(hw_disagreement_memory(statistics),
                                 hw_stat_result_memory(statistics, HW_ESTIMATE_COLUMNS));
    HW_TRY(hw_memory_require(context,
                             hw_estimator_memory(statistics->max_keys, chains) +
                                 statistics->bins * sizeof *job->counts +
                                 hw_runner_memory(request) + afterwards,
                             "keeping each chain's sum for each value of the statistic"));
    HW_TRY(hw_estimator_open(&job->estimator, context, statistics->max_keys, chains));
    job->counts = hw_alloc(context, statistics->bins, sizeof *job->counts);
    return job->counts ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status sample(struct job *job) {
    bool logged = job->options->samples_file || job->options->callback;
    hw_runner *runner = &job->runner;
    hw_runner_request request = {.statistics = job->statistics,
                                 .setting = job->setting,
                                 .runs = 1,
                                 .moves = hw_runner_moves(job->dataset, job->setting),
                                 .counts = true,
                                 .sample_log = logged ? &job->sample_log : NULL};
    HW_TRY(hw_statistics_add_degree(job->statistics, &job->degree));
    if (logged)
        HW_TRY(hw_sample_log_open(&job->sample_log, job->dataset, job->options));
    HW_TRY(reserve_memory(job, &request));
    HW_TRY(hw_runner_open(runner, &request));
    HW_TRY(hw_runner_run(runner, job->setting, 0, 1, &job->cost));
    hw_runner_free_engine(runner);
    for (uint64_t chain = 0; chain < job->setting->chains; chain++) {
        const double *counts = runner->sums + chain * runner->stride + runner->accumulator.counts;
        for (size_t bin = 0; bin < job->statistics->bins; bin++)
            job->counts[bin] += counts[bin];
    }
    if (!logged)
        return HW_OK;
    return hw_sample_log_deliver(&job->sample_log, runner->sums + runner->accumulator.tail,
                                 runner->stride * sizeof(double), job->setting->chains);
}

/* The interval is cut to the values that the statistic can take. */
static hw_key_estimate estimate_of(const struct job *job, const hw_statistic *statistic,
                                   size_t key) {
    bool unbounded = statistic->form == HW_FORM_MEAN && !statistic->kind->is_share;
    double value = job->estimator.estimates[key], margin = job->estimator.margins[key];
    double low = value - margin, high = value + margin;
    return (hw_key_estimate){
        .value = value,
        .low = !unbounded && low < 0 ? 0 : low,
        .high = !unbounded && statistic->form != HW_FORM_MEAN_DEGREE && high > 1 ? 1 : high};
}

static hw_status add_statistic(struct job *job, const hw_statistic *statistic) {
    const double *counts = job->counts + statistic->measure->first_bin;
    double samples = hw_total_weight(statistic, job->counts), above = samples;
    char room[HW_MAX_ID + 1];
    HW_TRY(hw_estimator_run(&job->estimator, statistic, job->runner.sums, job->runner.stride));
    for (size_t key = 0; key < statistic->keys && samples > 0; key++) {
        if (!hw_key_occurs(statistic, job->counts, key))
            continue;
        above -= counts[key];
        hw_key_estimate row = estimate_of(job, statistic, key);
        row.samples = (uint64_t)(statistic->form == HW_FORM_SHARES ? counts[key]
                                 : statistic->form == HW_FORM_CCDF ? above
                                                                   : samples);
        HW_TRY(hw_key_read(statistic, job->reader, key, &row.key, room));
        hw_estimate_table_add(&job->table, statistic, row);
    }
    hw_estimate_table_end(&job->table, statistic, "raise --budget");
    return HW_OK;
}

static hw_status make_result(struct job *job) {
    const hw_setting *setting = job->setting;
    double queries = fmin(hw_cost_queries(&job->cost, job->runner.redraws), 9e18);
    job->table =
        hw_estimate_table_new(job->statistics, setting, job->cost.samples, (uint64_t)queries);
    hw_result *result = job->table.result;
    if (setting->method->caveat)
        hw_result_warn(result, "%s", setting->method->caveat);
    hw_warn_of_reach(result, job->dataset, setting, job->options->population);
    if (setting->chains > 1)
        HW_TRY(hw_warn_of_disagreement(result, &job->runner, setting, &job->degree));
    else
        hw_result_warn(result, "one chain gives no interval, and cannot show that it was "
                               "trapped; leave out --chains to run 8");
    HW_TRY(hw_reader_new(job->dataset, HW_READER_MIN_MEMORY, &job->reader));
    for (size_t i = 0; i < job->statistics->count; i++)
        HW_TRY(add_statistic(job, &job->statistics->list[i]));
    return hw_check(job->dataset->context);
}

hw_status hw_estimate_by_samples(hw_statistics *statistics, const hw_estimate_options *request,
                                 const hw_setting *setting, hw_result **result) {
    struct job job = {.dataset = statistics->dataset,
                      .options = request,
                      .setting = setting,
                      .statistics = statistics};
    hw_status status = sample(&job);
    status = hw_sample_log_close(&job.sample_log, status == HW_OK ? make_result(&job) : status);
    hw_reader_free(job.reader);
    hw_free(statistics->context, job.counts);
    hw_estimator_close(&job.estimator);
    hw_runner_close(&job.runner);
    *result = job.table.result;
    return status;
}
