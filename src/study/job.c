/* The steps that every job takes, from checking its options to removing its workspace. Its output,
 * a part or a report, is written in a staging directory and then renamed. */
#include "study/job.h"

#include "base/memory.h"
#include "output/result.h"
#include "output/staging.h"
#include "report/metadata.h"
#include "study/batches.h"
#include "study/experiments/experiment.h"
#include "study/setup.h"
#include "study/trials/report.h"
#include "study/workspace.h"

#include <inttypes.h>

/* Fails if `output` is in the way, so that a job is refused before its runs rather than after. */
static hw_status publish_check(hw_context *context, const char *output) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(context, output, hw_is_report, &staging));
    (void)hw_staging_close(staging, HW_ERROR_CANCELLED);
    return hw_check(context);
}

hw_status hw_report_check(hw_context *context, const hw_report_options *report) {
    hw_begin(context);
    hw_report_options options;
    HW_TRY(hw_options_copy(context, &options, sizeof options, report));
    return publish_check(context, options.output);
}

/* Writes a part for hw_merge: its batches, copied from `workspace`, and the study's metadata.
 * `*result` starts as NULL, and is the caller's to free even on failure. */
static hw_status publish_part(const hw_study *study, hw_part part, const char *workspace,
                              const char *output, hw_result **result) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(study->context, output, hw_is_report, &staging));
    hw_status status = hw_batches_copy(study, part, workspace, hw_staging_path(staging));
    if (status == HW_OK) {
        *result = hw_result_new(study->context, NULL);
        hw_result_set_count(*result, "part", part.number);
        hw_result_set_count(*result, "parts", part.count);
        hw_result_set_text(*result, "output", output);
        status = hw_study_save(study, hw_staging_path(staging), part.number, part.count);
    }
    return hw_staging_close(staging, status == HW_OK ? hw_check(study->context) : status);
}

static hw_status write_report(hw_report *report, hw_part_directories parts) {
    const hw_study *study = report->study;
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        hw_result *table = NULL;
        if (hw_batches_left_out(study, parts, trial)) {
            report->lacks_crawls = true;
            continue;
        }
        HW_TRY(hw_batches_total(study, parts, trial, &table));
        hw_status status = hw_curves_read(
            study->trials[trial].crawls ? &report->crawls : &report->curves, study, trial, table);
        if (study->experiment)
            hw_result_free(table);
        else
            report->result = table; /* an evaluation has only this trial */
        HW_TRY(status);
    }
    HW_TRY(study->experiment ? hw_write_experiment_report(report)
                             : hw_write_evaluation_report(report));
    if (report->html.gnuplot_error[0])
        hw_result_warn(report->result, "%s", report->html.gnuplot_error);
    HW_TRY(hw_study_save(study, report->html.directory, 0, 0));
    return hw_check(study->context);
}

hw_status hw_publish_report(const hw_study *study, hw_part_directories parts, const char *output,
                            hw_result **result) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(study->context, output, hw_is_report, &staging));
    hw_report report = {.study = study,
                        .html = {.context = study->context,
                                 .directory = hw_staging_path(staging),
                                 .dataset = study->dataset,
                                 .generated = study->generated}};
    hw_status status = write_report(&report, parts);
    hw_curves_free(study->context, &report.curves);
    hw_curves_free(study->context, &report.crawls);
    *result = report.result;
    return hw_staging_close(staging, status);
}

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
        HW_TRY(publish_check(context, output));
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
        return publish_part(&job->study, job->part, workspace, output, &job->result);
    hw_part_directories parts = {.paths = &workspace, .count = job->part.count, .shared = true};
    if (!output)
        return hw_batches_total(&job->study, parts, 0, &job->result);
    return hw_publish_report(&job->study, parts, output, &job->result);
}
