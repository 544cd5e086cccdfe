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
    if (statistics->groups)
        HW_TRY(find_slot(dataset, workload, statistics->group_codes, &accumulator->group_slot));
    if (dataset->shape.directed &&
        hw_statistics_measure_of(statistics, &hw_reciprocity_statistic)) {
        HW_TRY(find_slot(dataset, workload, hw_dataset_section(dataset, HW_SECTION_IN_DEGREE),
                         &accumulator->in_slot));
        HW_TRY(find_slot(dataset, workload, hw_dataset_adjacency(dataset, HW_ADJACENCY_OUT),
                         &accumulator->out_slot));
    }
    for (size_t i = 0; i < statistics->measure_count; i++) {
        const hw_measure *measure = &statistics->measures[i];
        if (measure->section && !hw_is_of_edges(measure))
            HW_TRY(find_slot(dataset, workload, measure->section, &accumulator->slots[i]));
    }
    return HW_OK;
}

/* A sample while it is added. */
struct sample {
    uint64_t node, group;
    double share;
    const uint64_t *properties;
};

/* Sets f(u), and scales the sample's share where a node counts once for each arc. The clustering
 * that probes find is added later, so it is 0 here. */
static hw_status find_value(const hw_accumulator *accumulator, const hw_measure *measure,
                            struct sample *sample, uint64_t cell, double *value) {
    hw_measured_node node = {.statistics = accumulator->statistics,
                             .thread = accumulator->thread,
                             .number = sample->node};
    if (measure->kind == &hw_clustering_statistic)
        return accumulator->clustering
                   ? hw_clustering_of(accumulator->clustering, sample->node, value)
                   : HW_OK;
    if (measure->kind->reads == HW_READS_ARCS) {
        uint64_t out = hw_row_length(sample->properties[accumulator->out_slot]);
        node.arcs =
            (double)(out + (accumulator->in_slot ? sample->properties[accumulator->in_slot] : out));
        sample->share *= node.arcs;
    }
    return hw_measure_value(measure, node, cell, value);
}

static hw_status add(const hw_accumulator *accumulator, size_t index, double *sums,
                     struct sample sample) {
    const hw_measure *measure = &accumulator->statistics->measures[index];
    uint64_t cell = sample.properties[accumulator->slots[index]];
    if (!measure->section || measure->section->layout == HW_ROWS)
        cell = hw_row_length(cell);
    double value = 0;
    size_t bin = HW_BIN_WEIGHT;
    if (!measure->kind)
        bin = hw_measure_bin(measure, cell);
    else if (hw_is_of_edges(measure))
        return HW_OK;
    else
        HW_TRY(find_value(accumulator, measure, &sample, cell, &value));
    if (bin == SIZE_MAX || isnan(value))
        return HW_OK;
    for (size_t i = 0; i <= (sample.group > 0); i++) {
        double *bins = sums + i * sample.group * accumulator->statistics->bins + measure->first_bin;
        if (measure->kind)
            hw_mean_add(bins, value, sample.share);
        else
            bins[bin] += sample.share;
        if (accumulator->counts)
            bins[accumulator->counts + bin]++;
    }
    return HW_OK;
}

static hw_status probe(const hw_accumulator *accumulator, double *sums, struct sample sample) {
    const hw_sampler_context *sampler = accumulator->sampler;
    uint64_t chain = sampler->first_chain + (size_t)(sums - sampler->sums) / sampler->stride;
    return hw_probes_add(accumulator->probes, accumulator->thread,
                         (hw_probed_sample){chain, sums + accumulator->probe_sums, sample.node,
                                            hw_row_length(sample.properties[HW_EDGES]),
                                            sample.group, sample.share});
}

hw_status hw_accumulator_finish(const hw_accumulator *accumulator, uint64_t chains) {
    if (!accumulator->probes)
        return HW_OK;
    HW_TRY(hw_probes_finish(accumulator->probes));
    for (uint64_t chain = 0; chain < chains; chain++) {
        double *sums = accumulator->sampler->sums + chain * accumulator->sampler->stride;
        hw_probe_sums_write(accumulator->statistics, (void *)(sums + accumulator->probe_sums),
                            sums);
    }
    return HW_OK;
}

bool hw_accumulate(void *opaque, double *sums, uint64_t node, double weight,
                   const uint64_t *properties) {
    const hw_accumulator *accumulator = opaque;
    const hw_statistics *statistics = accumulator->statistics;
    if (accumulator->link_slot && hw_row_length(properties[accumulator->link_slot]) == 0)
        return true;
    struct sample sample = {node, 0, 1 / weight, properties};
    if (statistics->groups && properties[accumulator->group_slot] <= statistics->groups)
        sample.group = properties[accumulator->group_slot];
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (add(accumulator, i, sums, sample) != HW_OK)
            return false;
    }
    if (accumulator->probes && probe(accumulator, sums, sample) != HW_OK)
        return false;
    return !accumulator->sample_log ||
           hw_sample_log_add(accumulator->sample_log, (void *)(sums + accumulator->tail), node,
                             weight) == HW_OK;
}
