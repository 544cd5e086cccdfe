/* What the reports of evaluations and of experiments share. */
#include "study/report.h"

#include <string.h>

void hw_introduce_study(hw_report *report) {
    const hw_study *study = report->study;
    hw_html_paragraph(&report->html,
                      "Dataset %s, fingerprint %s. Each setting ran %s times, seed %s%s.",
                      study->dataset, hw_study_setting(study, "dataset"),
                      hw_short_number((double)study->runs).text, hw_study_setting(study, "seed"),
                      study->presample ? ", with pre-drawn steps" : "");
}

const hw_curve *hw_report_curve(const hw_report *report, hw_trial trial, const char *statistic) {
    const hw_study *study = report->study;
    const hw_trial *wanted = &study->trials[hw_study_find(study, trial)];
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        if (curve->trial == wanted && strcmp(curve->statistic, statistic) == 0)
            return curve;
    }
    (void)hw_fail(study->context, HW_ERROR_CORRUPT, "the sums hold no %s of %s", statistic,
                  trial.method);
    return &report->curves.items[0];
}
