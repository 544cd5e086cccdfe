/* One run of several chains, as a table with intervals and warnings. */
#include "stats/estimate.h"

#include "base/memory.h"
#include "samplers/method_table.h"
#include "samplers/setting.h"
#include "stats/stat_result.h"
#include "stats/warnings.h"

#include <inttypes.h>
#include <string.h>

#define FEW_SAMPLES 10

struct job {
    hw_dataset *dataset;
    hw_estimate_options options;
    hw_setting setting;
    hw_statistics statistics;
    hw_statistic degree; /* tested for disagreement between the chains, whatever was asked for */
    hw_sample_log sample_log;
    hw_runner runner;
    hw_sampling_cost cost;
    hw_estimator estimator;
    double *counts; /* the number of samples in each bin, over all the chains */
    hw_reader *reader;
    hw_result *result;
};

static const char *const columns[] = {"stat", "key", "estimate", "low", "high", "samples", NULL};

/* Refuses before any sampling if the estimate would not fit in memory, and allocates what must
 * precede the engine. */
static hw_status reserve_memory(struct job *job, const hw_runner_request *request) {
    hw_context *context = job->dataset->context;
    const hw_statistics *statistics = &job->statistics;
    uint64_t chains = job->setting.chains;
    uint64_t afterwards = hw_max(hw_disagreement_memory(statistics),
                                 hw_stat_result_memory(statistics, HW_COUNT(columns) - 1));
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
    bool logged = job->options.samples_file || job->options.callback;
    hw_runner *runner = &job->runner;
    hw_runner_request request = {.statistics = &job->statistics,
                                 .setting = &job->setting,
                                 .runs = 1,
                                 .moves = hw_runner_moves(job->dataset, &job->setting),
                                 .counts = true,
                                 .sample_log = logged ? &job->sample_log : NULL};
    if (logged)
        HW_TRY(hw_sample_log_open(&job->sample_log, job->dataset, &job->options));
    HW_TRY(reserve_memory(job, &request));
    HW_TRY(hw_runner_open(runner, &request));
    HW_TRY(hw_runner_run(runner, &job->setting, 0, 1, &job->cost));
    hw_runner_free_engine(runner);
    for (uint64_t chain = 0; chain < job->setting.chains; chain++) {
        const double *counts = runner->sums + chain * runner->stride + runner->accumulator.counts;
        for (size_t bin = 0; bin < job->statistics.bins; bin++)
            job->counts[bin] += counts[bin];
    }
    if (!logged)
        return HW_OK;
    return hw_sample_log_deliver(&job->sample_log, runner->sums + runner->accumulator.tail,
                                 runner->stride * sizeof(double), job->setting.chains);
}

/* Adds the cells estimate, low and high. The interval is cut to the values that the statistic can
 * take. */
static void add_interval(const struct job *job, const hw_statistic *statistic, size_t key) {
    hw_measure_kind kind = statistic->measure->kind;
    bool unbounded = kind == HW_MEASURE_NUMBER || kind == HW_MEASURE_FUNCTION;
    double estimate = job->estimator.estimates[key], margin = job->estimator.margins[key];
    double low = estimate - margin, high = estimate + margin;
    hw_result_add_real(job->result, estimate);
    hw_result_add_real(job->result, !unbounded && low < 0 ? 0 : low);
    hw_result_add_real(job->result,
                       !unbounded && statistic->form != HW_FORM_MEAN_DEGREE && high > 1 ? 1 : high);
}

static void warn_of_few_samples(const struct job *job, const hw_statistic *statistic, size_t rows,
                                size_t sparse_rows) {
    if (rows == 0)
        hw_result_warn(job->result,
                       "no sample has a value for %s, so there is no estimate; raise --budget",
                       statistic->name);
    else if (sparse_rows > 0)
        hw_result_warn(job->result,
                       "too few samples: for %zu of the %zu values of %s there are fewer than %d "
                       "(see the samples column), and such intervals are often too narrow; raise "
                       "--budget%s",
                       sparse_rows, rows, statistic->name, FEW_SAMPLES,
                       statistic->form == HW_FORM_SHARES && statistic->measure->degrees
                           ? ", or estimate the CCDF"
                           : "");
}

static hw_status add_statistic(struct job *job, const hw_statistic *statistic) {
    const double *counts = job->counts + statistic->measure->first_bin;
    double samples = hw_total_weight(statistic, job->counts), above = samples;
    size_t rows = 0, sparse_rows = 0;
    HW_TRY(hw_estimator_run(&job->estimator, statistic, job->runner.sums, job->runner.stride));
    for (size_t key = 0; key < statistic->keys && samples > 0; key++) {
        if (!hw_key_occurs(statistic, job->counts, key))
            continue;
        above -= counts[key];
        double key_samples = statistic->form == HW_FORM_SHARES ? counts[key]
                             : statistic->form == HW_FORM_CCDF ? above
                                                               : samples;
        HW_TRY(hw_stat_result_add_key(job->result, &job->statistics, statistic, job->reader, key));
        add_interval(job, statistic, key);
        hw_result_add_count(job->result, (uint64_t)key_samples);
        rows++;
        /* A CCDF ends on 0 at the largest degree seen, however many samples there are. */
        sparse_rows += key_samples > 0 && key_samples < FEW_SAMPLES;
    }
    warn_of_few_samples(job, statistic, rows, sparse_rows);
    return HW_OK;
}

