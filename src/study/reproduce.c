/* hw_reproduce: one of the paper's experiments, run as a job. Without a dataset it runs on a
 * stand-in: a generated graph of the same shape, kept in the workspace until the job ends. */
#include "base/memory.h"
#include "report/metadata.h"
#include "study/experiments/experiment.h"
#include "study/job.h"
#include "study/setup.h"
#include "study/workspace.h"

#include <inttypes.h>
#include <unistd.h>

static hw_status convert_dumps(hw_context *context, const hw_experiment *experiment,
                               const char *dumps, const char *path) {
    hw_build_options options = {
        .size = sizeof options, .directed = experiment->directed, .region = experiment->region};
    hw_builder *builder = NULL;
    hw_status status = hw_builder_new(context, path, &options, &builder);
    for (const hw_stand_in_file *entry = experiment->files; entry->name && status == HW_OK;
         entry++) {
        char *file = hw_format(context, "%s/%s", dumps, entry->name);
        hw_source dump = {.size = sizeof dump, .path = file, .role = entry->role};
        status = file ? hw_builder_read(builder, &dump) : hw_failure(context);
        hw_free(context, file);
    }
    if (status == HW_OK)
        status = hw_builder_commit(builder, NULL);
    hw_builder_free(builder);
    return status;
}

static hw_status make_stand_in(hw_context *context, const hw_experiment *experiment, double scale,
                               const char *workspace, const char *path) {
    char *dumps = hw_format(context, "%s/dumps", workspace);
    if (!dumps)
        return hw_failure(context);
    hw_workspace_remove(dumps);
    hw_generate_options options = {
        .size = sizeof options, .model = experiment->model, .output = dumps, .scale = scale};
    hw_status status = hw_generate(context, &options, NULL);
    if (status == HW_OK)
        status = convert_dumps(context, experiment, dumps, path);
    hw_workspace_remove(dumps);
    hw_free(context, dumps);
    return status;
}

/* Opens the stand-in, first making it in the workspace unless an earlier job left it there. */
static hw_status open_stand_in(hw_context *context, const hw_experiment *experiment, double scale,
                               const char *workspace, hw_dataset **dataset) {
    char *path = hw_format(context, "%s/%s-scale-%s-seed-%" PRIu64, workspace, experiment->model,
                           hw_real(scale, 0).text, context->seed);
    if (!path)
        return hw_failure(context);
    hw_status status = HW_OK;
    if (access(path, F_OK) != 0)
        status = make_stand_in(context, experiment, scale, workspace, path);
    if (status == HW_OK)
        status = hw_dataset_open(context, path, dataset);
    hw_free(context, path);
    return status;
}

static hw_status open_dataset(const hw_job *job, const hw_reproduce_options *options,
                              hw_dataset **dataset) {
    const hw_experiment *experiment = NULL;
    HW_TRY(hw_experiment_find(job->context, options->experiment, &experiment));
    if (options->dataset)
        return hw_dataset_open(job->context, options->dataset, dataset);
    return open_stand_in(job->context, experiment, options->scale != 0 ? options->scale : 1,
                         job->workspace, dataset);
}

/* The leader makes the stand-in and counts the components once, for the whole team. */
static hw_status prepare_experiment(hw_job *job, const hw_reproduce_options *options,
                                    hw_dataset **dataset) {
    if (!hw_job_is_leader(job)) {
        HW_TRY(hw_job_barrier(job));
        HW_TRY(hw_study_load(&job->study, job->workspace));
        return open_dataset(job, options, dataset);
    }
    HW_TRY(open_dataset(job, options, dataset));
    HW_TRY(hw_study_of_experiment(&job->study, *dataset, options));
    if (!job->options.meet)
        return HW_OK;
    hw_metadata_remove(job->workspace);
    HW_TRY(hw_study_save(&job->study, job->workspace, 0, 0));
    return hw_job_barrier(job);
}

static hw_status reproduce(hw_job *job, const hw_reproduce_options *given, hw_dataset **dataset) {
    hw_reproduce_options options = {0};
    HW_TRY(hw_options_copy(job->context, &options, sizeof options, given));
    HW_TRY(hw_job_require_output(job));
    if (options.dataset && options.scale != 0)
        return hw_fail(job->context, HW_ERROR_USAGE,
                       "a scale sizes the generated stand-in, so it cannot go with a dataset");
    HW_TRY(hw_job_open_workspace(job));
    HW_TRY(prepare_experiment(job, &options, dataset));
    return hw_job_run(job, *dataset);
}

hw_status hw_reproduce(hw_context *context, const hw_reproduce_options *options,
                       const hw_report_options *report, hw_result **result) {
    hw_job job;
    hw_dataset *dataset = NULL;
    hw_status status = hw_job_start(&job, context, report, result);
    if (status == HW_OK)
        status = reproduce(&job, options, &dataset);
    hw_dataset_free(dataset);
    return hw_job_finish(&job, status, result);
}
