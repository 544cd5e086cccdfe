/* Runs each setting (a method, a budget and an alpha) many times, and sums the errors
 * of the estimates against the true values. */
#include "study/evaluation/evaluation.h"

#include "base/memory.h"
#include "stats/request.h"
#include "stats/stat_result.h"
#include "stats/warnings.h"
#include "study/evaluation/scorer.h"

#include <inttypes.h>

#define DEFAULT_RUNS 1000
#define MAX_RUNS UINT64_C(1000000000000)

/* The sizeof of hw_timing in release 1.0.0. */
#define FIRST_TIMING_SIZE (offsetof(hw_timing, strategy) + sizeof(const char *))

struct job {
    hw_dataset *dataset;
    const hw_evaluate_options *options;
    hw_evaluation *evaluation;
    hw_statistics statistics;
    hw_setting *settings;
    size_t setting_count, setting_room;
    hw_scorer *scorer;
    hw_runner runner;
};

/* One method, budget and alpha, as the request of a single estimate. */
static hw_estimate_options request_at(const hw_evaluate_options *options, size_t method,
                                      size_t budget, size_t alpha) {
    bool budgeted = budget < options->budget_count;
    return (hw_estimate_options){
        HW_SHARED_OPTIONS(options),
        .statistic = options->statistic,
        .function = options->function,
        .user = options->user,
        .method = method < options->method_count ? options->methods[method] : NULL,
        .budget = budgeted && options->budgets ? options->budgets[budget] : 0,
        .budget_percent =
            budgeted && options->budget_percents ? options->budget_percents[budget] : 0,
        .chains = options->query_count ? options->chains : hw_max(options->chains, 1),
        .burn_in = options->burn_in,
        .alpha = alpha < options->alpha_count ? &options->alphas[alpha] : NULL,

        .frontier_walkers = options->frontier_walkers,
        .population = options->population,
        .budget_in_draws = options->budget_in_draws,
        .presample = options->presample,
        .queries = budget < options->query_count ? options->queries[budget] : 0,
        .within = options->within,

        .can_draw = options->can_draw,
        .can_map = options->can_map,
        .by = options->by,
        .pairs = options->pairs};
}

/* The distances need no sampler, so they have one setting of their own, which comes last. */
static hw_status list_settings(struct job *job) {
    uint64_t pairs = 0;
    hw_context *context = job->dataset->context;
    const hw_evaluate_options *options = job->options;
    size_t budgets = hw_max(hw_max(options->budget_count, options->query_count), 1);
    for (size_t method = 0; method < hw_max(options->method_count, 1); method++) {
        for (size_t budget = 0; budget < budgets; budget++) {
            for (size_t alpha = 0; alpha < hw_max(options->alpha_count, 1); alpha++) {
                hw_estimate_options request = request_at(options, method, budget, alpha);
                HW_TRY(hw_grow(context, &job->settings, &job->setting_room, job->setting_count + 1,
                               sizeof *job->settings));
                hw_setting *setting = &job->settings[job->setting_count];
                HW_TRY(
                    hw_request_resolve(context, job->dataset, &request, &job->statistics, setting));
                pairs = setting->pairs;
                job->setting_count += setting->method != &hw_pairs_method &&
                                      (alpha == 0 || setting->method->info.takes_alpha);
            }
        }
    }
    if (pairs == 0)
        return HW_OK;
    HW_TRY(hw_grow(context, &job->settings, &job->setting_room, job->setting_count + 1,
                   sizeof *job->settings));
    job->settings[job->setting_count++] = hw_pairs_setting(pairs);
    return HW_OK;
}

static hw_status require_memory(const struct job *job) {
    const hw_statistics *statistics = &job->statistics;
    uint64_t keys = 0, runner = 0;
    for (size_t i = 0; i < statistics->count; i++)
        keys += hw_grouped_keys(statistics, &statistics->list[i]);
    for (size_t i = 0; i < job->setting_count; i++) {
        hw_runner_request request = {.statistics = statistics, .setting = &job->settings[i]};
        runner = hw_max(runner, job->settings[i].crawls ? 0 : hw_runner_memory(&request));
    }
    /* The keys' texts grow by doubling, and the scorer has one more set of cells. */
    uint64_t sums =
        keys * (sizeof(hw_evaluation_key) + (job->setting_count + 1) * sizeof(hw_evaluation_cell)) +
        2 * hw_stat_result_memory(statistics, 0) +
        hw_estimator_memory(statistics->max_keys, hw_max(job->settings->chains, 1));
    uint64_t table = job->setting_count * hw_stat_result_memory(statistics, HW_EVALUATION_COLUMNS);
    return hw_memory_require(job->dataset->context, sums + hw_max(runner, table),
                             "keeping the errors of each setting at each key");
}

static hw_population population_of(const struct job *job, const hw_setting *setting) {
    if (job->options->population != HW_POPULATION_DEFAULT)
        return job->options->population;
    return job->statistics.of_subject[HW_OF_NODES] == job->statistics.count
               ? setting->method->population
               : HW_POPULATION_ALL;
}

