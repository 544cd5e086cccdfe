/* Turns what probes found into sums for clustering and for the statistics of edges. */
#include "stats/probe_sums.h"

#include "stats/edges.h"
#include "stats/wide_sum.h"

/* A chain may move between workers, whose batches end at times that depend on the memory, so its
 * sums must not depend on their order. */
struct hw_chain_sums {
    uint64_t samples;
    double edge_scale; /* what a weight of 1 stands for in `edges`: the first sample's */
    bool overflow;
    hw_uint128 edges[]; /* laid out as the bins are; a clustering_sums for each group follows */
};

/* Of the coefficient and of its square, each times the share. */
typedef struct clustering_sums {
    hw_wide_sum values, squares;
} clustering_sums;

/* Returns how many bins of edges precede the measure with that index. */
static size_t edge_bins_before(const hw_statistics *statistics, size_t index) {
    size_t bins = 0;
    for (size_t i = 0; i < index; i++)
        bins += hw_is_of_edges(&statistics->measures[i]) ? statistics->measures[i].bins : 0;
    return bins;
}

const hw_measure *hw_probed_clustering(const hw_statistics *statistics) {
    return hw_clustering_is_sampled(statistics->dataset)
               ? hw_statistics_measure_of(statistics, &hw_clustering_statistic)
               : NULL;
}

size_t hw_probe_words(const hw_statistics *statistics) {
    size_t bytes = edge_bins_before(statistics, statistics->measure_count) * sizeof(hw_uint128);
    if (hw_probed_clustering(statistics))
        bytes += (statistics->groups + 1) * sizeof(clustering_sums);
    return bytes ? (sizeof(hw_chain_sums) + bytes) / sizeof(uint64_t) : 0;
}

static clustering_sums *clustering_of(size_t edge_bins, const hw_chain_sums *sums, size_t group) {
    return (clustering_sums *)(sums->edges + edge_bins) + group;
}

uint64_t hw_probe_sums_count(hw_chain_sums *sums, double scale) {
    if (sums->edge_scale == 0)
        sums->edge_scale = scale;
    return sums->samples++;
}

static void add_clustering(size_t edge_bins, const hw_waiting_sample *sample) {
    double value = sample->closed / (hw_probe_count(sample) * (sample->held - 1.0));
    for (size_t i = 0; sample->closed > 0 && i <= (sample->group > 0); i++) {
        clustering_sums *sums = clustering_of(edge_bins, sample->sums, i * sample->group);
        hw_wide_sum_add(&sums->values, fabs(sample->share * value));
        hw_wide_sum_add(&sums->squares, fabs(sample->share * value * value));
    }
}

static void add_edges(const hw_measure *measure, size_t first_bin, const hw_waiting_sample *sample,
                      const hw_probed_edges *edges) {
    bool of_degrees = measure->kind->reads == HW_READS_DEGREE, counts = false;
    double degree = (double)sample->degree;
    double weight =
        sample->share * degree / sample->sums->edge_scale * HW_EDGE_UNITS / hw_probe_count(sample);
    double others = sample->held > 1 ? (degree - 1) / (sample->held - 1) : 0;
    hw_measured_edge edge = {
        .ends = {of_degrees ? degree : hw_measure_read(measure, edges->own_cell)},
        .sums = sample->sums->edges + first_bin,
        .overflow = &sample->sums->overflow};
    for (unsigned probe = 0; probe < hw_probe_count(sample); probe++) {
        double theirs = (double)edges->degrees[probe];
        edge.ends[1] = of_degrees ? theirs : hw_measure_read(measure, edges->cells[probe]);
        edge.common = edges->closed[probe] * others;
        edge.weight = weight * theirs / (degree + theirs);
        counts |= hw_measure_edge(measure, &edge);
    }
    edge.sums[HW_BIN_SAMPLES] += counts;
}

void hw_probe_sums_add(const hw_statistics *statistics, size_t index,
                       const hw_waiting_sample *samples, const hw_probed_edges *edges,
                       size_t count) {
    const hw_measure *measure = &statistics->measures[index];
    bool clustering = measure == hw_probed_clustering(statistics);
    size_t before = edge_bins_before(statistics, clustering ? statistics->measure_count : index);
    for (size_t i = 0; i < count; i++) {
        if (clustering)
            add_clustering(before, &samples[i]);
        else if (hw_is_of_edges(measure))
            add_edges(measure, before, &samples[i], &edges[i]);
    }
}

void hw_probe_sums_write(const hw_statistics *statistics, const hw_chain_sums *chain,
                         double *bins) {
    const hw_measure *coefficients = hw_probed_clustering(statistics);
    size_t edge_bins = edge_bins_before(statistics, statistics->measure_count);
    for (size_t i = 0; i < statistics->measure_count; i++) {
        const hw_measure *measure = &statistics->measures[i];
        if (hw_is_of_edges(measure))
            hw_edge_sums_write(measure, chain->edges + edge_bins_before(statistics, i),
                               chain->overflow ? INFINITY : chain->edge_scale,
                               bins + measure->first_bin);
    }
    for (size_t group = 0; coefficients && group <= statistics->groups; group++) {
        const clustering_sums *clustering = clustering_of(edge_bins, chain, group);
        double *own = bins + group * statistics->bins + coefficients->first_bin;
        /* The weights were rounded as they were added, which must not take a mean past 1. */
        own[HW_BIN_SUM] = fmin(hw_wide_sum_value(&clustering->values), own[HW_BIN_WEIGHT]);
        own[HW_BIN_SQUARES] = hw_wide_sum_value(&clustering->squares);
    }
}
