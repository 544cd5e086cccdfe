/* The paper's third experiment: the degrees of a co-purchasing network, with the list of product
 * categories as the auxiliary layer. */
#include "study/experiments/experiment.h"

#define LONG_RUN 5 /* times the budget, for testing convergence */

/* The paper states no α, and with few categories only a huge α ever jumps. So α is derived from
 * these shares of steps that jump. */
static const double jump_rates[] = {0.02, 0.1, 0.25};

static hw_trial jump_trial(const hw_study *study, const char *method, size_t level) {
    return (hw_trial){.method = method, .budget = study->budget, .jump_rate = jump_rates[level]};
}

static hw_trial ideal_trial(const hw_study *study) {
    return jump_trial(study, "rwwj", HW_COUNT(jump_rates) - 1);
}

static hw_trial long_trial(const hw_study *study, hw_trial trial) {
    trial.budget = hw_budget_times(study, LONG_RUN);
    return trial;
}

static void add_trials(hw_study *study) {
    hw_choose_budget(study);
    study->statistics = "degree,degree-ccdf";
    hw_study_add(study, hw_plain_trial(study, "rw"));
    hw_study_add(study, hw_plain_trial(study, "vsa1"));
    hw_study_add(study, long_trial(study, hw_plain_trial(study, "vsa1")));
    for (size_t level = 0; level < HW_COUNT(jump_rates); level++)
        hw_study_add(study, jump_trial(study, "rwt-vsa", level));
    hw_study_add(study, long_trial(study, jump_trial(study, "rwt-vsa", 1)));
    hw_study_add(study, ideal_trial(study));
}

static void introduce(hw_report *report) {
    hw_html_paragraph(
        &report->html,
        "Products are the target, co-purchases its edges, and categories the auxiliary "
        "nodes. The paper does not state its values of α. Here they are set by the share "
        "of steps that jump, and the table of settings gives each.");
    hw_introduce_budget(report);
}

/* The paper chose its α, so its method is judged at the best of ours. */
static hw_trial best_rwt_vsa(const hw_report *report) {
    hw_trial best = {0};
    double lowest = 0;
    for (size_t level = 0; level < HW_COUNT(jump_rates); level++) {
        hw_trial trial = jump_trial(report->study, "rwt-vsa", level);
        double error =
            hw_curve_error(hw_report_curve(report, trial, "degree-ccdf"), HW_ALL_DEGREES).nrmse;
        if (level == 0 || error < lowest) {
            best = trial;
            lowest = error;
        }
    }
    return best;
}

static void judge_bias(hw_report *report, hw_trial trial) {
    const hw_curve *usual = hw_report_curve(report, trial, "degree-ccdf");
    const hw_curve *large =
        hw_report_curve(report, long_trial(report->study, trial), "degree-ccdf");
    hw_report_claim(report, hw_judge_unbiased(usual),
                    "%s estimates the CCDF without bias at the budget B", trial.method);
    hw_report_claim(report, hw_judge_converging(usual, large),
                    "%s converges to the truth as the budget grows", trial.method);
}

static void judge(hw_report *report) {
    const hw_study *study = report->study;
    hw_trial walk = hw_plain_trial(study, "rw");
    hw_trial sampler = hw_plain_trial(study, "vsa1");
    hw_trial best = best_rwt_vsa(report);
    judge_bias(report, sampler);
    judge_bias(report, jump_trial(study, "rwt-vsa", 1));
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, walk, sampler, HW_ALL_DEGREES),
                    "vsa1 has a higher error than rw");
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, best, walk, HW_ALL_DEGREES),
                    "rwt-vsa, at its best α, has a lower error than rw");
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, best, sampler, HW_ALL_DEGREES),
                    "rwt-vsa, at its best α, has a lower error than vsa1");
    hw_report_claim(report,
                    hw_judge_pdf_and_ccdf(report, jump_trial(study, "rwt-vsa", 1),
                                          jump_trial(study, "rwt-vsa", 0), HW_ALL_DEGREES),
                    "a slightly larger α lowers the error of rwt-vsa further");
}

static hw_chart chart_of(hw_report *report, const char *name, const char *statistic) {
    const hw_study *study = report->study;
    hw_chart chart = {.html = &report->html,
                      .name = name,
                      .baseline = hw_report_curve(report, hw_plain_trial(study, "rw"), statistic)};
    for (size_t level = 0; level < HW_COUNT(jump_rates); level++)
        hw_chart_add(&chart,
                     hw_report_curve(report, jump_trial(study, "rwt-vsa", level), statistic));
    hw_chart_add(&chart, hw_report_curve(report, hw_plain_trial(study, "vsa1"), statistic));
    hw_chart_add(&chart, hw_report_curve(report, ideal_trial(study), statistic));
    return chart;
}

static const hw_stand_in_file files[] = {{"metadata.json", HW_ROLE_TARGET}, {0}};

static const hw_paper_count counts[] = {
    {.label = "products", .path = "target.nodes", .paper = {4015942}},
    {.label = "co-purchases", .path = "target.edges", .paper = {78792050}},
    {.label = "categories", .path = "aux.nodes", .paper = {10164}},
    {.label = "product-category links", .path = "links.edges", .paper = {15829046}},
    {.label = "mean categories of a product", .path = "links.per_target_node", .paper = {4}},
    {.label = "mean products in a category", .path = "links.per_aux_node", .paper = {1557}},
    {0}};

const hw_experiment hw_amazon_experiment = {
    .name = "amazon",
    .title = "Sampling a co-purchasing network by its categories",
    .model = "amazon",
    .files = files,
    .counts = counts,
    .paper_columns = {"paper"},
    .all_linked = true,
    .add_trials = add_trials,
    .introduce = introduce,
    .judge = judge,
    .chart_of = chart_of};