static hw_status store_settings(const struct job *job) {
    hw_evaluation *evaluation = job->evaluation;
    hw_evaluation_spec *spec = &evaluation->header.spec;
    memcpy(spec->fingerprint, job->dataset->fingerprint, strlen(job->dataset->fingerprint));
    spec->seed = evaluation->context->seed;
    spec->chains = hw_max(job->settings->chains, 1);
    spec->population = job->options->population == HW_POPULATION_LINKED;
    spec->statistic_count = job->statistics.count;
    spec->settings = job->setting_count;
    HW_TRY(hw_evaluation_add_text(evaluation, job->statistics.text, &spec->statistic));
    evaluation->settings =
        hw_alloc(evaluation->context, job->setting_count, sizeof *evaluation->settings);
    if (!evaluation->settings)
        return HW_ERROR_MEMORY;
    size_t crawls = 0;
    for (size_t i = 0; i < job->setting_count; i++) {
        const hw_setting *setting = &job->settings[i];
        hw_evaluation_setting *entry = &evaluation->settings[i];
        *entry =
            (hw_evaluation_setting){.budget = setting->budget,
                                    .alpha = setting->alpha,
                                    .beta = setting->beta,
                                    .linked = setting->method == &hw_pairs_method ||
                                              population_of(job, setting) == HW_POPULATION_LINKED};
        HW_TRY(hw_evaluation_add_text(evaluation, setting->method->info.name, &entry->method));
        spec->burn_in = hw_max(spec->burn_in, setting->burn_in);
        spec->venue_limit = hw_max(spec->venue_limit, setting->venue_limit);
        spec->frontier_walkers = hw_max(spec->frontier_walkers, setting->frontier_walkers);
        spec->flags |= setting->in_draws ? HW_BUDGET_IN_DRAWS : 0;
        spec->flags |= setting->pairs ? HW_BUDGET_IN_PAIRS : 0;
        crawls += job->settings[i].crawls;
    }
    spec->flags |= job->statistics.groups ? HW_KEYS_IN_GROUPS : 0;
    spec->flags |= crawls == job->setting_count ? HW_BUDGET_IN_QUESTIONS : 0;
    return HW_OK;
}

/* The warnings are stored with the sums, so that merged parts give them too. */
static hw_status store_truths_and_warnings(struct job *job) {
    HW_STAT_COLUMNS(no_columns, NULL);
    hw_evaluation *evaluation = job->evaluation;
    hw_result *warnings = hw_stat_result_new(&job->statistics, no_columns);
    for (size_t i = 0; i < job->setting_count; i++) {
        const hw_setting *setting = &job->settings[i];
        if ((i > 0 && setting->method == setting[-1].method) || setting->method == &hw_pairs_method)
            continue;
        if (job->settings[i].crawls && !(evaluation->header.spec.flags & HW_BUDGET_IN_QUESTIONS))
            hw_result_warn(warnings,
                           "%s takes its budget as distinct questions, and the other methods as "
                           "samples; to charge them all alike, give --queries",
                           setting->method->info.name);
        if (setting->method->caveat)
            hw_result_warn(warnings, "%s", setting->method->caveat);
        hw_warn_of_reach(warnings, job->dataset, setting, population_of(job, setting));
    }
    hw_status status = hw_check(evaluation->context);
    if (status == HW_OK)
        status = hw_truth_find(evaluation, &job->statistics, warnings);
    uint64_t offset = evaluation->header.spec.warnings = evaluation->header.spec.text_size;
    for (size_t i = 0; status == HW_OK && hw_result_warning(warnings, i); i++)
        status = hw_evaluation_add_text(evaluation, hw_result_warning(warnings, i), &offset);
    hw_result_free(warnings);
    return status;
}

/* Opens the runner for the setting numbered `first`, and for those after it that can share its
 * engine. */
static hw_status open_runner(struct job *job, size_t first) {
    hw_runner_request request = {.statistics = &job->statistics,
                                 .setting = &job->settings[first],
                                 .runs = job->evaluation->header.count};
    for (size_t i = first;
         i < job->setting_count && hw_runner_can_share(request.setting, &job->settings[i]); i++)
        request.moves += (double)request.runs * hw_runner_moves(job->dataset, &job->settings[i]);
    hw_runner_close(&job->runner);
    return hw_runner_open(&job->runner, &request);
}

/* For the settings that need no runner: rehearsals, and the pairs. */
static hw_status run_without_engine(struct job *job, size_t index) {
    hw_evaluation *evaluation = job->evaluation;
    double began = hw_now();
    hw_runner_close(&job->runner);
    const hw_setting *setting = &job->settings[index];
    HW_TRY(setting->crawls
               ? hw_evaluation_rehearse(evaluation, index, &job->statistics, setting, job->options)
               : hw_score_pairs(evaluation, &job->statistics, index));
    evaluation->timing.seconds += hw_now() - began;
    evaluation->timing.visits += evaluation->costs[index].cost.visits;
    return HW_OK;
}

