/* Turns the sums of each run into estimates, and those into exact sums of errors. */
#include "study/evaluation/scorer.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/estimator.h"
#include "stats/pairs.h"

/* A thread is worth starting for this many keys times chains. */
#define MIN_WORK_PER_THREAD 50000

/* One worker's estimator, and its sums for the batch at hand. */
struct scratch {
    hw_estimator estimator;
    hw_evaluation_cell *cells;
};

struct hw_scorer {
    hw_evaluation *evaluation;
    const hw_statistics *statistics;
    struct scratch *scratches;
    unsigned scratch_count;

    /* The batch at hand. */
    const hw_runner *runner;
    uint64_t linked, first, count;
    double samples; /* of a run */
    unsigned workers;
};

static bool covers(double low, double high, double truth) {
    double slack = 1e-12 * fabs(truth);
    return low - slack <= truth && truth <= high + slack;
}

void hw_score_run(hw_evaluation *evaluation, size_t setting, size_t key, uint64_t run,
                  hw_key_estimate estimate) {
    hw_evaluation_cell *cell = &evaluation->cells[setting * evaluation->header.spec.keys + key];
    double truth = evaluation->keys[key].truths[evaluation->settings[setting].linked];
    double value = isnan(estimate.value) ? 0 : estimate.value;
    hw_score_estimate(cell, value, truth, 1 / evaluation->keys[key].unit,
                      covers(estimate.low, estimate.high, truth));
    if (run == 0)
        cell->first_run = value;
}

struct pair_runs {
    hw_evaluation *evaluation;
    const hw_statistics *statistics;
    size_t setting;
};

static hw_status score_distances(void *user, uint64_t run, const hw_distance_counts *counts) {
    const struct pair_runs *self = user;
    for (size_t i = 0, key = 0; i < self->statistics->count; i++) {
        const hw_statistic *statistic = &self->statistics->list[i];
        for (size_t end = key + statistic->keys; key < end; key++) {
            if (statistic->form == HW_FORM_DISTANCES)
                hw_score_run(self->evaluation, self->setting, key, run,
                             hw_pair_estimate(statistic, counts,
                                              hw_evaluation_key_at(self->evaluation, key)));
        }
    }
    return HW_OK;
}

hw_status hw_score_pairs(hw_evaluation *evaluation, const hw_statistics *statistics,
                         size_t setting) {
    hw_pair_sampling sampling = {.first = evaluation->header.first,
                                 .count = evaluation->header.count,
                                 .pairs = evaluation->settings[setting].budget};
    return hw_distances_sample(statistics->dataset, &sampling, score_distances,
                               &(struct pair_runs){evaluation, statistics, setting});
}

hw_status hw_scorer_new(hw_evaluation *evaluation, const hw_statistics *statistics,
                        hw_scorer **scorer) {
    hw_context *context = evaluation->context;
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    hw_scorer *self = *scorer = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->evaluation = evaluation;
    self->statistics = statistics;
    size_t bytes = spec->keys * sizeof(hw_evaluation_cell) +
                   hw_estimator_memory(statistics->max_keys, spec->chains);
    unsigned count = hw_worker_count(context, 8 * bytes);
    if (!(self->scratches = hw_alloc(context, count, sizeof *self->scratches)))
        return HW_ERROR_MEMORY;
    self->scratch_count = count;
    for (struct scratch *scratch = self->scratches; scratch < self->scratches + count; scratch++) {
        HW_TRY(hw_estimator_open(&scratch->estimator, context, statistics->max_keys, spec->chains));
        if (!(scratch->cells = hw_alloc(context, spec->keys, sizeof *scratch->cells)))
            return HW_ERROR_MEMORY;
    }
    return HW_OK;
}

