/* hw_exact: the exact values of statistics, as a table. */
#include "base/memory.h"
#include "stats/estimator.h"
#include "stats/request.h"
#include "stats/stat_result.h"
#include "store/scan.h"

#include <inttypes.h>

struct job {
    hw_statistics statistics;
    double *bins;
    uint64_t nodes;
    hw_estimator estimator;
    hw_reader *reader;
    char room[HW_MAX_ID + 1];
    hw_result *result;
};

static hw_status add_statistic(struct job *job, const hw_statistic *statistic) {
    HW_TRY(hw_estimator_run(&job->estimator, statistic, job->bins, 0));
    for (size_t key = 0; key < statistic->keys; key++) {
        if (!hw_key_occurs(statistic, job->bins, key))
            continue;
        hw_key name;
        HW_TRY(hw_key_read(statistic, job->reader, key, &name, job->room));
        hw_stat_result_add_key(job->result, &job->statistics, statistic, name);
        hw_result_add_real(job->result, statistic->kind->total
                                            ? hw_exact_total(statistic, job->bins)
                                            : job->estimator.estimates[key]);
    }
    uint64_t valued = (uint64_t)hw_total_weight(statistic, job->bins);
    if (valued < job->nodes)
        hw_result_warn(job->result,
                       "%" PRIu64 " of the %" PRIu64
                       " nodes have no value for %s, and are left out",
                       job->nodes - valued, job->nodes, statistic->name);
    return HW_OK;
}

static hw_status run(struct job *job, hw_dataset *dataset, const hw_exact_options *options) {
    static const char *const columns[] = {"stat", "key", "value", NULL};
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    bool linked_only = options->population == HW_POPULATION_LINKED;
    HW_TRY(hw_check_population(dataset->context, options->population));
    job->nodes = linked_only ? target->linked : target->nodes;
    hw_estimate_options request = {
        .statistic = options->statistic, .function = options->function, .user = options->user};
    HW_TRY(hw_statistics_open(&job->statistics, dataset->context, dataset, &request));
    HW_TRY(hw_memory_require(dataset->context,
                             hw_estimator_memory(job->statistics.max_keys, 1) +
                                 job->statistics.bins * sizeof *job->bins + 2 * HW_SCAN_MEMORY +
                                 hw_stat_result_memory(&job->statistics, HW_COUNT(columns) - 1),
                             "counting each value of the statistic"));
    HW_TRY(hw_estimator_open(&job->estimator, dataset->context, job->statistics.max_keys, 1));
    HW_TRY(hw_exact_scan(&job->statistics, linked_only, &job->bins));
    HW_TRY(hw_reader_new(dataset, HW_READER_MIN_MEMORY, &job->reader));
    job->result = hw_stat_result_new(&job->statistics, columns);
    hw_result_set_count(job->result, "nodes", job->nodes);
    for (size_t i = 0; i < job->statistics.count; i++)
        HW_TRY(add_statistic(job, &job->statistics.list[i]));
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
    hw_reader_free(job.reader);
    hw_estimator_close(&job.estimator);
    hw_free(context, job.bins);
    hw_statistics_close(&job.statistics);
    return hw_result_finish(context, job.result, status, result);
}