static void add_facts(const struct job *job) {
    const hw_setting *setting = &job->setting;
    hw_result_set_text(job->result, "method", setting->method->info.name);
    hw_result_set_real(job->result, "alpha", setting->alpha);
    hw_result_set_real(job->result, "beta", setting->beta);
    hw_result_set_count(job->result, "seed", job->dataset->context->seed);
    hw_result_set_count(job->result, "chains", setting->chains);
    hw_result_set_count(job->result, "budget", setting->budget);
    hw_result_set_count(job->result, "samples", job->cost.samples);
    hw_result_set_count(job->result, "queries",
                        (uint64_t)fmin(hw_cost_queries(&job->cost, job->runner.redraws), 9e18));
}

static hw_status make_result(struct job *job) {
    const hw_setting *setting = &job->setting;
    job->result = hw_stat_result_new(&job->statistics, columns);
    add_facts(job);
    hw_warn_of_ignored(job->result, &job->options, setting);
    if (setting->method->caveat)
        hw_result_warn(job->result, "%s", setting->method->caveat);
    hw_warn_of_reach(job->result, job->dataset, setting, job->options.population);
    if (setting->chains > 1)
        HW_TRY(hw_warn_of_disagreement(job->result, &job->runner, setting, &job->degree));
    else
        hw_result_warn(job->result, "one chain gives no interval, and cannot show that it was "
                                    "trapped; leave out --chains to run 8");
    HW_TRY(hw_reader_new(job->dataset, HW_READER_MIN_MEMORY, &job->reader));
    for (size_t i = 0; i < job->statistics.count; i++)
        HW_TRY(add_statistic(job, &job->statistics.list[i]));
    return hw_check(job->dataset->context);
}

static bool names_a_total(const char *names) {
    for (const char *name = names; name; name = strchr(name, ',')) {
        name += *name == ',';
        if (strcspn(name, ",") == 5 && (!strncmp(name, "nodes", 5) || !strncmp(name, "edges", 5)))
            return true;
    }
    return false;
}

bool hw_counts_questions(const hw_estimate_options *options) {
    const hw_method *method = options->method ? hw_method_named(options->method) : NULL;
    if (options->queries > 0 || (method && method->info.only_crawls))
        return true;
    return !options->method && names_a_total(options->statistic);
}

hw_status hw_refuse_totals(hw_context *context, const hw_method *method) {
    return hw_fail(context, HW_ERROR_USAGE,
                   "%s cannot estimate the number of nodes or edges; use --method frame",
                   method->info.name);
}

hw_status hw_setting_for_samples(const hw_statistics *statistics,
                                 const hw_estimate_options *options, hw_setting *setting) {
    hw_context *context = statistics->dataset->context;
    if (options->within != 0 || options->start_count || options->can_draw || options->can_map)
        return hw_fail(context, HW_ERROR_USAGE,
                       "--within, --start, --can-draw and --can-map are for a crawl; give it a "
                       "budget with --queries");
    HW_TRY(hw_setting_resolve(statistics->dataset, options, setting));
    for (size_t i = 0; i < statistics->count; i++) {
        if (statistics->list[i].total)
            return hw_refuse_totals(context, setting->method);
    }
    return HW_OK;
}

static hw_status run(struct job *job) {
    const hw_estimate_options *options = &job->options;
    HW_TRY(hw_statistics_open(&job->statistics, job->dataset, options->statistic, options->function,
                              options->user));
    HW_TRY(hw_setting_for_samples(&job->statistics, options, &job->setting));
    HW_TRY(hw_statistics_add_degree(&job->statistics, &job->degree));
    HW_TRY(sample(job));
    return make_result(job);
}

hw_status hw_estimate_by_samples(hw_dataset *dataset, const hw_estimate_options *options,
                                 hw_result **result) {
    struct job job = {.dataset = dataset, .options = *options};
    hw_status status = hw_sample_log_close(&job.sample_log, run(&job));
    hw_reader_free(job.reader);
    hw_free(dataset->context, job.counts);
    hw_estimator_close(&job.estimator);
    hw_runner_close(&job.runner);
    hw_statistics_close(&job.statistics);
    return hw_result_finish(dataset->context, job.result, status, result);
}
