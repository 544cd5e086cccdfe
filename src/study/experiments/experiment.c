/* The table of experiments, and what they share: the choice of budget, the nodes out of reach,
 * common comparisons and charts, and the rows of the table of claims. */
#include "study/experiments/experiment.h"

#include "output/result.h"
#include "report/metadata.h"
#include "samplers/method.h"
#include "stats/warnings.h"
#include "store/reach.h"

#include <math.h>
#include <string.h>

/* Below this, a run says more about where it started than about the method. */
#define MIN_BUDGET 500

static const hw_experiment *const experiments[] = {&hw_synthetic_experiment, &hw_lbsn_experiment,
                                                   &hw_amazon_experiment, &hw_mtime_experiment};

hw_status hw_experiment_find(hw_context *context, const char *name,
                             const hw_experiment **experiment) {
    for (size_t i = 0; i < HW_COUNT(experiments); i++) {
        *experiment = experiments[i];
        if (name && strcmp(name, experiments[i]->name) == 0)
            return HW_OK;
    }
    return hw_fail(context, HW_ERROR_USAGE,
                   "there is no experiment \"%s\"; choose synthetic, lbsn, amazon or mtime",
                   name ? name : "");
}

static uint64_t paper_budget(const hw_study *study) {
    return (uint64_t)round(hw_study_number(study, "target.nodes") / 100);
}

void hw_choose_budget(hw_study *study) {
    study->budget =
        study->requested_budget ? study->requested_budget : hw_max(paper_budget(study), MIN_BUDGET);
}

hw_trial hw_plain_trial(const hw_study *study, const char *method) {
    return (hw_trial){.method = method, .budget = study->budget};
}

uint64_t hw_budget_times(const hw_study *study, double factor) {
    return (uint64_t)fmin(fmax(round((double)study->budget * factor), 1), 0x1p62);
}

void hw_introduce_budget(hw_report *report) {
    const hw_study *study = report->study;
    hw_real_text budget = hw_short_number((double)study->budget);
    if (study->budget == paper_budget(study))
        hw_html_paragraph(&report->html,
                          "The budget B is %s samples: 1%% of the nodes, as in the paper.",
                          budget.text);
    else
        hw_html_warning(&report->html,
                        "The budget B is %s samples. The paper's 1%% of the nodes would be %s%s.",
                        budget.text, hw_short_number((double)paper_budget(study)).text,
                        study->requested_budget ? "" : ", too few to tell methods apart");
}

hw_status hw_record_reach(hw_study *study, hw_dataset *dataset) {
    HW_TRY(hw_reach_provide(dataset));
    json_t *shares = json_object();
    HW_TRY(hw_metadata_set(study->context, study->metadata, "out_of_reach", shares));
    for (const hw_trial *trial = study->trials; trial < study->trials + study->trial_count;
         trial++) {
        hw_setting setting = {.method = hw_method_named(trial->method), .alpha = NAN};
        double share =
            trial->crawls ? 0 : hw_share_out_of_reach(&dataset->shape, &setting, study->population);
        if (share > 0)
            HW_TRY(hw_metadata_set(study->context, shares, trial->method, json_real(share)));
    }
    return HW_OK;
}

void hw_report_warn(hw_report *report, const char *format, ...) {
    char warning[400];
    HW_FORMAT_INTO(warning, format);
    hw_html_warning(&report->html, "%s", warning);
    hw_result_warn(report->result, "%s", warning);
}

void hw_introduce_reach(hw_report *report) {
    const hw_study *study = report->study;
    double nodes = hw_study_number(study, "target.nodes"), unlinked = nodes - hw_study_nodes(study);
    if (study->experiment->all_linked && unlinked > 0)
        hw_report_warn(report,
                       "In the paper every target node has a link, and here %s (%s) have none. So "
                       "the truth, the estimates and the verdicts are for the %s linked nodes.",
                       hw_short_number(unlinked).text, hw_percent(unlinked / nodes).text,
                       hw_short_number(nodes - unlinked).text);
    json_t *shares = json_object_get(study->metadata, "out_of_reach");
    for (void *at = json_object_iter(shares); at; at = json_object_iter_next(shares, at))
        hw_report_warn(
            report,
            "%s cannot reach %s of the nodes. That shows in its errors, but no claim fails for it.",
            json_object_iter_key(at),
            hw_percent(json_number_value(json_object_iter_value(at))).text);
}

hw_finding hw_judge_trials(const hw_report *report, hw_trial lower, hw_trial higher,
                           const char *statistic, hw_degree_range range) {
    return hw_judge_lower_error(hw_report_curve(report, lower, statistic),
                                hw_report_curve(report, higher, statistic), range);
}

hw_finding hw_judge_pdf_and_ccdf(const hw_report *report, hw_trial lower, hw_trial higher,
                                 hw_degree_range range) {
    return hw_finding_and(hw_judge_trials(report, lower, higher, "degree", range),
                          hw_judge_trials(report, lower, higher, "degree-ccdf", range));
}

void hw_report_claim(hw_report *report, hw_finding finding, const char *format, ...) {
    static const char *const styles[] = {[HW_NOT_TESTABLE] = "open",
                                         [HW_HELD] = "held",
                                         [HW_INCONCLUSIVE] = "open",
                                         [HW_FAILED] = "failed",
                                         [HW_PARTLY_HELD] = "failed"};
    char claim[400];
    HW_FORMAT_INTO(claim, format);
    const hw_html_cell cells[] = {
        {.text = hw_verdict_name(finding.verdict), .style = styles[finding.verdict]},
        {.text = claim},
        {.text = finding.measured, .style = "measured"}};
    hw_html_row(&report->html, cells);
    for (size_t i = 0; i < HW_COUNT(cells); i++)
        hw_result_add_text(report->result, cells[i].text);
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
