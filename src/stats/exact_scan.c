/* The exact scan: one pass over the nodes for each measure, a batch at a time and in node order. */

#include "base/memory.h"
#include "base/threads.h"
#include "stats/edges.h"
#include "stats/estimator.h"
#include "store/scan.h"

#include <math.h>

#define BATCH 8192

struct pass {
    const hw_statistics *statistics;
    const hw_measure *measure;
    hw_scan *links; /* NULL where every node counts */
    hw_scan *scan, *groups;

    uint64_t first;
    size_t count;
    atomic_size_t next; /* the first node of the batch that no thread has taken */
    uint64_t link_counts[BATCH];
    uint64_t cells[BATCH], group_codes[BATCH];
    double values[BATCH];
};

static bool in_population(const struct pass *pass, size_t index) {
    return !pass->links || pass->link_counts[index] > 0;
}

static hw_status find_values(void *shared, unsigned worker) {
    struct pass *pass = shared;
    const size_t at_a_time = 32;
    for (size_t first; (first = atomic_fetch_add(&pass->next, at_a_time)) < pass->count;) {
        HW_TRY(hw_check(pass->statistics->dataset->context));
        for (size_t i = first; i < hw_min(first + at_a_time, pass->count); i++) {
            hw_measured_node node = {pass->statistics, worker, pass->first + i, 0, 0};
            if (in_population(pass, i))
                HW_TRY(hw_measure_value(pass->measure, node, pass->cells[i], &pass->values[i]));
        }
    }
    return HW_OK;
}

static hw_status read_batch(struct pass *pass) {
    hw_context *context = pass->statistics->dataset->context;
    if (pass->links)
        HW_TRY(hw_scan_values(pass->links, pass->link_counts, pass->count));
    HW_TRY(hw_scan_values(pass->groups, pass->group_codes, pass->count));
    HW_TRY(hw_scan_values(pass->scan, pass->cells, pass->count));
    if (!pass->measure->kind)
        return HW_OK;
    atomic_store(&pass->next, 0);
    unsigned workers = pass->measure->kind->value ? hw_worker_count(context, 64 * HW_KIB) : 1;
    return hw_parallel(context, workers, find_values, pass);
}

static void add_keys(const struct pass *pass, double *bins) {
    for (size_t i = 0; i < pass->count; i++) {
        size_t bin = hw_measure_bin(pass->measure, pass->cells[i]);
        if (bin == SIZE_MAX || !in_population(pass, i))
            continue;
        bins[bin]++;
        if (pass->group_codes[i])
            bins[pass->group_codes[i] * pass->statistics->bins + bin]++;
    }
}

/* A batch is summed on its own first, which keeps the rounding small over billions of nodes. */
static void add_values(const struct pass *pass, double *bins) {
    double batch[HW_MEAN_BINS] = {0};
    for (size_t i = 0; i < pass->count; i++) {
        if (in_population(pass, i))
            hw_mean_add(batch, pass->values[i], 1);
        if (in_population(pass, i) && pass->group_codes[i])
            hw_mean_add(bins + pass->group_codes[i] * pass->statistics->bins, pass->values[i], 1);
    }
    for (size_t bin = 0; bin < HW_MEAN_BINS; bin++)
        bins[bin] += batch[bin];
}

static hw_status run_pass(struct pass *pass, bool linked_only, double *bins) {
    hw_dataset *dataset = pass->statistics->dataset;

    uint64_t nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes;
    if (linked_only)
        HW_TRY(hw_scan_open(dataset, hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET_LINKS),
                            &pass->links));

    HW_TRY(hw_scan_open(dataset, pass->statistics->group_codes, &pass->groups));
    HW_TRY(hw_scan_open(dataset, pass->measure->section, &pass->scan));
    for (; pass->first < nodes; pass->first += pass->count) {
        pass->count = hw_min(BATCH, nodes - pass->first);
        HW_TRY(read_batch(pass));
        if (pass->measure->kind)
            add_values(pass, bins);
        else
            add_keys(pass, bins);
        HW_TRY(hw_progress(dataset->context, "counting", pass->first, nodes, "nodes"));
    }
    return HW_OK;
}

static hw_status count_measure(const hw_statistics *statistics, const hw_measure *measure,
                               bool linked_only, double *bins) {
    hw_context *context = statistics->dataset->context;
    if (measure->kind && measure->kind->subject == HW_OF_EDGES)
        return measure->kind->exact
                   ? HW_OK
                   : hw_edge_scan(statistics->dataset, measure, bins + measure->first_bin);
    struct pass *pass = hw_alloc(context, 1, sizeof *pass);
    if (!pass)
        return HW_ERROR_MEMORY;
    pass->statistics = statistics;
    pass->measure = measure;
    hw_status status = run_pass(pass, linked_only, bins + measure->first_bin);
    hw_scan_free(pass->scan);
    hw_scan_free(pass->groups);
    hw_scan_free(pass->links);
    hw_free(context, pass);
    return status;
}

/* Calls each distinct `exact` function of the measures once. */
static hw_status count_without_scans(const hw_statistics *statistics, bool linked_only,
                                     double *bins) {
    const hw_measure *measures = statistics->measures;
    for (size_t i = 0; i < statistics->measure_count; i++) {
        bool wanted = measures[i].kind && measures[i].kind->exact;
        for (size_t j = 0; wanted && j < i; j++)
            wanted = !measures[j].kind || measures[j].kind->exact != measures[i].kind->exact;
        if (wanted)
            HW_TRY(measures[i].kind->exact(statistics, linked_only, bins));
    }
    return HW_OK;
}

hw_status hw_exact_scan(const hw_statistics *statistics, bool linked_only, double **bins) {
    hw_context *context = statistics->dataset->context;
    const hw_layer_shape *target = &statistics->dataset->shape.layers[HW_LAYER_TARGET];
    if (target->nodes == 0)
        return hw_fail(context, HW_ERROR_UNSUPPORTED, "this dataset has no target nodes");
    if (linked_only && target->linked == 0)
        return hw_fail(context, HW_ERROR_UNSUPPORTED,
                       "the population of linked nodes is empty: this dataset has no links");
    if (!(*bins = hw_alloc(context, hw_all_bins(statistics), sizeof **bins)))
        return HW_ERROR_MEMORY;
    HW_TRY(count_without_scans(statistics, linked_only, *bins));
    for (size_t i = 0; i < statistics->measure_count; i++)
        HW_TRY(count_measure(statistics, &statistics->measures[i], linked_only, *bins));
    for (size_t i = 0; i < statistics->count; i++) {
        if (statistics->list[i].kind->subject == HW_OF_NODES &&
            hw_total_weight(&statistics->list[i], *bins) == 0)
            return hw_fail(context, HW_ERROR_UNSUPPORTED, "no %snode has a value for %s",
                           linked_only ? "linked " : "", statistics->list[i].name);
    }
    return HW_OK;
}
