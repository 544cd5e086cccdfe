/* The table of experiments, their stand-in datasets, and what their recipes share. */
#include "experiments/recipe.h"

#include "base/memory.h"
#include "experiments/workspace.h"
#include "output/result.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Below this, a run says more about where it started than about the method. */
#define LEAST_BUDGET 500

static const hw_recipe *const recipes[] = {&hw_synthetic_recipe, &hw_lbsn_recipe, &hw_amazon_recipe,
                                           &hw_mtime_recipe};

hw_status hw_recipe_find(hw_context *context, const char *name, const hw_recipe **recipe) {
    for (size_t i = 0; i < HW_COUNT(recipes); i++) {
        *recipe = recipes[i];
        if (name && strcmp(name, recipes[i]->name) == 0)
            return HW_OK;
    }
    return hw_fail(context, HW_ERROR_USAGE,
                   "there is no experiment \"%s\"; choose synthetic, lbsn, amazon or mtime",
                   name ? name : "");
}

static hw_status convert_dumps(hw_context *context, const hw_recipe *recipe, const char *dumps,
                               const char *path) {
    hw_build_options options = {
        .size = sizeof options, .directed = recipe->directed, .region = recipe->region};
    hw_builder *builder = NULL;
    hw_status status = hw_builder_new(context, path, &options, &builder);
    for (const hw_dump *dump = recipe->dumps; dump->file && status == HW_OK; dump++) {
        char *file = hw_format(context, "%s/%s", dumps, dump->file);
        hw_source source = {.size = sizeof source, .path = file, .role = dump->role};
        status = file ? hw_builder_read(builder, &source) : hw_failure(context);
        hw_free(context, file);
    }
    if (status == HW_OK)
        status = hw_builder_commit(builder, NULL);
    hw_builder_free(builder);
    return status;
}

static hw_status make_stand_in(hw_context *context, const hw_recipe *recipe, double scale,
                               const char *workspace, const char *path) {
    char *dumps = hw_format(context, "%s/dumps", workspace);
    if (!dumps)
        return hw_failure(context);
    hw_workspace_remove(dumps);
    hw_generate_options options = {
        .size = sizeof options, .model = recipe->model, .output = dumps, .scale = scale};
    hw_status status = hw_generate(context, &options, NULL);
    if (status == HW_OK)
        status = convert_dumps(context, recipe, dumps, path);
    hw_workspace_remove(dumps);
    hw_free(context, dumps);
    return status;
}

hw_status hw_recipe_stand_in(hw_context *context, const hw_recipe *recipe, double scale,
                             const char *workspace, hw_dataset **dataset) {
    char *path = hw_format(context, "%s/%s-scale-%s-seed-%" PRIu64, workspace, recipe->model,
                           hw_real(scale, 0).text, context->seed);
    if (!path)
        return hw_failure(context);
    hw_status status = HW_OK;
    if (access(path, F_OK) != 0)
        status = make_stand_in(context, recipe, scale, workspace, path);
    if (status == HW_OK)
        status = hw_dataset_open(context, path, dataset);
    hw_free(context, path);
    return status;
}

static uint64_t paper_budget(const hw_study *study) {
    return (uint64_t)round(hw_study_fact(study, "target.nodes") / 100);
}

void hw_workload_budget(hw_study *study) {
    study->budget =
        study->asked_budget ? study->asked_budget : hw_max(paper_budget(study), LEAST_BUDGET);
}

uint64_t hw_budget_times(const hw_study *study, double factor) {
    return (uint64_t)fmin(fmax(round((double)study->budget * factor), 1), 0x1p62);
}

void hw_introduce_budget(hw_report *report) {
    const hw_study *study = report->study;
    hw_real_text budget = hw_brief((double)study->budget);
    if (study->budget == paper_budget(study))
        hw_page_say(&report->page, "The budget B is %s samples: 1%% of the nodes, as in the paper.",
                    budget.text);
    else
        hw_page_caution(&report->page,
                        "The budget B is %s samples. The paper's 1%% of the nodes would be %s%s.",
                        budget.text, hw_brief((double)paper_budget(study)).text,
                        study->asked_budget ? "" : ", too few to tell methods apart");
}

const hw_curve *hw_report_curve(const hw_report *report, hw_trial trial, const char *statistic) {
    const hw_study *study = report->study;
    const hw_trial *planned = &study->trials[hw_study_find(study, trial)];
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        if (curve->trial == planned && strcmp(curve->statistic, statistic) == 0)
            return curve;
    }
    (void)hw_fail(study->context, HW_ERROR_CORRUPT, "the sums hold no %s of %s", statistic,
                  trial.method);
    return &report->curves.items[0];
}

hw_finding hw_report_lower_error(const hw_report *report, hw_trial lower, hw_trial higher,
                                 hw_band band) {
    return hw_find_both(hw_find_lower_error(hw_report_curve(report, lower, "degree"),
                                            hw_report_curve(report, higher, "degree"), band),
                        hw_find_lower_error(hw_report_curve(report, lower, "degree-ccdf"),
                                            hw_report_curve(report, higher, "degree-ccdf"), band));
}

void hw_draw_degree_charts(hw_report *report,
                           hw_chart (*chart_of)(hw_report *report, const char *name,
                                                const char *statistic)) {
    hw_page_heading(&report->page, "Estimates and their errors");
    hw_chart chart = chart_of(report, "ccdf-mean", "degree-ccdf");
    hw_chart_estimates(&chart, false);
    chart.name = "ccdf-first-run";
    hw_chart_estimates(&chart, true);
    chart = chart_of(report, "pdf-nrmse", "degree");
    hw_chart_errors(&chart);
    chart = chart_of(report, "ccdf-nrmse", "degree-ccdf");
    hw_chart_errors(&chart);
}

void hw_report_claim(hw_report *report, hw_finding finding, const char *format, ...) {
    static const char *const styles[] = {[HW_NOT_TESTABLE] = "open",
                                         [HW_HELD] = "held",
                                         [HW_INCONCLUSIVE] = "open",
                                         [HW_FAILED] = "failed",
                                         [HW_PARTLY_HELD] = "failed"};
    char claim[400];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(claim, sizeof claim, format, arguments);
    va_end(arguments);
    const hw_page_cell cells[] = {
        {.text = hw_verdict_name(finding.verdict), .style = styles[finding.verdict]},
        {.text = claim},
        {.text = finding.measured, .style = "measured"}};
    hw_page_row(&report->page, cells);
    for (size_t i = 0; i < HW_COUNT(cells); i++)
        hw_result_add_text(report->result, cells[i].text);
}
