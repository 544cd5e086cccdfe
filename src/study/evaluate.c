/* hw_evaluate, and hw_report_evaluation, which runs the same as a job. */
#include "output/result.h"
#include "study/evaluation/evaluation.h"
#include "study/job.h"
#include "study/setup.h"

hw_status hw_evaluate(hw_dataset *dataset, const hw_evaluate_options *options, hw_result **result) {
    hw_evaluate_options own;
    hw_evaluation *evaluation = NULL;
    hw_begin(dataset->context);
    hw_status status = hw_options_copy(dataset->context, &own, sizeof own, options);
    if (status == HW_OK)
        status = hw_evaluation_run(dataset, &own, 0, hw_evaluation_runs(own.runs), &evaluation);
    status = status == HW_OK ? hw_evaluation_result(evaluation, result)
                             : hw_result_finish(dataset->context, NULL, status, result);
    hw_evaluation_free(evaluation);
    return status;
}

static hw_status evaluate(hw_job *job, hw_dataset *dataset, const hw_evaluate_options *given,
                          hw_evaluate_options *options) {
    HW_TRY(hw_options_copy(job->context, options, sizeof *options, given));
    if (!job->options.meet || job->options.output)
        HW_TRY(hw_job_require_output(job));
    options->timing = NULL;
    HW_TRY(hw_study_of_evaluation(&job->study, dataset, options));
    HW_TRY(hw_job_open_workspace(job));
    HW_TRY(hw_job_barrier(job));
    return hw_job_run(job, dataset);
}

hw_status hw_report_evaluation(hw_dataset *dataset, const hw_evaluate_options *options,
                               const hw_report_options *report, hw_result **result) {
    hw_job job;
    hw_evaluate_options copy = {0};
    hw_status status = hw_job_start(&job, dataset->context, report, result);
    if (status == HW_OK)
        status = evaluate(&job, dataset, options, &copy);
    return hw_job_finish(&job, status, result);
}
