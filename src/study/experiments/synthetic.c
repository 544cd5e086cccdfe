/* The paper's first experiment: a barbell of two Barabási-Albert graphs, on which a plain walk is
 * trapped, with a third such graph as the auxiliary layer. */
#include "study/experiments/experiment.h"

#define PAPER_ALPHA 10.0

static const double budget_factors[] = {0.1, 0.3, 1, 3, 10};
static const double alphas[] = {1, PAPER_ALPHA, 100};
static const double plotted_degrees[] = {2, 12};

#define LARGEST_BUDGET budget_factors[HW_COUNT(budget_factors) - 1]
#define MIN_ALPHA alphas[0]
#define MAX_ALPHA alphas[HW_COUNT(alphas) - 1]

enum { VSA1, VSA2, RWT_VSA, RWT_RWA, BRIDGE, RWWJ, RW, METHODS };
static const char *const methods[METHODS] = {"vsa1",   "vsa2", "rwt-vsa", "rwt-rwa",
                                             "bridge", "rwwj", "rw"};

static bool jumps(int method) {
    return method >= RWT_VSA && method <= RWWJ;
}

static bool takes_beta(int method) {
    return method == RWT_RWA || method == BRIDGE;
}

static hw_trial with_jumps(const hw_study *study, int method, double alpha, double beta) {
    return (hw_trial){.method = methods[method],
                      .budget = study->budget,
                      .alpha = jumps(method) ? alpha : 0,
                      .beta = takes_beta(method) ? beta : 0};
}

/* The method with the paper's α and β, at the budget B. */
static hw_trial usual(const hw_study *study, int method) {
    return with_jumps(study, method, PAPER_ALPHA, PAPER_ALPHA);
}

static hw_trial with_budget(const hw_study *study, int method, double factor) {
    hw_trial trial = usual(study, method);
    trial.budget = hw_budget_times(study, factor);
    return trial;
}

static void add_trials(hw_study *study) {
    hw_choose_budget(study);
    study->statistics = "degree,degree-ccdf";
    for (int method = 0; method < METHODS; method++) {
        for (size_t i = 0; i < HW_COUNT(budget_factors); i++)
            hw_study_add(study, with_budget(study, method, budget_factors[i]));
        for (size_t i = 0; i < HW_COUNT(alphas); i++) {
            hw_study_add(study, with_jumps(study, method, alphas[i], alphas[i]));
            hw_study_add(study, with_jumps(study, method, PAPER_ALPHA, alphas[i]));
        }
    }
}

static void introduce(hw_report *report) {
    hw_html_paragraph(
        &report->html,
        "The paper's target graph is a barbell: Barabási-Albert graphs of mean degree 4 "
        "and 20, joined by one edge. A third, of mean degree 10, is the auxiliary graph. "
        "Unless a label says otherwise, α = β = 10, as in the paper.");
    hw_introduce_budget(report);
}

static const char *claim_prefix(int method) {
    return method > RWT_RWA ? "Beyond the paper: " : "";
}

static void judge_convergence(hw_report *report) {
    const hw_study *study = report->study;
    for (int method = VSA1; method <= BRIDGE; method++) {
        hw_trial trial = with_budget(study, method, LARGEST_BUDGET);
        hw_report_claim(report,
                        hw_judge_converging(hw_report_curve(report, usual(study, method), "degree"),
                                            hw_report_curve(report, trial, "degree")),
                        "%s%s converges to the truth as the budget grows", claim_prefix(method),
                        methods[method]);
    }
    hw_report_claim(report,
                    hw_finding_not(hw_judge_good(
                        hw_report_curve(report, with_budget(study, RW, LARGEST_BUDGET), "degree"))),
                    "rw is trapped, and its estimates are poor at every budget");
    const hw_curve *walk = hw_report_curve(report, usual(study, RW), "degree");
    hw_report_claim(report,
                    hw_finding_and(hw_judge_always_over(walk, plotted_degrees[0]),
                                   hw_judge_always_over(walk, plotted_degrees[1])),
                    "rw always overestimates θ2 and θ12");
}

