/* Reads each measure from a sample's properties, and adds it to that measure's bins. */
#include "stats/accumulator.h"

#include "stats/estimator.h"

static hw_status find_slot(const hw_dataset *dataset, hw_workload *workload,
                           const hw_section *section, unsigned *slot) {
    const hw_view *view = &workload->views[HW_AT_TARGET];
    for (*slot = 0; *slot < view->count; ++*slot) {
        if (view->slots[*slot] == section)
            return HW_OK;
    }
    if (view->count == HW_MAX_PROPERTIES)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "these statistics read too many columns at once; ask for fewer attributes");
    hw_add_property(workload, HW_AT_TARGET, view->nodes, section);
    return HW_OK;
}

hw_status hw_accumulator_add_properties(hw_accumulator *accumulator, bool linked_only,
                                        hw_workload *workload) {
    const hw_statistics *statistics = accumulator->statistics;
    const hw_dataset *dataset = statistics->dataset;
    const hw_section *links = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET_LINKS);
    if (linked_only)
        HW_TRY(find_slot(dataset, workload, links, &accumulator->link_slot));
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (statistics->measures[i].section)
            HW_TRY(find_slot(dataset, workload, statistics->measures[i].section,
                             &accumulator->slots[i]));
    }
    return HW_OK;
}

static hw_status add(const hw_accumulator *accumulator, const hw_measure *measure, double *sums,
                     uint64_t node, uint64_t property, double share) {
    double *bins = sums + measure->first_bin;
    size_t bin = HW_BIN_WEIGHT;
    if (!measure->section || measure->section->layout == HW_ROWS)
        property = hw_row_length(property);
    if (measure->mean) {
        double value = NAN;
        hw_measured_node measured = {accumulator->statistics, accumulator->thread, node, 0};
        HW_TRY(measure->mean == &hw_clustering_statistic
                   ? hw_clustering_of(accumulator->clustering, node, &value)
                   : hw_measure_value(measure, measured, property, &value));
        if (isnan(value))
            return HW_OK;
        hw_mean_add(bins, value, share);
    } else {
        bin = hw_measure_bin(measure, property);
        if (bin == SIZE_MAX)
            return HW_OK;
        bins[bin] += share;
    }
    if (accumulator->counts)
        bins[accumulator->counts + bin]++;
    return HW_OK;
}

/* Adds the sample's weight. Its coefficient follows in hw_accumulator_finish. */
static hw_status defer_clustering(const hw_accumulator *accumulator, const hw_measure *measure,
                                  double *sums, uint64_t node, uint64_t degree, double share) {
    const hw_sampler_context *sampler = accumulator->sampler;
    sums[measure->first_bin + HW_BIN_WEIGHT] += share;
    if (accumulator->counts)
        sums[accumulator->counts + measure->first_bin + HW_BIN_WEIGHT]++;
    uint64_t chain = sampler->first_chain + (size_t)(sums - sampler->sums) / sampler->stride;
    return hw_sampled_clustering_add(
        accumulator->sampled_clustering, accumulator->thread,
        (hw_clustering_sample){chain, (void *)(sums + accumulator->clustering_sums), node, degree,
                               share});
}

hw_status hw_accumulator_finish(const hw_accumulator *accumulator, uint64_t chains) {
    if (!accumulator->sampled_clustering)
        return HW_OK;
    HW_TRY(hw_sampled_clustering_finish(accumulator->sampled_clustering));
    size_t bin = hw_statistics_clustering(accumulator->statistics)->first_bin;
    for (uint64_t chain = 0; chain < chains; chain++) {
        double *sums = accumulator->sampler->sums + chain * accumulator->sampler->stride;
        const hw_clustering_sums *deferred = (void *)(sums + accumulator->clustering_sums);
        /* The weights were rounded as they were added, which must not take a mean past 1. */
        sums[bin + HW_BIN_SUM] =
            fmin(hw_wide_sum_value(&deferred->values), sums[bin + HW_BIN_WEIGHT]);
        sums[bin + HW_BIN_SQUARES] = hw_wide_sum_value(&deferred->squares);
    }
    return HW_OK;
}

bool hw_accumulate(void *opaque, double *sums, uint64_t node, double weight,
                   const uint64_t *properties) {
    const hw_accumulator *accumulator = opaque;
    const hw_statistics *statistics = accumulator->statistics;
    if (accumulator->link_slot && hw_row_length(properties[accumulator->link_slot]) == 0)
        return true;
    double share = 1 / weight;
    for (size_t i = 0; i < statistics->measure_count; i++) {
        const hw_measure *measure = &statistics->measures[i];
        hw_status status =
            measure->mean == &hw_clustering_statistic && accumulator->sampled_clustering
                ? defer_clustering(accumulator, measure, sums, node,
                                   hw_row_length(properties[HW_EDGES]), share)
                : add(accumulator, measure, sums, node, properties[accumulator->slots[i]], share);
        if (status != HW_OK)
            return false;
    }
    return !accumulator->sample_log ||
           hw_sample_log_add(accumulator->sample_log, (void *)(sums + accumulator->tail), node,
                             weight) == HW_OK;
}
