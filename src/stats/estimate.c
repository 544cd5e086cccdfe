/* hw_estimate: one run of several chains, as a table with intervals and warnings. */
#include "base/memory.h"
#include "stats/table.h"
#include "stats/warnings.h"

#include <inttypes.h>

#define FEW_SAMPLES 10

struct job {
    hw_dataset *dataset;
    hw_estimate_options options;
    hw_setting setting;
    hw_statistics statistics;
    hw_statistic degree; /* watched for disagreement, whatever was asked for */
    hw_journal journal;
    hw_runner runner;
    hw_effort effort;
    hw_estimator estimator;
    double *counts; /* by bin, over all the chains */
    hw_reader *reader;
    hw_result *result;
};

static const char *const columns[] = {"stat", "key", "estimate", "low", "high", "samples", NULL};

static hw_status make_room(struct job *job, const hw_runner_plan *plan) {
    hw_context *context = job->dataset->context;
    const hw_statistics *statistics = &job->statistics;
    uint64_t chains = job->setting.chains;
    uint64_t afterwards = hw_max(hw_disagreement_memory(statistics),
                                 hw_table_memory(statistics, HW_COUNT(columns) - 1));
    HW_TRY(hw_memory_require(context,
                             hw_estimator_memory(statistics->most_keys, chains) +
                                 statistics->bins * sizeof *job->counts + hw_runner_memory(plan) +
                                 afterwards,
                             "keeping each chain's sum for each value of the statistic"));
    HW_TRY(hw_estimator_open(&job->estimator, context, statistics->most_keys, chains));
    job->counts = hw_alloc(context, statistics->bins, sizeof *job->counts);
    return job->counts ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status sample(struct job *job) {
    bool journal = job->options.samples_file || job->options.callback;
    hw_runner *runner = &job->runner;
    hw_runner_plan plan = {.statistics = &job->statistics,
                           .setting = &job->setting,
                           .runs = 1,
                           .moves = hw_runner_moves(job->dataset, &job->setting),
                           .counts = true,
                           .journal = journal ? &job->journal : NULL};
    if (journal)
        HW_TRY(hw_journal_open(&job->journal, job->dataset, &job->options));
    HW_TRY(make_room(job, &plan));
    HW_TRY(hw_runner_open(runner, &plan));
    HW_TRY(hw_runner_run(runner, &job->setting, 0, 1, &job->effort));
    hw_runner_rest(runner);
    for (uint64_t chain = 0; chain < job->setting.chains; chain++) {
        const double *counts = runner->sums + chain * runner->stride + runner->watch.counts;
        for (size_t bin = 0; bin < job->statistics.bins; bin++)
            job->counts[bin] += counts[bin];
    }
    if (!journal)
        return HW_OK;
    return hw_journal_deliver(&job->journal, runner->sums + runner->watch.tail,
                              runner->stride * sizeof(double), job->setting.chains);
}

/* An interval stops where the statistic's values do. */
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

static void warn_of_few(const struct job *job, const hw_statistic *statistic, size_t rows,
                        size_t thin) {
    if (rows == 0)
        hw_result_warn(job->result,
                       "no sample has a value for %s, so there is no estimate; raise --budget",
                       statistic->name);
    else if (thin > 0)
        hw_result_warn(job->result,
                       "too few samples: for %zu of the %zu values of %s there are fewer than %d "
                       "(see the samples column), and such intervals are often too narrow; raise "
                       "--budget%s",
                       thin, rows, statistic->name, FEW_SAMPLES,
                       statistic->form == HW_FORM_SHARES && statistic->measure->degrees
                           ? ", or estimate the CCDF"
                           : "");
}

static hw_status add_statistic(struct job *job, const hw_statistic *statistic) {
    const double *counts = job->counts + statistic->measure->first_bin;
    double samples = hw_total_weight(statistic, job->counts), above = samples;
    size_t rows = 0, thin = 0;
    HW_TRY(hw_estimator_run(&job->estimator, statistic, job->runner.sums, job->runner.stride));
    for (size_t key = 0; key < statistic->keys && samples > 0; key++) {
        if (!hw_key_occurs(statistic, job->counts, key))
            continue;
        above -= counts[key];
        double behind = statistic->form == HW_FORM_SHARES ? counts[key]
                        : statistic->form == HW_FORM_CCDF ? above
                                                          : samples;
        HW_TRY(hw_table_add_key(job->result, &job->statistics, statistic, job->reader, key));
        add_interval(job, statistic, key);
        hw_result_add_count(job->result, (uint64_t)behind);
        rows++;
        /* A CCDF ends on 0 at the largest degree seen, however many samples there are. */
        thin += behind > 0 && behind < FEW_SAMPLES;
    }
    warn_of_few(job, statistic, rows, thin);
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
    hw_result_set_count(job->result, "samples", job->effort.samples);
    hw_result_set_count(job->result, "queries",
                        (uint64_t)fmin(hw_queries(&job->effort, job->runner.redraws), 9e18));
}

static hw_status report(struct job *job) {
    const hw_setting *setting = &job->setting;
    job->result = hw_table_new(&job->statistics, columns);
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

static hw_status run(struct job *job, const hw_estimate_options *theirs) {
    hw_context *context = job->dataset->context;
    const hw_estimate_options *options = &job->options;
    HW_TRY(hw_options_copy(context, &job->options, sizeof job->options, theirs));
    HW_TRY(hw_statistics_open(&job->statistics, job->dataset, options->statistic, options->function,
                              options->user));
    HW_TRY(hw_setting_settle(job->dataset, options, &job->setting));
    HW_TRY(hw_statistics_add_degree(&job->statistics, &job->degree));
    HW_TRY(sample(job));
    return report(job);
}

hw_status hw_estimate(hw_dataset *dataset, const hw_estimate_options *options, hw_result **result) {
    struct job job = {.dataset = dataset};
    hw_begin(dataset->context);
    hw_status status = hw_journal_close(&job.journal, run(&job, options));
    hw_reader_free(job.reader);
    hw_free(dataset->context, job.counts);
    hw_estimator_close(&job.estimator);
    hw_runner_close(&job.runner);
    hw_statistics_close(&job.statistics);
    return hw_result_finish(dataset->context, job.result, status, result);
}