void hw_scorer_free(hw_scorer *scorer) {
    if (!scorer)
        return;
    hw_context *context = scorer->evaluation->context;
    for (unsigned i = 0; i < scorer->scratch_count; i++) {
        hw_estimator_close(&scorer->scratches[i].estimator);
        hw_free(context, scorer->scratches[i].cells);
    }
    hw_free(context, scorer->scratches);
    hw_free(context, scorer);
}

/* Adds one run's estimates of a statistic to its cells. All its keys have the same unit. */
static void score(const hw_estimator *estimator, const hw_statistic *statistic,
                  const hw_evaluation_key *keys, uint64_t linked, hw_evaluation_cell *cells) {
    double scale = 1 / keys->unit;
    for (size_t i = 0; i < statistic->keys; i++) {
        double truth = keys[i].truths[linked], estimate = estimator->estimates[i];
        /* An interval of no width covers a truth that it misses only by rounding. */
        hw_score_estimate(&cells[i], estimate, truth, scale,
                          statistic->form == HW_FORM_QUANTILES
                              ? covers(estimator->lows[i], estimator->highs[i], truth)
                              : fabs(estimate - truth) <=
                                    estimator->margins[i] + 1e-12 * fabs(truth));
    }
}

static hw_status score_run(const hw_scorer *self, struct scratch *scratch, uint64_t run) {
    const hw_statistics *statistics = self->statistics;
    const hw_evaluation *evaluation = self->evaluation;
    hw_estimator *estimator = &scratch->estimator;
    size_t stride = self->runner->stride, first_key = 0;
    const double *sums = self->runner->sums + run * evaluation->header.spec.chains * stride;
    for (const hw_statistic *statistic = statistics->list;
         statistic < statistics->list + statistics->count; statistic++) {
        for (size_t group = hw_first_group(statistics); group <= statistics->groups;
             group++, first_key += statistic->keys) {
            if (statistic->form == HW_FORM_DISTANCES)
                continue;
            hw_evaluation_cell *cells = scratch->cells + first_key;
            HW_TRY(hw_estimator_run(estimator, statistic, sums + group * statistics->bins, stride));
            if (isnan(estimator->estimates[0]))
                estimator->estimates[0] = 0;
            score(estimator, statistic, evaluation->keys + first_key, self->linked, cells);
            for (size_t key = 0; self->first + run == 0 && key < statistic->keys; key++)
                cells[key].first_run = estimator->estimates[key];
        }
    }
    return HW_OK;
}

static hw_status score_runs(void *shared, unsigned worker) {
    const hw_scorer *self = shared;
    const hw_evaluation *evaluation = self->evaluation;
    struct scratch *scratch = &self->scratches[worker];
    scratch->estimator.samples = self->samples;
    memset(scratch->cells, 0, evaluation->header.spec.keys * sizeof *scratch->cells);
    for (uint64_t run = worker; run < self->count; run += self->workers)
        HW_TRY(score_run(self, scratch, run));
    return HW_OK;
}

hw_status hw_scorer_add(hw_scorer *scorer, const hw_runner *runner, uint64_t setting,
                        uint64_t first, uint64_t count) {
    hw_evaluation *evaluation = scorer->evaluation;
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    scorer->runner = runner;
    scorer->linked = evaluation->settings[setting].linked;
    scorer->samples = (double)evaluation->settings[setting].budget;
    scorer->first = first;
    scorer->count = count;
    scorer->workers = (unsigned)hw_min(hw_min(scorer->scratch_count, count),
                                       1 + count * spec->chains * spec->keys / MIN_WORK_PER_THREAD);
    HW_TRY(hw_parallel(evaluation->context, scorer->workers, score_runs, scorer));
    hw_evaluation_cell *cells = evaluation->cells + setting * spec->keys;
    for (unsigned worker = 0; worker < scorer->workers; worker++) {
        for (uint64_t key = 0; key < spec->keys; key++)
            hw_evaluation_cell_add(&cells[key], &scorer->scratches[worker].cells[key]);
    }
    return HW_OK;
}
