/* From a study to its output: alone, as one part, as one of a team, or by merging parts. */
#include "base/memory.h"
#include "experiments/parts.h"
#include "experiments/record.h"
#include "experiments/report.h"
#include "experiments/workspace.h"
#include "output/result.h"
#include "output/staging.h"

#include <inttypes.h>

typedef struct job {
    hw_context *context;
    hw_report_options options;
    hw_share share;
    hw_study study;
    char *workspace;
    int lock;         /* on the workspace; -1 unless this process keeps it */
    uint64_t resumed; /* batches found finished */
    hw_result *result;
} job;

static hw_status start(job *work, hw_context *context, const hw_report_options *options,
                       hw_result **result) {
    hw_begin(context);
    if (result)
        *result = NULL;
    *work = (job){.context = context, .study = {.context = context}, .lock = -1};
    HW_TRY(hw_options_copy(context, &work->options, sizeof work->options, options));
    uint64_t part = work->options.part;
    uint64_t parts = work->options.parts;
    if ((part || parts) && (part == 0 || part > parts || parts > UINT32_MAX))
        return hw_fail(context, HW_ERROR_USAGE,
                       "there is no part %" PRIu64 " of %" PRIu64 "; parts count from 1", part,
                       parts);
    work->share = parts ? (hw_share){part, parts} : (hw_share){1, 1};
    return HW_OK;
}

static hw_status finish(job *work, hw_status status, hw_result **result) {
    if (status == HW_OK && work->resumed > 0)
        hw_result_set_count(work->result, "resumed_batches", work->resumed);
    hw_workspace_leave(work->workspace, work->lock, status == HW_OK);
    hw_free(work->context, work->workspace);
    hw_study_free(&work->study);
    return hw_result_finish(work->context, work->result, status, result);
}

/* Whether this process keeps the workspace and writes the output. */
static bool leads(const job *work) {
    return !work->options.meet || work->share.part == 1;
}

static hw_status meet(const job *work) {
    return hw_team_meet(work->context, work->options.meet, work->options.user);
}

static hw_status require_output(const job *work) {
    if (work->options.output && work->options.output[0])
        return HW_OK;
    return hw_fail(work->context, HW_ERROR_USAGE, "name a directory for the output (-o DIR)");
}

/* Refuses an output that is in the way now, rather than after hours of runs. */
static hw_status try_output(const job *work) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(work->context, work->options.output, hw_is_report, &staging));
    (void)hw_staging_close(staging, HW_ERROR_CANCELLED);
    return hw_check(work->context);
}

static hw_status enter_workspace(job *work) {
    hw_context *context = work->context;
    const char *output = work->options.output;
    work->workspace = hw_workspace_name(context, output, work->study.identity);
    if (!work->workspace || !leads(work))
        return hw_check(context);
    if (output)
        HW_TRY(try_output(work));
    return hw_workspace_enter(context, work->workspace, &work->lock);
}

static hw_status write_part(job *work, const char *directory) {
    HW_TRY(hw_batches_copy(&work->study, work->share, work->workspace, directory));
    work->result = hw_result_new(work->context, NULL);
    hw_result_set_count(work->result, "part", work->share.part);
    hw_result_set_count(work->result, "parts", work->share.parts);
    hw_result_set_text(work->result, "output", work->options.output);
    return hw_study_save(&work->study, directory, work->share.part, work->share.parts);
}

static hw_status write_report(job *work, hw_shelves shelves, const char *directory) {
    const hw_study *study = &work->study;
    hw_report report = {.study = study,
                        .page = {.context = work->context,
                                 .directory = directory,
                                 .dataset = study->dataset,
                                 .generated = study->generated}};
    hw_status status =
        (study->recipe ? hw_write_experiment : hw_write_comparison)(&report, shelves);
    hw_curves_free(work->context, &report.curves);
    work->result = report.result;
    HW_TRY(status);
    if (report.page.complaint[0])
        hw_result_warn(work->result, "%s", report.page.complaint);
    return hw_study_save(study, directory, 0, 0);
}

/* Without `shelves`, the output is this process's part. */
static hw_status publish(job *work, const hw_shelves *shelves) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(work->context, work->options.output, hw_is_report, &staging));
    const char *directory = hw_staging_path(staging);
    hw_status status =
        shelves ? write_report(work, *shelves, directory) : write_part(work, directory);
    return hw_staging_close(staging, status == HW_OK ? hw_check(work->context) : status);
}