static void judge_vertex_sampler(hw_report *report, int method) {
    hw_trial sampler = usual(report->study, method);
    hw_trial walk = usual(report->study, RW);
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, sampler, walk, HW_LOW_DEGREES),
                    "%s has a lower error than rw at low degrees", methods[method]);
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, walk, sampler, HW_HIGH_DEGREES),
                    "%s has a higher error than rw at high degrees", methods[method]);
    hw_report_claim(report,
                    hw_judge_better_at_low_degrees(hw_report_curve(report, sampler, "degree-ccdf")),
                    "%s estimates low degrees better than high ones", methods[method]);
}

/* Whether more jumps lower the error at low degrees, or raise it at high degrees. */
static hw_finding judge_tradeoff(const hw_report *report, int method, hw_degree_range range) {
    hw_trial few = with_jumps(report->study, method, MIN_ALPHA, MIN_ALPHA);
    hw_trial many = with_jumps(report->study, method, MAX_ALPHA, MAX_ALPHA);
    return range == HW_LOW_DEGREES ? hw_judge_trials(report, many, few, "degree-ccdf", range)
                                   : hw_judge_trials(report, few, many, "degree-ccdf", range);
}

static void judge_jump_method(hw_report *report, int method) {
    const hw_study *study = report->study;
    hw_trial trial = usual(study, method);
    hw_report_claim(
        report, hw_judge_trials(report, trial, usual(study, VSA1), "degree-ccdf", HW_HIGH_DEGREES),
        "%s%s has a lower error than vsa1 at high degrees", claim_prefix(method), methods[method]);
    hw_report_claim(
        report, hw_judge_trials(report, trial, usual(study, RW), "degree-ccdf", HW_LOW_DEGREES),
        "%s%s has a lower error than rw at low degrees", claim_prefix(method), methods[method]);
    hw_report_claim(report, judge_tradeoff(report, method, HW_LOW_DEGREES),
                    "%smore jumps lower the error of %s at low degrees", claim_prefix(method),
                    methods[method]);
    hw_report_claim(report, judge_tradeoff(report, method, HW_HIGH_DEGREES),
                    "%smore jumps raise the error of %s at high degrees", claim_prefix(method),
                    methods[method]);
}

static void judge(hw_report *report) {
    judge_convergence(report);
    judge_vertex_sampler(report, VSA1);
    judge_vertex_sampler(report, VSA2);
    for (int method = RWT_VSA; method <= BRIDGE; method++)
        judge_jump_method(report, method);
    hw_report_claim(report,
                    hw_finding_and(judge_tradeoff(report, RWWJ, HW_LOW_DEGREES),
                                   judge_tradeoff(report, RWWJ, HW_HIGH_DEGREES)),
                    "the direct jumps of rwwj trade errors in that same way");
}

static void add_budgets(hw_figure *figure, const hw_report *report, int method, double degree,
                        hw_quantity shown) {
    for (size_t i = 0; i < HW_COUNT(budget_factors); i++) {
        hw_trial trial = with_budget(report->study, method, budget_factors[i]);
        const hw_curve_point *point = hw_curve_at(hw_report_curve(report, trial, "degree"), degree);
        if (!point)
            return;
        hw_figure_add(figure, (hw_figure_point){.x = (double)trial.budget,
                                                .y = hw_point_value(point, shown)});
    }
}

