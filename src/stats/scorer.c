/* Turns the sums of each run into estimates, and those into exact sums of errors. */
#include "stats/scorer.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/estimator.h"

/* Keys times chains that are worth starting a thread for. */
#define WORKER_WORK 50000

struct desk {
    hw_estimator estimator;
    hw_ledger_cell *cells;
};

struct hw_scorer {
    hw_evaluation *evaluation;
    const hw_statistics *statistics;
    struct desk *desks;
    unsigned desk_count;

    /* The batch at hand. */
    const hw_runner *runner;
    uint64_t linked, first, count;
    unsigned workers;
};

hw_status hw_scorer_new(hw_evaluation *evaluation, const hw_statistics *statistics,
                        hw_scorer **scorer) {
    hw_context *context = evaluation->context;
    const hw_ledger_terms *terms = &evaluation->head.terms;
    hw_scorer *self = *scorer = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->evaluation = evaluation;
    self->statistics = statistics;
    size_t bytes = terms->keys * sizeof(hw_ledger_cell) +
                   hw_estimator_memory(statistics->most_keys, terms->chains);
    unsigned count = hw_worker_count(context, 8 * bytes);
    if (!(self->desks = hw_alloc(context, count, sizeof *self->desks)))
        return HW_ERROR_MEMORY;
    self->desk_count = count;
    for (struct desk *desk = self->desks; desk < self->desks + count; desk++) {
        HW_TRY(hw_estimator_open(&desk->estimator, context, statistics->most_keys, terms->chains));
        if (!(desk->cells = hw_alloc(context, terms->keys, sizeof *desk->cells)))
            return HW_ERROR_MEMORY;
    }
    return HW_OK;
}

void hw_scorer_free(hw_scorer *scorer) {
    if (!scorer)
        return;
    hw_context *context = scorer->evaluation->context;
    for (unsigned i = 0; i < scorer->desk_count; i++) {
        hw_estimator_close(&scorer->desks[i].estimator);
        hw_free(context, scorer->desks[i].cells);
    }
    hw_free(context, scorer->desks);
    hw_free(context, scorer);
}

/* The limit matters only where the caller's f(u) does not keep to its values. */
static int64_t fixed_point(double units) {
    const double limit = 2 * HW_FIXED_POINT;
    units = units < limit ? units : limit;
    return (int64_t)(units > -limit ? units : -limit);
}

/* A statistic's keys have one unit. */
static void score(const hw_estimator *estimator, const hw_ledger_key *keys, size_t count,
                  uint64_t linked, hw_ledger_cell *cells) {
    double scale = 1 / keys->unit;
    for (size_t i = 0; i < count; i++) {
        double truth = keys[i].truths[linked], estimate = estimator->estimates[i];
        if (isnan(truth))
            continue;
        int64_t value = fixed_point(estimate * scale), error = value - fixed_point(truth * scale);
        hw_uint128 square = (hw_uint128)((hw_int128)error * error);
        cells[i].estimates += value;
        cells[i].squared_errors += square;
        cells[i].overflows += cells[i].squared_errors < square;
        /* An interval of no width covers a truth that it misses only by rounding. */
        cells[i].covered += fabs(estimate - truth) <= estimator->margins[i] + 1e-12 * fabs(truth);
    }
}

static hw_status score_runs(void *shared, unsigned worker) {
    const hw_scorer *self = shared;
    const hw_evaluation *evaluation = self->evaluation;
    struct desk *desk = &self->desks[worker];
    size_t stride = self->runner->stride;
    memset(desk->cells, 0, evaluation->head.terms.keys * sizeof *desk->cells);
    for (uint64_t run = worker; run < self->count; run += self->workers) {
        const double *sums = self->runner->sums + run * evaluation->head.terms.chains * stride;
        for (size_t i = 0, first_key = 0; i < self->statistics->count; i++) {
            const hw_statistic *statistic = &self->statistics->list[i];
            hw_ledger_cell *cells = desk->cells + first_key;
            HW_TRY(hw_estimator_run(&desk->estimator, statistic, sums, stride));
            score(&desk->estimator, evaluation->keys + first_key, statistic->keys, self->linked,
                  cells);
            for (size_t key = 0; self->first + run == 0 && key < statistic->keys; key++)
                cells[key].first_run = desk->estimator.estimates[key];
            first_key += statistic->keys;
        }
    }
    return HW_OK;
}

hw_status hw_scorer_add(hw_scorer *scorer, const hw_runner *runner, uint64_t setting,
                        uint64_t first, uint64_t count) {
    hw_evaluation *evaluation = scorer->evaluation;
    const hw_ledger_terms *terms = &evaluation->head.terms;
    scorer->runner = runner;
    scorer->linked = evaluation->settings[setting].linked;
    scorer->first = first;
    scorer->count = count;
    scorer->workers = (unsigned)hw_min(hw_min(scorer->desk_count, count),
                                       1 + count * terms->chains * terms->keys / WORKER_WORK);
    HW_TRY(hw_parallel(evaluation->context, scorer->workers, score_runs, scorer));
    hw_ledger_cell *cells = evaluation->cells + setting * terms->keys;
    for (unsigned worker = 0; worker < scorer->workers; worker++) {
        for (uint64_t key = 0; key < terms->keys; key++)
            hw_ledger_cell_add(&cells[key], &scorer->desks[worker].cells[key]);
    }
    return HW_OK;
}
