/* The steps that every job takes, from checking its options to removing its workspace. */
#include "study/job.h"

#include "base/memory.h"
#include "output/result.h"
#include "study/publish.h"
#include "study/workspace.h"

#include <inttypes.h>

hw_status hw_job_start(hw_job *job, hw_context *context, const hw_report_options *options,
                       hw_result **result) {
    hw_begin(context);
    if (result)
        *result = NULL;
    *job = (hw_job){.context = context, .study = {.context = context}, .lock = -1};
    HW_TRY(hw_options_copy(context, &job->options, sizeof job->options, options));
    uint64_t part = job->options.part;
    uint64_t parts = job->options.parts;
    if ((part || parts) && (part == 0 || part > parts || parts > UINT32_MAX))
        return hw_fail(context, HW_ERROR_USAGE,
                       "there is no part %" PRIu64 " of %" PRIu64 "; parts count from 1", part,
                       parts);
    job->part = parts ? (hw_part){part, parts} : (hw_part){1, 1};
    return HW_OK;
}

hw_status hw_job_finish(hw_job *job, hw_status status, hw_result **result) {
    if (status == HW_OK && job->resumed > 0)
        hw_result_set_count(job->result, "resumed_batches", job->resumed);
    hw_workspace_close(job->workspace, job->lock, status == HW_OK, job->result);
    hw_free(job->context, job->workspace);
    hw_study_free(&job->study);
    return hw_result_finish(job->context, job->result, status, result);
}

bool hw_job_is_leader(const hw_job *job) {
    return !job->options.meet || job->part.number == 1;
}

hw_status hw_job_barrier(const hw_job *job) {
    return hw_team_barrier(job->context, job->options.meet, job->options.user);
}

hw_status hw_job_require_output(const hw_job *job) {
    if (job->options.output && job->options.output[0])
        return HW_OK;
    return hw_fail(job->context, HW_ERROR_USAGE, "name a directory for the output (-o DIR)");
}

hw_status hw_job_open_workspace(hw_job *job) {
    hw_context *context = job->context;
    const char *output = job->options.output;
    job->workspace = hw_workspace_path(context, output, job->study.settings_hash);
    if (!job->workspace || !hw_job_is_leader(job))
        return hw_check(context);
    if (output)
        HW_TRY(hw_publish_check(context, output));
    return hw_workspace_open(context, job->workspace, &job->lock);
}

hw_status hw_job_run(hw_job *job, hw_dataset *dataset) {
    const char *workspace = job->workspace;
    const char *output = job->options.output;
    HW_TRY(hw_batches_run(&job->study, dataset, job->part, workspace, &job->resumed));
    HW_TRY(hw_job_barrier(job));
    if (!hw_job_is_leader(job))
        return HW_OK;
    if (job->options.parts > 0 && !job->options.meet)
        return hw_publish_part(&job->study, job->part, workspace, output, &job->result);
    hw_part_directories parts = {.paths = &workspace, .count = job->part.count, .shared = true};
    if (!output)
        return hw_batches_total(&job->study, parts, 0, &job->result);
    return hw_publish_report(&job->study, parts, output, &job->result);
}
