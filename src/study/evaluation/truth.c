/* Names an evaluation's keys, and finds their true values by exact scans. */
#include "study/evaluation/evaluation.h"

#include "base/memory.h"
#include "stats/estimator.h"
#include "stats/pairs.h"

#include <float.h>

/* A power of two, so that scaling by it rounds nothing. */
static double unit_for(double bound) {
    return ldexp(2 / HW_FIXED_POINT, ilogb(bound));
}

/* Names the keys of one statistic in one group. */
static hw_status name_keys(hw_evaluation *evaluation, const hw_statistics *statistics,
                           const hw_statistic *statistic, size_t group,
                           const hw_distance_counts *distances, hw_reader *reader,
                           hw_evaluation_key *keys) {
    uint64_t name = 0, after_name = 0;
    hw_key_room room;
    HW_TRY(hw_evaluation_add_text(evaluation, statistic->name, &name));
    for (size_t index = 0; index < statistic->keys; index++) {
        hw_key key;
        HW_TRY(
            hw_key_read(statistics, statistic, reader, index == 0 ? group : 0, index, &key, &room));
        if (key.group)
            HW_TRY(hw_evaluation_add_text(evaluation, key.group, &after_name));
        keys[index] =
            (hw_evaluation_key){.statistic = name, .text = HW_NO_TEXT, .truths = {NAN, NAN}};
        if (statistic->form == HW_FORM_DISTANCES) {
            key = hw_pair_key(statistic, distances, index);
            keys[index].truths[1] = hw_pair_estimate(statistic, distances, key).value;
            keys[index].unit = unit_for(
                distances->count ? (double)distances->at[distances->count - 1].distance : 1);
        }
        keys[index].degree = key.level > 0 ? hw_quantile_percents[index] : key.degree;
        keys[index].text = key.level > 0 ? HW_LEVEL_TEXT : HW_NO_TEXT;
        if (key.text)
            HW_TRY(hw_evaluation_add_text(evaluation, key.text, &keys[index].text));
    }
    return HW_OK;
}

/* An estimate is a weighted mean of values in the population, so none is larger than this. That of
 * a total has no bound, and is cut where its error no longer matters. `bins` are those of all
 * groups together. */
static double bound(const hw_statistic *statistic, const double *bins, double truth) {
    const hw_measure *measure = statistic->measure;
    if (statistic->kind->total || isinf(statistic->kind->most))
        return 4096 * (truth + 1);
    if (statistic->form == HW_FORM_MEAN && statistic->kind->subject == HW_OF_NODES)
        return sqrt(bins[measure->first_bin + HW_BIN_SQUARES] + DBL_MIN);
    if (statistic->form == HW_FORM_MEAN_DEGREE || statistic->form == HW_FORM_QUANTILES)
        return fmax(-hw_bin_value(measure, 0), hw_bin_value(measure, measure->bins - 1)) + 1;
    return 1;
}

static hw_status store_truths(hw_evaluation *evaluation, const hw_statistics *statistics,
                              hw_estimator *estimator, const double *bins, bool linked) {
    hw_evaluation_key *next = evaluation->keys;
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        if (statistic->form == HW_FORM_DISTANCES) {
            next += statistic->keys;
            continue;
        }
        for (size_t group = hw_first_group(statistics); group <= statistics->groups; group++) {
            const double *own = bins + group * statistics->bins;
            HW_TRY(hw_estimator_run(estimator, statistic, own, 0));
            for (size_t key = 0; key < statistic->keys; key++, next++) {
                next->truths[linked] = hw_exact_value(estimator, statistic, own, key);
                next->unit =
                    fmax(next->unit, unit_for(bound(statistic, bins, next->truths[linked])));
            }
        }
    }
    return HW_OK;
}

static hw_status count_population(hw_evaluation *evaluation, const hw_statistics *statistics,
                                  bool linked) {
    bool wanted = false;
    for (uint64_t i = 0;
         i + (statistics->of_subject[HW_OF_PAIRS] > 0) < evaluation->header.spec.settings; i++)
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

static hw_status list_keys(hw_evaluation *evaluation, hw_statistics *statistics,
                           const hw_distance_counts *distances) {
    hw_evaluation_spec *spec = &evaluation->header.spec;
    for (hw_statistic *statistic = statistics->list;
         statistic < statistics->list + statistics->count; statistic++) {
        if (statistic->form == HW_FORM_DISTANCES)
            statistic->keys = hw_pair_rows(statistic, distances);
        spec->keys += hw_grouped_keys(statistics, statistic);
    }
    HW_TRY(hw_evaluation_alloc_sums(evaluation));
    hw_evaluation_key *next = evaluation->keys =
        hw_alloc(evaluation->context, spec->keys, sizeof *next);
    hw_reader *reader = NULL;
    hw_status status =
        next ? hw_reader_new(statistics->dataset, HW_READER_MIN_MEMORY, &reader) : HW_ERROR_MEMORY;
    for (const hw_statistic *statistic = statistics->list;
         statistic < statistics->list + statistics->count; statistic++) {
        for (size_t group = hw_first_group(statistics);
             status == HW_OK && group <= statistics->groups; group++, next += statistic->keys)
            status = name_keys(evaluation, statistics, statistic, group, distances, reader, next);
    }
    hw_reader_free(reader);
    return status;
}

hw_status hw_truth_find(hw_evaluation *evaluation, hw_statistics *statistics, hw_result *warnings) {
    hw_distance_counts distances = {0};
    hw_status status = statistics->of_subject[HW_OF_PAIRS]
                           ? hw_distances_exact(statistics->dataset, &distances)
                           : HW_OK;
    if (status == HW_OK)
        status = list_keys(evaluation, statistics, &distances);
    hw_pairs_describe(warnings, &distances);
    hw_distance_counts_release(evaluation->context, &distances);
    HW_TRY(status);
    HW_TRY(count_population(evaluation, statistics, false));
    HW_TRY(count_population(evaluation, statistics, true));
    const hw_evaluation_key *key = evaluation->keys;
    for (size_t i = 0; i < statistics->count;
         key += hw_grouped_keys(statistics, &statistics->list[i++])) {
        if (statistics->list[i].kind->undefined && isnan(key->truths[0]) && isnan(key->truths[1]))
            hw_warn_of_undefined(warnings, &statistics->list[i]);
    }
    return HW_OK;
}
