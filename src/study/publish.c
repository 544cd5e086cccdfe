/* Writes a part or a report in a staging directory, which is then renamed to the output. */
#include "study/publish.h"

#include "output/result.h"
#include "output/staging.h"
#include "report/metadata.h"
#include "study/evaluation_report.h"
#include "study/experiments/report.h"
#include "study/setup.h"

hw_status hw_publish_check(hw_context *context, const char *output) {
    hw_staging *staging = NULL;
    HW_TRY(hw_staging_open(context, output, hw_is_report, &staging));
    (void)hw_staging_close(staging, HW_ERROR_CANCELLED);
    return hw_check(context);
}

hw_status hw_report_check(hw_context *context, const hw_report_options *report) {
    hw_begin(context);
    hw_report_options options;
    HW_TRY(hw_options_copy(context, &options, sizeof options, report));
    return hw_publish_check(context, options.output);
}

hw_status hw_publish_part(const hw_study *study, hw_part part, const char *workspace,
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
