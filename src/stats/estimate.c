/* One run of several chains, and of pairs for the distances, as a table with intervals and
 * warnings. */
#include "stats/estimate.h"

#include "base/memory.h"
#include "stats/edges.h"
#include "stats/pairs.h"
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
    hw_key_room room;
    hw_distance_counts distances;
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
                                 hw_all_bins(statistics) * sizeof *job->counts +
                                 hw_runner_memory(request) + afterwards,
                             "keeping each chain's sum for each value of the statistic"));
    HW_TRY(hw_estimator_open(&job->estimator, context, statistics->max_keys, chains));
    job->counts = hw_alloc(context, hw_all_bins(statistics), sizeof *job->counts);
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
        for (size_t bin = 0; bin < hw_all_bins(job->statistics); bin++)
            job->counts[bin] += counts[bin];
    }
    if (!logged)
        return HW_OK;
    return hw_sample_log_deliver(&job->sample_log, runner->sums + runner->accumulator.tail,
                                 runner->stride * sizeof(double), job->setting->chains);
}

/* Returns how many samples of a group had a value. A formula keeps that among its own sums. */
static double samples_of(const struct job *job, const hw_statistic *statistic, size_t group) {
    if (statistic->form != HW_FORM_FORMULA)
        return hw_total_weight(statistic, job->counts + group * job->statistics->bins);
    double samples = 0;
    for (uint64_t chain = 0; chain < job->setting->chains; chain++)
        samples +=
            job->runner
                .sums[chain * job->runner.stride + statistic->measure->first_bin + HW_BIN_SAMPLES];
    return samples;
}

static hw_status add_group(struct job *job, const hw_statistic *statistic, size_t group,
                           double samples) {
    size_t offset = group * job->statistics->bins;
    const double *counts = job->counts + offset + statistic->measure->first_bin;
    double above = samples;
    job->estimator.samples = samples;
    HW_TRY(hw_estimator_run(&job->estimator, statistic, job->runner.sums + offset,
                            job->runner.stride));
    for (size_t key = 0; key < statistic->keys; key++) {
        if (!hw_key_occurs(statistic, job->counts + offset, key))
            continue;
        hw_key_estimate row = {.value = samples > 0 || statistic->form == HW_FORM_FORMULA
                                            ? job->estimator.estimates[key]
                                            : NAN,
                               .samples = (uint64_t)samples};
        if (statistic->form <= HW_FORM_CCDF)
            row.samples = (uint64_t)(statistic->form == HW_FORM_SHARES ? counts[key]
                                                                       : (above -= counts[key]));
        hw_estimator_interval(&job->estimator, statistic, key, &row.low, &row.high);
        HW_TRY(
            hw_key_read(job->statistics, statistic, job->reader, group, key, &row.key, &job->room));
        hw_estimate_table_add(&job->table, statistic, row);
    }
    return HW_OK;
}

static hw_status add_statistic(struct job *job, const hw_statistic *statistic) {
    const hw_statistics *statistics = job->statistics;
    hw_result *result = job->table.result;
    size_t unseen = 0;
    bool rare = false;
    for (size_t group = hw_first_group(statistics); group <= statistics->groups; group++) {
        double samples = samples_of(job, statistic, group);
        unseen += samples == 0;
        if (samples == 0 && statistic->kind->subject == HW_OF_NODES)
            continue;
        HW_TRY(add_group(job, statistic, group, samples));
        rare |= job->estimator.rare && job->setting->chains > 1;
    }
    if (statistic->kind->undefined && (unseen > 0 || isnan(job->estimator.estimates[0])))
        hw_result_warn(result, "%s has no estimate, as by the samples %s", statistic->name,
                       statistic->kind->undefined);
    else if (rare)
        hw_result_warn(result,
                       "%s rests on an event that the samples met rarely or never, so its interval "
                       "is only a rough bound; raise --budget",
                       statistic->name);
    if (unseen > 0 && unseen < statistics->groups)
        hw_result_warn(result,
                       "%zu of the %zu groups have no sample with a value for %s, and so no rows; "
                       "raise --budget",
                       unseen, statistics->groups, statistic->name);
    hw_estimate_table_end(&job->table, statistic, "raise --budget");
    return HW_OK;
}

static void add_distances(struct job *job, const hw_statistic *statistic) {
    for (size_t row = 0; row < hw_pair_rows(statistic, &job->distances); row++) {
        hw_key key = hw_pair_key(statistic, &job->distances, row);
        hw_estimate_table_add(&job->table, statistic,
                              hw_pair_estimate(statistic, &job->distances, key));
    }
    if (job->distances.joined == 0)
        hw_result_warn(job->table.result, "%s has no estimate, as by the samples %s",
                       statistic->name, statistic->kind->undefined);
    hw_estimate_table_end(&job->table, statistic, "raise --pairs");
}

static hw_status warn_of_sampler(struct job *job) {
    const hw_setting *setting = job->setting;
    hw_result *result = job->table.result;
    if (setting->method->caveat)
        hw_result_warn(result, "%s", setting->method->caveat);
    hw_warn_of_reach(result, job->dataset, setting, job->options->population);
    hw_warn_of_hubs(result, job->statistics, setting->method, &job->degree);
    if (setting->chains > 1)
        return hw_warn_of_disagreement(result, &job->runner, setting, &job->degree);
    hw_result_warn(result, "one chain gives no interval, and cannot show that it was "
                           "trapped; leave out --chains to run 8");
    return HW_OK;
}

static hw_status run(struct job *job) {
    const hw_setting *setting = job->setting;
    bool chains = setting->method != &hw_pairs_method;
    if (chains)
        HW_TRY(sample(job));
    if (setting->pairs)
        HW_TRY(hw_pairs_sample(job->dataset, setting->pairs, 0, &job->distances));
    double queries = fmin(hw_cost_queries(&job->cost, job->runner.redraws), 9e18);
    job->table =
        hw_estimate_table_new(job->statistics, setting,
                              chains ? job->cost.samples : job->distances.tried, (uint64_t)queries);
    if (chains)
        HW_TRY(warn_of_sampler(job));
    if (setting->pairs)
        hw_pairs_describe(job->table.result, &job->distances);
    HW_TRY(hw_reader_new(job->dataset, HW_READER_MIN_MEMORY, &job->reader));
    for (size_t i = 0; i < job->statistics->count; i++) {
        const hw_statistic *statistic = &job->statistics->list[i];
        if (statistic->form == HW_FORM_DISTANCES)
            add_distances(job, statistic);
        else
            HW_TRY(add_statistic(job, statistic));
    }
    return hw_check(job->dataset->context);
}

hw_status hw_estimate_by_samples(hw_statistics *statistics, const hw_estimate_options *request,
                                 const hw_setting *setting, hw_result **result) {
    struct job job = {.dataset = statistics->dataset,
                      .options = request,
                      .setting = setting,
                      .statistics = statistics};
    hw_status status = hw_sample_log_close(&job.sample_log, run(&job));
    hw_distance_counts_release(statistics->context, &job.distances);
    hw_reader_free(job.reader);
    hw_free(statistics->context, job.counts);
    hw_estimator_close(&job.estimator);
    hw_runner_close(&job.runner);
    *result = job.table.result;
    return status;
}