static hw_status run_setting(struct job *job, size_t index) {
    hw_evaluation *evaluation = job->evaluation;
    const hw_setting *setting = &job->settings[index];
    hw_evaluation_cost *spent = &evaluation->costs[index];
    if (index == 0 || !hw_runner_can_share(setting - 1, setting))
        HW_TRY(open_runner(job, index));
    double began = hw_now();
    uint64_t end = evaluation->header.first + evaluation->header.count;
    for (uint64_t first = evaluation->header.first; first < end; first += job->runner.capacity) {
        uint64_t count = hw_min(job->runner.capacity, end - first);
        HW_TRY(hw_runner_run(&job->runner, setting, first, count, &spent->cost));
        HW_TRY(hw_scorer_add(job->scorer, &job->runner, index, first, count));
    }
    spent->redraws = job->runner.redraws;
    evaluation->timing.seconds += hw_now() - began;
    evaluation->timing.visits += spent->cost.visits;
    evaluation->timing.strategy = job->runner.strategy;
    return HW_OK;
}

uint64_t hw_evaluation_runs(uint64_t given) {
    return given ? given : DEFAULT_RUNS;
}

hw_status hw_evaluation_check(hw_context *context, const hw_evaluate_options *options) {
    if ((options->method_count && !options->methods) ||
        (options->alpha_count && !options->alphas) || (options->query_count && !options->queries) ||
        (options->start_count && !options->starts) ||
        (options->budget_count && !options->budgets && !options->budget_percents))
        return hw_fail(context, HW_ERROR_USAGE, "a list has a count but is NULL");
    for (size_t i = 0; i < options->query_count; i++) {
        if (options->queries[i] == 0)
            return hw_fail(context, HW_ERROR_USAGE, "a number of queries must be above 0");
    }
    if (options->runs > MAX_RUNS)
        return hw_fail(context, HW_ERROR_USAGE, "there can be at most %" PRIu64 " runs", MAX_RUNS);
    if (options->timing && options->timing->size < FIRST_TIMING_SIZE)
        return hw_fail(context, HW_ERROR_USAGE, "set the size of the hw_timing to its sizeof");
    return HW_OK;
}

/* Fills as much of the caller's struct as it is known to have, and leaves that in its `size`.
 * Release 1.0.0 accepted any size from its own up, so a large one may be garbage in a small struct:
 * a size is believed only if some release had it. When hw_timing grows, add its old size to the
 * list. */
static void copy_timing(hw_timing *theirs, hw_timing ours) {
    static const size_t later_sizes[] = {sizeof(hw_timing)};
    ours.size = FIRST_TIMING_SIZE;
    for (size_t i = 0; i < HW_COUNT(later_sizes); i++) {
        if (theirs->size == later_sizes[i])
            ours.size = later_sizes[i];
    }
    memcpy(theirs, &ours, ours.size);
}

static hw_status run(struct job *job, uint64_t first, uint64_t count) {
    hw_context *context = job->dataset->context;
    const hw_evaluate_options *options = job->options;
    uint64_t runs = hw_evaluation_runs(options->runs);
    HW_TRY(hw_evaluation_check(context, options));
    if (count > runs || first > runs - count)
        return hw_fail(context, HW_ERROR_USAGE, "a part goes past the last of the %" PRIu64 " runs",
                       runs);
    hw_estimate_options request = request_at(options, 0, 0, 0);
    HW_TRY(hw_statistics_open(&job->statistics, context, job->dataset, &request));
    HW_TRY(list_settings(job));
    HW_TRY(require_memory(job));
    HW_TRY(hw_evaluation_new(context, &job->evaluation));
    hw_evaluation *evaluation = job->evaluation;
    evaluation->header = (hw_evaluation_header){.spec.runs = runs, .first = first, .count = count};
    evaluation->timed = options->timing != NULL;
    evaluation->timing = (hw_timing){.strategy = "none"};
    HW_TRY(store_settings(job));
    HW_TRY(store_truths_and_warnings(job));
    HW_TRY(hw_scorer_new(evaluation, &job->statistics, &job->scorer));
    for (size_t i = 0; i < job->setting_count && count > 0; i++)
        HW_TRY(job->settings[i].crawls || !job->settings[i].method->program
                   ? run_without_engine(job, i)
                   : run_setting(job, i));
    if (options->timing)
        copy_timing(options->timing, evaluation->timing);
    return HW_OK;
}

uint64_t hw_evaluation_group_runs(uint64_t chains) {
    return hw_presample_group_runs(hw_max(chains, 1));
}

hw_status hw_evaluation_run(hw_dataset *dataset, const hw_evaluate_options *options, uint64_t first,
                            uint64_t count, hw_evaluation **evaluation) {
    struct job job = {.dataset = dataset, .options = options};
    hw_status status = run(&job, first, count);
    hw_runner_close(&job.runner);
    hw_scorer_free(job.scorer);
    hw_free(dataset->context, job.settings);

    hw_statistics_close(&job.statistics);
    if (status != HW_OK)
        hw_evaluation_free(job.evaluation);
    *evaluation = status == HW_OK ? job.evaluation : NULL;
    return status;
}