static void draw_convergence(hw_report *report, double degree, hw_quantity shown) {
    static const struct {
        const char *name, *title, *caption;
    } views[] = {
        {"mean", "Mean estimate",
         "The mean over the runs. That of rw can look right while every run is wrong, as runs "
         "trapped in either half cancel out."},
        {"first-run", "One estimate", "The first run alone."},
        {"nrmse", "NRMSE", "An unbiased method's error falls as the square root of the budget."}};
    hw_figure figure = {.html = &report->html,
                        .x = {"budget", "budget (samples)", true},
                        .y = shown == HW_NRMSE ? (hw_axis){"nrmse", "NRMSE", true}
                                               : (hw_axis){"share", "share of nodes", false}};
    hw_real_text name = hw_short_number(degree);
    hw_figure_name(&figure, "theta-%s-%s", name.text, views[shown].name);
    hw_figure_title(&figure, "%s of θ%s, the share of degree %s", views[shown].title, name.text,
                    name.text);
    if (shown != HW_NRMSE) {
        hw_figure_series(&figure, HW_SERIES_TRUTH, "truth", NULL);
        add_budgets(&figure, report, RW, degree, HW_TRUTH);
    }
    for (int method = 0; method < METHODS; method++) {
        hw_figure_series(&figure, method == RW ? HW_SERIES_BASELINE : HW_SERIES_CURVE,
                         methods[method], methods[method]);
        add_budgets(&figure, report, method, degree, shown);
    }
    hw_figure_finish(&figure, views[shown].caption);
}

static void draw_errors(hw_report *report, const char *statistic, const char *name) {
    const hw_study *study = report->study;
    hw_chart all = {.html = &report->html,
                    .name = name,
                    .baseline = hw_report_curve(report, usual(study, RW), statistic)};
    const hw_chart empty = all;
    for (int method = 0; method < RW; method++)
        hw_chart_add(&all, hw_report_curve(report, usual(study, method), statistic));
    hw_chart_errors(&all);

    hw_chart samplers = empty;
    samplers.variant = "vsa";
    samplers.subject = "vertex sampling";
    hw_chart_add(&samplers, all.curves[VSA1]);
    hw_chart_add(&samplers, all.curves[VSA2]);
    hw_chart_errors(&samplers);

    for (int method = RWT_VSA; method <= RWWJ; method++) {
        hw_chart chart = empty;
        chart.variant = chart.subject = methods[method];
        for (size_t i = 0; i < 2 * HW_COUNT(alphas); i++) {
            double beta = alphas[i % HW_COUNT(alphas)];
            hw_trial trial =
                with_jumps(study, method, i < HW_COUNT(alphas) ? beta : PAPER_ALPHA, beta);
            hw_chart_add(&chart, hw_report_curve(report, trial, statistic));
        }
        hw_chart_errors(&chart);
    }
}

static void draw(hw_report *report) {
    hw_html_heading(&report->html, "Estimates against the budget");
    for (hw_quantity shown = HW_MEAN; shown <= HW_NRMSE; shown++) {
        for (size_t i = 0; i < HW_COUNT(plotted_degrees); i++)
            draw_convergence(report, plotted_degrees[i], shown);
    }
    hw_html_heading(&report->html, "Error of the PDF");
    draw_errors(report, "degree", "pdf-nrmse");
    hw_html_heading(&report->html, "Error of the CCDF");
    draw_errors(report, "degree-ccdf", "ccdf-nrmse");
}

static const hw_stand_in_file files[] = {
    {"target.txt", HW_ROLE_TARGET}, {"aux.txt", HW_ROLE_AUX}, {"links.txt", HW_ROLE_LINKS}, {0}};

/* The paper gives mean degrees and the number of links drawn; these follow from them. */
static const hw_paper_count counts[] = {
    {.label = "target nodes", .path = "target.nodes", .paper = {200000}},
    {.label = "target edges", .path = "target.edges", .paper = {1200001}},
    {.label = "auxiliary nodes", .path = "aux.nodes", .paper = {100000}},
    {.label = "auxiliary edges", .path = "aux.edges", .paper = {500000}},
    {.label = "links", .path = "links.edges", .paper = {400000}},
    {.label = "target nodes with a link", .path = "links.target_nodes", .paper = {200000}},
    {0}};

const hw_experiment hw_synthetic_experiment = {.name = "synthetic",
                                               .title = "Sampling a barbell graph",
                                               .model = "barbell",
                                               .files = files,
                                               .counts = counts,
                                               .paper_columns = {"paper (nominal)"},
                                               .all_linked = true,
                                               .add_trials = add_trials,
                                               .introduce = introduce,
                                               .judge = judge,
                                               .draw = draw};
