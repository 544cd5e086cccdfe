/* Names an evaluation's keys, and finds their true values by exact scans. */
#include "study/evaluation/evaluation.h"

#include "base/memory.h"
#include "stats/estimator.h"

#include <float.h>

static hw_status name_keys(hw_evaluation *evaluation, const hw_statistics *statistics,
                           hw_reader *reader) {
    hw_evaluation_key *next = evaluation->keys;
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        uint64_t name = 0;
        HW_TRY(hw_evaluation_add_text(evaluation, statistic->name, &name));
        for (size_t index = 0; index < statistic->keys; index++, next++) {
            hw_key key;
            char room[HW_MAX_ID + 1];
            HW_TRY(hw_key_read(statistic, reader, index, &key, room));
            *next = (hw_evaluation_key){
                .statistic = name, .text = HW_NO_TEXT, .degree = key.degree, .truths = {NAN, NAN}};
            if (key.text)
                HW_TRY(hw_evaluation_add_text(evaluation, key.text, &next->text));
        }
    }
    return HW_OK;
}

/* An estimate is a weighted mean of values in the population, so none is larger than this. That of
 * a total has no bound, and is cut where its error no longer matters. */
static double bound(const hw_statistic *statistic, const double *bins) {
    const hw_measure *measure = statistic->measure;
    if (statistic->kind->total)
        return 4096 * (hw_exact_total(statistic, bins) + 1);
    if (statistic->form == HW_FORM_MEAN)
        return sqrt(bins[measure->first_bin + HW_BIN_SQUARES] + DBL_MIN);
    if (statistic->form == HW_FORM_MEAN_DEGREE)
        return (double)measure->degrees[measure->bins - 1] + 1;
    return 1;
}

static hw_status store_truths(hw_evaluation *evaluation, const hw_statistics *statistics,
                              hw_estimator *estimator, const double *bins, bool linked) {
    hw_evaluation_key *next = evaluation->keys;
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        HW_TRY(hw_estimator_run(estimator, statistic, bins, 0));
        /* A power of two, so that scaling by it rounds nothing. */
        double unit = ldexp(2 / HW_FIXED_POINT, ilogb(bound(statistic, bins)));
        for (size_t key = 0; key < statistic->keys; key++, next++) {
            next->unit = fmax(next->unit, unit);
            if (hw_key_occurs(statistic, bins, key))
                next->truths[linked] = statistic->kind->total ? hw_exact_total(statistic, bins)
                                                              : estimator->estimates[key];
        }
    }
    return HW_OK;
}

static hw_status count_population(hw_evaluation *evaluation, const hw_statistics *statistics,
                                  bool linked) {
    bool wanted = false;
    for (uint64_t i = 0; i < evaluation->header.spec.settings; i++)
        wanted |= evaluation->settings[i].linked == linked;
    if (!wanted)
        return HW_OK;
    double *bins = NULL;
    hw_estimator estimator;
    hw_status status = hw_estimator_open(&estimator, evaluation->context, statistics->max_keys, 1);
    if (status == HW_OK)
        status = hw_exact_scan(statistics, linked, &bins);
    if (status == HW_OK)
        status = store_truths(evaluation, statistics, &estimator, bins, linked);
    hw_free(evaluation->context, bins);
    hw_estimator_close(&estimator);
    return status;
}

hw_status hw_truth_find(hw_evaluation *evaluation, const hw_statistics *statistics) {
    hw_evaluation_spec *spec = &evaluation->header.spec;
    for (size_t i = 0; i < statistics->count; i++)
        spec->keys += statistics->list[i].keys;
    HW_TRY(hw_evaluation_alloc_sums(evaluation));
    if (!(evaluation->keys = hw_alloc(evaluation->context, spec->keys, sizeof(hw_evaluation_key))))
        return HW_ERROR_MEMORY;
    hw_reader *reader = NULL;
    hw_status status = hw_reader_new(statistics->dataset, HW_READER_MIN_MEMORY, &reader);
    if (status == HW_OK)
        status = name_keys(evaluation, statistics, reader);
    hw_reader_free(reader);
    HW_TRY(status);
    HW_TRY(count_population(evaluation, statistics, false));
    return count_population(evaluation, statistics, true);
}
