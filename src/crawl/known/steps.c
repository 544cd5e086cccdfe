/* The statistics of edges in a crawl. A plain walk's steps are uniform edges, so each is added with
 * the same weight to the sums of stats/edges.h. That is done afresh for each estimate, since only
 * all the answers show whether the values are numbers, and how far they range. */
#include "crawl/known/bins.h"

#include "base/memory.h"
#include "stats/edges.h"

/* Stands for the labels, of which a formula asks only whether there are any. */
static const hw_section some_labels;

/* Lays the measure out as the kind's `prepare` would for a dataset, and counts the nodes. */
static hw_measure measure_of(const hw_crawl_sums *sums, size_t statistic, uint64_t *nodes) {
    const hw_crawl_bins *bins = &sums->bins[statistic];
    const hw_statistic *own = bins->statistic;
    bool labels = own->kind->reads == HW_READS_LABEL || bins->not_numbers > 0 ||
                  (own->measure && own->measure->labels);
    double least = INFINITY, most = -INFINITY;
    *nodes = 0;
    for (size_t i = 0; i < bins->distribution.bins.count; i++) {
        const hw_crawl_bin *bin = hw_crawl_bin_at(&bins->distribution, i);
        least = fmin(least, bin->value);
        most = fmax(most, bin->value);
        *nodes += bin->nodes;
    }
    return (hw_measure){.kind = own->kind,
                        .numbers = !labels,
                        .labels = labels ? &some_labels : NULL,
                        .bins =
                            labels ? HW_EDGE_BINS + bins->distribution.bins.count : HW_NUMBER_BINS,
                        .centre = least,
                        .scale = most > least ? HW_NUMBER_RANGE / (most - least) : 0};
}

/* `by_group` has the measure's sums for each group, and then for the whole. */
static void add_steps(const hw_crawl_sums *sums, size_t statistic, const hw_measure *measure,
                      hw_uint128 *by_group) {
    bool overflow = false; /* it cannot, at a weight of 1 */
    for (size_t i = 0; i < sums->steps.count; i++) {
        const hw_crawl_step *step = hw_block_array_at(&sums->steps, i, sizeof *step);
        hw_measured_edge edge = {.weight = HW_EDGE_UNITS,
                                 .sums = by_group + step->group * measure->bins,
                                 .overflow = &overflow};
        for (size_t end = 0; end < 2; end++) {
            const hw_crawl_bin *bin = hw_node_values_of(sums, step->ends[end])->of[statistic].bin;
            edge.ends[end] = !bin ? NAN : measure->labels ? bin->index : bin->value;
        }
        hw_measure_edge(measure, &edge);
    }
    for (size_t i = 0; i < HW_GROUPS * measure->bins; i++)
        by_group[HW_WHOLE * measure->bins + i % measure->bins] += by_group[i];
}

hw_status hw_formula_of_steps(const hw_crawl_sums *sums, size_t statistic, double values[HW_SETS],
                              uint64_t *nodes) {
    hw_measure measure = measure_of(sums, statistic, nodes);
    hw_statistic measured = {.kind = measure.kind, .measure = &measure};
    hw_uint128 *by_set = hw_alloc(sums->context, HW_SETS * measure.bins, sizeof *by_set);
    double *bins = hw_alloc(sums->context, measure.bins, sizeof *bins);
    if (by_set && bins) {
        add_steps(sums, statistic, &measure, by_set);
        for (size_t i = 0; i < HW_GROUPS * measure.bins; i++)
            by_set[i] = by_set[HW_WHOLE * measure.bins + i % measure.bins] - by_set[i];
        for (size_t set = 0; set < HW_SETS; set++) {
            hw_edge_sums_write(&measure, by_set + set * measure.bins, 1, bins);
            values[set] = measure.kind->formula(&measured, bins);
        }
    }
    hw_free(sums->context, by_set);
    hw_free(sums->context, bins);
    return by_set && bins ? HW_OK : HW_ERROR_MEMORY;
}