static hw_status run(job *work, hw_dataset *dataset) {
    HW_TRY(hw_batches_run(&work->study, dataset, work->share, work->workspace, &work->resumed));
    HW_TRY(meet(work));
    if (!leads(work))
        return HW_OK;
    if (work->options.parts > 0 && !work->options.meet)
        return publish(work, NULL);
    const char *directory = work->workspace;
    hw_shelves shelves = {.directories = &directory, .parts = work->share.parts, .together = true};
    if (!work->options.output)
        return hw_batches_total(&work->study, shelves, 0, &work->result);
    return publish(work, &shelves);
}

static hw_status evaluate(job *work, hw_dataset *dataset, const hw_evaluate_options *theirs,
                          hw_evaluate_options *options) {
    HW_TRY(hw_options_copy(work->context, options, sizeof *options, theirs));
    if (!work->options.meet || work->options.output)
        HW_TRY(require_output(work));
    options->timing = NULL;
    HW_TRY(hw_study_of_evaluation(&work->study, dataset, options));
    work->study.evaluation = options;
    HW_TRY(enter_workspace(work));
    HW_TRY(meet(work));
    return run(work, dataset);
}

hw_status hw_report_evaluation(hw_dataset *dataset, const hw_evaluate_options *options,
                               const hw_report_options *report, hw_result **result) {
    job work;
    hw_evaluate_options ours = {0};
    hw_status status = start(&work, dataset->context, report, result);
    if (status == HW_OK)
        status = evaluate(&work, dataset, options, &ours);
    return finish(&work, status, result);
}

static hw_status open_dataset(const job *work, const hw_reproduce_options *options,
                              hw_dataset **dataset) {
    const hw_recipe *recipe = NULL;
    HW_TRY(hw_recipe_find(work->context, options->experiment, &recipe));
    if (options->dataset)
        return hw_dataset_open(work->context, options->dataset, dataset);
    return hw_recipe_stand_in(work->context, recipe, options->scale != 0 ? options->scale : 1,
                              work->workspace, dataset);
}

/* The leader makes the stand-in and counts the components once, for the whole team. */
static hw_status prepare_experiment(job *work, const hw_reproduce_options *options,
                                    hw_dataset **dataset) {
    if (!leads(work)) {
        HW_TRY(meet(work));
        HW_TRY(hw_study_load(&work->study, work->workspace));
        return open_dataset(work, options, dataset);
    }
    HW_TRY(open_dataset(work, options, dataset));
    HW_TRY(hw_study_of_recipe(&work->study, *dataset, options));
    if (!work->options.meet)
        return HW_OK;
    hw_record_remove(work->workspace);
    HW_TRY(hw_study_save(&work->study, work->workspace, 0, 0));
    return meet(work);
}

static hw_status reproduce(job *work, const hw_reproduce_options *theirs, hw_dataset **dataset) {
    hw_reproduce_options options = {0};
    HW_TRY(hw_options_copy(work->context, &options, sizeof options, theirs));
    HW_TRY(require_output(work));
    if (options.dataset && options.scale != 0)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "a scale sizes the generated stand-in, so it cannot go with a dataset");
    HW_TRY(enter_workspace(work));
    HW_TRY(prepare_experiment(work, &options, dataset));
    return run(work, *dataset);
}

hw_status hw_reproduce(hw_context *context, const hw_reproduce_options *options,
                       const hw_report_options *report, hw_result **result) {
    job work;
    hw_dataset *dataset = NULL;
    hw_status status = start(&work, context, report, result);
    if (status == HW_OK)
        status = reproduce(&work, options, &dataset);
    hw_dataset_free(dataset);
    return finish(&work, status, result);
}

static hw_status merge(job *work, const char *const *parts, size_t count) {
    HW_TRY(require_output(work));
    if (count == 0 || work->options.parts > 0)
        return hw_fail(work->context, HW_ERROR_USAGE,
                       "a merge needs the parts' directories, and cannot itself be a part");
    const char **ordered = hw_alloc(work->context, count, sizeof(const char *));
    hw_status status =
        ordered ? hw_parts_order(&work->study, parts, count, ordered) : hw_failure(work->context);
    if (status == HW_OK)
        status = publish(work, &(hw_shelves){.directories = ordered, .parts = count});
    hw_free(work->context, ordered);
    return status;
}

hw_status hw_merge(hw_context *context, const char *const *parts, size_t count,
                   const hw_report_options *report, hw_result **result) {
    job work;
    hw_status status = start(&work, context, report, result);
    if (status == HW_OK)
        status = merge(&work, parts, count);
    return finish(&work, status, result);
}
