/* hw_merge: the report of a job whose runs were done in parts. */
#include "base/memory.h"
#include "study/job.h"
#include "study/parts.h"
#include "study/publish.h"

static hw_status merge(hw_job *job, const char *const *parts, size_t count) {
    HW_TRY(hw_job_require_output(job));
    if (count == 0 || job->options.parts > 0)
        return hw_fail(job->context, HW_ERROR_USAGE,
                       "a merge needs the parts' directories, and cannot itself be a part");
    const char **ordered = hw_alloc(job->context, count, sizeof(const char *));
    hw_status status =
        ordered ? hw_parts_order(&job->study, parts, count, ordered) : hw_failure(job->context);
    if (status == HW_OK)
        status =
            hw_publish_report(&job->study, (hw_part_directories){.paths = ordered, .count = count},
                              job->options.output, &job->result);
    hw_free(job->context, ordered);
    return status;
}

hw_status hw_merge(hw_context *context, const char *const *parts, size_t count,
                   const hw_report_options *report, hw_result **result) {
    hw_job job;
    hw_status status = hw_job_start(&job, context, report, result);
    if (status == HW_OK)
        status = merge(&job, parts, count);
    return hw_job_finish(&job, status, result);
}
