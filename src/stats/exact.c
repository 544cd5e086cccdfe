/* hw_exact: the exact values of statistics, as a table. */
#include "base/memory.h"
#include "stats/estimator.h"
#include "stats/pairs.h"
#include "stats/request.h"
#include "store/scan.h"

#include <inttypes.h>

struct job {
    hw_statistics statistics;
    double *bins;
    uint64_t nodes;
    hw_estimator estimator;
    hw_reader *reader;
    hw_key_room room;
    hw_distance_counts distances;
    hw_result *result;
};

static void add_row(struct job *job, const hw_statistic *statistic, hw_key key, double value) {
    hw_stat_result_add_key(job->result, &job->statistics, statistic, key);
    hw_result_add_real(job->result, value);
    if (isnan(value) && statistic->kind->undefined)
        hw_warn_of_undefined(job->result, statistic);
}

/* Warns of the nodes or edges that are left out. `grouped` of them are in some group, and `empty`
 * groups have none. */
static void warn_of_missing(const struct job *job, const hw_statistic *statistic, uint64_t grouped,
                            uint64_t empty) {
    const hw_statistics *statistics = &job->statistics;
    uint64_t valued = (uint64_t)round(hw_total_weight(statistic, job->bins));
    uint64_t edges = statistics->dataset->shape.layers[HW_LAYER_TARGET].edges;
    if (statistic->kind->subject == HW_OF_NODES && valued < job->nodes)
        hw_result_warn(job->result,
                       "%" PRIu64 " of the %" PRIu64
                       " nodes have no value for %s, and are left out",
                       job->nodes - valued, job->nodes, statistic->name);
    if (statistic->form == HW_FORM_FORMULA && valued < edges)
        hw_result_warn(job->result,
                       "%" PRIu64 " of the %" PRIu64
                       " edges lack a value at an end, and are left out of %s",
                       edges - valued, edges, statistic->name);
    if (statistics->by && grouped < valued)
        hw_result_warn(job->result,
                       "%" PRIu64 " nodes have no value for %s, and are in no group of %s",
                       valued - grouped, statistics->by, statistic->name);
    if (empty > 0 && !statistic->kind->total)
        hw_result_warn(job->result,
                       "%s is not defined in %" PRIu64
                       " of the %zu groups, as none of their nodes has a value",
                       statistic->name, empty, statistics->groups);
}

static hw_status add_statistic(struct job *job, const hw_statistic *statistic) {
    const hw_statistics *statistics = &job->statistics;
    uint64_t grouped = 0, empty = 0;
    for (size_t group = hw_first_group(statistics); group <= statistics->groups; group++) {
        const double *bins = job->bins + group * statistics->bins;
        HW_TRY(hw_estimator_run(&job->estimator, statistic, bins, 0));
        for (size_t index = 0; index < statistic->keys; index++) {
            hw_key key;
            if (!hw_key_occurs(statistic, bins, index))
                continue;
            HW_TRY(hw_key_read(statistics, statistic, job->reader, group, index, &key, &job->room));
            add_row(job, statistic, key, hw_exact_value(&job->estimator, statistic, bins, index));
        }
        grouped += (uint64_t)hw_total_weight(statistic, bins);
        empty += group > 0 && hw_total_weight(statistic, bins) == 0;
    }
    warn_of_missing(job, statistic, grouped, empty);
    return hw_check(statistics->context);
}

static void add_distances(struct job *job, const hw_statistic *statistic) {
    for (size_t row = 0; row < hw_pair_rows(statistic, &job->distances); row++) {
        hw_key key = hw_pair_key(statistic, &job->distances, row);
        add_row(job, statistic, key, hw_pair_estimate(statistic, &job->distances, key).value);
    }
}

static hw_status run(struct job *job, hw_dataset *dataset, const hw_exact_options *options) {
    HW_STAT_COLUMNS(columns, "value");
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    bool linked_only = options->population == HW_POPULATION_LINKED;
    HW_TRY(hw_check_population(dataset->context, options->population));
    job->nodes = linked_only ? target->linked : target->nodes;
    hw_estimate_options request = {.statistic = options->statistic,
                                   .function = options->function,
                                   .user = options->user,
                                   .by = options->by,
                                   .population = options->population};
    HW_TRY(hw_statistics_open(&job->statistics, dataset->context, dataset, &request));
    HW_TRY(hw_memory_require(dataset->context,
                             hw_estimator_memory(job->statistics.max_keys, 1) +
                                 hw_all_bins(&job->statistics) * sizeof *job->bins +
                                 3 * HW_SCAN_MEMORY + hw_stat_result_memory(&job->statistics, 4),
                             "counting each value of the statistic"));
    HW_TRY(hw_estimator_open(&job->estimator, dataset->context, job->statistics.max_keys, 1));
    bool distances = job->statistics.of_subject[HW_OF_PAIRS] > 0;
    if (distances)
        HW_TRY(hw_distances_exact(dataset, &job->distances));
    HW_TRY(hw_exact_scan(&job->statistics, linked_only, &job->bins));
    HW_TRY(hw_reader_new(dataset, HW_READER_MIN_MEMORY, &job->reader));
    job->result = hw_stat_result_new(&job->statistics, columns);
    hw_result_set_count(job->result, "nodes", job->nodes);
    if (distances)
        hw_pairs_describe(job->result, &job->distances);
    if (options->pairs)
        hw_result_warn(job->result, "exact distances are of all pairs, so --pairs was ignored");
    for (size_t i = 0; i < job->statistics.count; i++) {
        const hw_statistic *statistic = &job->statistics.list[i];
        if (statistic->form == HW_FORM_DISTANCES)
            add_distances(job, statistic);
        else
            HW_TRY(add_statistic(job, statistic));
    }
    return HW_OK;
}

hw_status hw_exact(hw_dataset *dataset, const hw_exact_options *options, hw_result **result) {
    hw_context *context = dataset->context;
    hw_exact_options own;
    struct job job = {0};
    hw_begin(context);
    hw_status status = hw_options_copy(context, &own, sizeof own, options);
    if (status == HW_OK)
        status = run(&job, dataset, &own);
    hw_distance_counts_release(context, &job.distances);
    hw_reader_free(job.reader);
    hw_estimator_close(&job.estimator);
    hw_free(context, job.bins);
    hw_statistics_close(&job.statistics);
    return hw_result_finish(context, job.result, status, result);
}
