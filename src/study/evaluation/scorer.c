/* Turns the sums of each run into estimates, and those into exact sums of errors. */
#include "study/evaluation/scorer.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/estimator.h"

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
    unsigned workers;
};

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
static void score(const hw_estimator *estimator, const hw_evaluation_key *keys, size_t count,
                  uint64_t linked, hw_evaluation_cell *cells) {
    double scale = 1 / keys->unit;
    for (size_t i = 0; i < count; i++) {
        double truth = keys[i].truths[linked], estimate = estimator->estimates[i];
        /* An interval of no width covers a truth that it misses only by rounding. */
        hw_score_estimate(&cells[i], estimate, truth, scale,
                          fabs(estimate - truth) <= estimator->margins[i] + 1e-12 * fabs(truth));
    }
}

static hw_status score_runs(void *shared, unsigned worker) {
    const hw_scorer *self = shared;
    const hw_evaluation *evaluation = self->evaluation;
    struct scratch *scratch = &self->scratches[worker];
    size_t stride = self->runner->stride;
    memset(scratch->cells, 0, evaluation->header.spec.keys * sizeof *scratch->cells);
    for (uint64_t run = worker; run < self->count; run += self->workers) {
        const double *sums = self->runner->sums + run * evaluation->header.spec.chains * stride;
        for (size_t i = 0, first_key = 0; i < self->statistics->count; i++) {
            const hw_statistic *statistic = &self->statistics->list[i];
            hw_evaluation_cell *cells = scratch->cells + first_key;
            HW_TRY(hw_estimator_run(&scratch->estimator, statistic, sums, stride));
            score(&scratch->estimator, evaluation->keys + first_key, statistic->keys, self->linked,
                  cells);
            for (size_t key = 0; self->first + run == 0 && key < statistic->keys; key++)
                cells[key].first_run = scratch->estimator.estimates[key];
            first_key += statistic->keys;
        }
    }
    return HW_OK;
}

hw_status hw_scorer_add(hw_scorer *scorer, const hw_runner *runner, uint64_t setting,
                        uint64_t first, uint64_t count) {
    hw_evaluation *evaluation = scorer->evaluation;
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    scorer->runner = runner;
    scorer->linked = evaluation->settings[setting].linked;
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
