/* The paper's fourth experiment: in- and out-degrees of a follower network in which nearly half
 * the users are isolated, but are fans of actors who form a well connected graph. */
#include "study/experiments/experiment.h"

#include <math.h>
#include <stdio.h>

/* The paper's crawl. It does not count mutual follows, so each follow is taken as an edge. */
#define PAPER_DEGREE_SUM (2.0 * 14861383)
#define PAPER_ACTORS_WITH_FANS 441413.0
#define PAPER_FANS 1419339.0
#define PAPER_AUX_MEAN_DEGREE (2.0 * 10344364 / 1123340)

#define ALMOST_ALL 0.99

/* How often a walk jumps. The first three are the paper's values of α. */
enum { FEW, SOME, MANY, TOO_MANY, FAR_TOO_MANY, LEVELS };
static const double budget_factors[] = {0.25, 1, 4};

#define LARGEST_BUDGET budget_factors[HW_COUNT(budget_factors) - 1]

/* A method that jumps, with its α at each level. */
typedef struct jump_method {
    const char *method;
    const char *claim_prefix;
    double alphas[LEVELS];
    double jump_weight; /* on the paper's crawl, the sum of the nodes' jump weights when α = 1 */
    bool takes_beta;
} jump_method;

static const jump_method methods[] = {
    {"rwt-vsa", "", {1, 10, 100, 1e4, 1e6}, PAPER_ACTORS_WITH_FANS, false},
    {"rwt-rwa", "", {0.1, 1, 10, 1e3, 1e5}, PAPER_FANS, true},
    {"bridge", "Beyond the paper: ", {0.1, 1, 10, 1e3, 1e5}, PAPER_FANS, true}};

static size_t statistic_count(const hw_study *study) {
    return hw_study_number(study, "directed") > 0 ? 2 : 1;
}

static const char *statistic_at(const hw_study *study, size_t index) {
    if (statistic_count(study) == 1)
        return "degree-ccdf";
    return index == 0 ? "in-degree-ccdf" : "out-degree-ccdf";
}

/* The paper's α and β, translated so that the walks jump as often as they did on its crawl. */
static hw_trial with_jumps(const hw_study *study, const jump_method *kind, int level) {
    double alpha = kind->alphas[level];
    double weight = alpha * kind->jump_weight;
    double aux_degree =
        2 * hw_study_number(study, "aux.edges") / hw_study_number(study, "aux.nodes");
    double beta = aux_degree > 0 ? alpha * aux_degree / PAPER_AUX_MEAN_DEGREE : alpha;
    return (hw_trial){.method = kind->method,
                      .budget = study->budget,
                      .jump_rate = weight / (weight + PAPER_DEGREE_SUM),
                      .paper_alpha = alpha,
                      .beta = kind->takes_beta ? beta : 0};
}

static hw_trial with_budget(const hw_study *study, const jump_method *kind, double factor) {
    hw_trial trial = with_jumps(study, kind, FEW);
    trial.budget = hw_budget_times(study, factor);
    return trial;
}

static hw_trial ideal_trial(const hw_study *study, const jump_method *kind) {
    return (hw_trial){.method = "rwwj",
                      .budget = study->budget,
                      .jump_rate = with_jumps(study, kind, MANY).jump_rate};
}

static void add_trials(hw_study *study) {
    hw_choose_budget(study);
    study->statistics =
        statistic_count(study) == 2 ? "in-degree-ccdf,out-degree-ccdf" : "degree-ccdf";
    for (const jump_method *kind = methods; kind < methods + HW_COUNT(methods); kind++) {
        for (size_t i = 0; i < HW_COUNT(budget_factors); i++)
            hw_study_add(study, with_budget(study, kind, budget_factors[i]));
        for (int level = 0; level < LEVELS; level++)
            hw_study_add(study, with_jumps(study, kind, level));
        hw_study_add(study, ideal_trial(study, kind));
    }
    hw_study_add(study, hw_plain_trial(study, "vsa1"));
    hw_study_add(study, hw_plain_trial(study, "rw"));
}

static void introduce(hw_report *report) {
    const hw_study *study = report->study;
    hw_html_warning(&report->html,
                    "The authors' crawl of Mtime is not available, so these are not the paper's "
                    "data. A verdict says whether a claim carries over to this network, whose "
                    "target nodes stand for users and whose auxiliary nodes stand for actors.");
    hw_html_paragraph(
        &report->html,
        "The same α jumps far more on one graph than on another. So each α and β of the "
        "paper is translated to give the share of jumps that it gave on the paper's crawl, "
        "by the counts in its table. Labels give that share, and the table of settings "
        "gives the values. The paper does not say what its too frequent jumping was; here "
        "it is 100 and 10,000 times the largest ordinary α.");
    hw_introduce_budget(report);
    if (statistic_count(study) == 1)
        hw_html_paragraph(&report->html,
                          "This network is undirected, so in- and out-degree are both "
                          "the degree, and each figure appears once.");
    if (hw_study_number(study, "aux.edges") == 0)
        hw_html_warning(&report->html, "This network has no auxiliary edges, so an auxiliary "
                                       "walker can only jump, and β has no effect.");
}

static void judge_structure(hw_report *report) {
    const hw_study *study = report->study;
    hw_report_claim(report,
                    hw_finding_of(HW_NOT_TESTABLE, "a dataset does not record its id spaces"),
                    "guessing ids finds an actor more often than a user");

    double users =
        hw_study_number(study, "target.largest_component") / hw_study_number(study, "target.nodes");
    double actors =
        hw_study_number(study, "aux.largest_component") / hw_study_number(study, "aux.nodes");
    hw_finding connected = hw_finding_of(actors > users ? HW_HELD : HW_FAILED,
                                         "the largest component holds %s of actors and %s of users",
                                         hw_percent(actors).text, hw_percent(users).text);
    double isolated = hw_study_number(study, "target.isolated");
    double reached = isolated - hw_study_number(study, "target.stranded") -
                     hw_study_number(study, "links.cut_off_target_nodes");
    hw_finding linked =
        hw_finding_of(reached >= ALMOST_ALL * isolated ? HW_HELD : HW_FAILED,
                      "%s of %s are; almost all is taken as %s", hw_short_number(reached).text,
                      hw_short_number(isolated).text, hw_percent(ALMOST_ALL).text);
    if (study->generated) {
        connected =
            hw_finding_of(connected.verdict, "%s (the generator sees to it)", connected.measured);
        linked = hw_finding_of(linked.verdict, "%s (the generator sees to it)", linked.measured);
    }
    if (isolated == 0)
        linked = hw_finding_of(HW_NOT_TESTABLE, "no user is isolated");
    if (hw_study_number(study, "aux.edges") == 0)
        connected = linked = hw_finding_of(HW_NOT_TESTABLE, "the network has no auxiliary edges");
    hw_report_claim(report, connected, "the auxiliary graph is better connected than the target");
    hw_report_claim(report, linked,
                    "almost all isolated users are linked to an actor who is not isolated");
}

static hw_finding lower_error(const hw_report *report, hw_trial lower, hw_trial higher) {
    hw_finding finding = {0};
    for (size_t i = 0; i < statistic_count(report->study); i++) {
        const char *statistic = statistic_at(report->study, i);
        finding = hw_finding_and(finding,
                                 hw_judge_trials(report, lower, higher, statistic, HW_ALL_DEGREES));
    }
    return finding;
}

/* With `on_all`, the nodes that the method cannot reach count against it. */
static hw_finding unbiased(const hw_report *report, hw_trial trial, bool on_all) {
    hw_finding finding = {0};
    for (size_t i = 0; i < statistic_count(report->study); i++) {
        hw_curve curve = *hw_report_curve(report, trial, statistic_at(report->study, i));
        if (on_all)
            curve.out_of_reach = 0;
        finding = hw_finding_and(finding, hw_judge_unbiased(&curve));
    }
    return finding;
}

static void judge_method(hw_report *report, const jump_method *kind) {
    const hw_study *study = report->study;
    hw_trial largest = with_budget(study, kind, LARGEST_BUDGET);
    hw_trial many = with_jumps(study, kind, MANY);
    hw_real_text few_alpha = hw_short_number(kind->alphas[FEW]);
    hw_real_text many_alpha = hw_short_number(kind->alphas[MANY]);
    hw_report_claim(report, unbiased(report, largest, false),
                    "%s%s is unbiased with the paper's α = %s, at the largest budget",
                    kind->claim_prefix, kind->method, few_alpha.text);
    hw_report_claim(report, unbiased(report, many, false),
                    "%s%s is unbiased with α = %s, at the budget B", kind->claim_prefix,
                    kind->method, many_alpha.text);
    hw_report_claim(report,
                    lower_error(report, largest, with_budget(study, kind, budget_factors[0])),
                    "%sa larger budget lowers the error of %s", kind->claim_prefix, kind->method);
    hw_report_claim(report, lower_error(report, many, with_jumps(study, kind, FEW)),
                    "%smore jumps (α from %s to %s) lower the error of %s", kind->claim_prefix,
                    few_alpha.text, many_alpha.text, kind->method);
    hw_report_claim(report, lower_error(report, many, with_jumps(study, kind, FAR_TOO_MANY)),
                    "%stoo frequent jumps raise the error of %s", kind->claim_prefix, kind->method);
}

static void judge(hw_report *report) {
    const hw_study *study = report->study;
    judge_structure(report);
    for (size_t i = 0; i < HW_COUNT(methods); i++)
        judge_method(report, &methods[i]);
    hw_finding biased = hw_finding_not(unbiased(report, hw_plain_trial(study, "vsa1"), true));
    if (hw_study_number(study, "links.target_nodes") == hw_study_number(study, "target.nodes"))
        biased = hw_finding_of(HW_NOT_TESTABLE, "every user has a link");
    hw_report_claim(report, biased,
                    "vsa1, the limit of rwt-vsa as α grows, is biased by the users with no link");
}

static void draw_method(hw_report *report, const jump_method *kind, const char *statistic) {
    const hw_study *study = report->study;
    char name[48];
    (void)snprintf(name, sizeof name, "%s-%s", kind->method, statistic);
    const hw_chart empty = {.html = &report->html, .name = name, .subject = kind->method};

    hw_chart chart = empty;
    for (size_t i = 0; i < HW_COUNT(budget_factors); i++)
        hw_chart_add(&chart, hw_report_curve(report, with_budget(study, kind, budget_factors[i]),
                                             statistic));
    chart.variant = "estimates";
    hw_chart_estimates(&chart, false);
    chart.variant = "budget";
    hw_chart_errors(&chart);

    chart = empty;
    chart.variant = "jumps";
    for (int level = FEW; level <= MANY; level++)
        hw_chart_add(&chart, hw_report_curve(report, with_jumps(study, kind, level), statistic));
    hw_chart_add(&chart, hw_report_curve(report, ideal_trial(study, kind), statistic));
    chart.baseline = hw_report_curve(report, hw_plain_trial(study, "rw"), statistic);
    hw_chart_errors(&chart);

    chart = empty;
    chart.variant = "too-frequent";
    chart.subject = "too frequent jumps";
    for (int level = MANY; level < LEVELS; level++)
        hw_chart_add(&chart, hw_report_curve(report, with_jumps(study, kind, level), statistic));
    chart.baseline = hw_report_curve(report, hw_plain_trial(study, "vsa1"), statistic);
    hw_chart_errors(&chart);
}

static void draw(hw_report *report) {
    for (const jump_method *kind = methods; kind < methods + HW_COUNT(methods); kind++) {
        hw_html_heading(&report->html, kind->method);
        for (size_t i = 0; i < statistic_count(report->study); i++)
            draw_method(report, kind, statistic_at(report->study, i));
    }
}

static const hw_stand_in_file files[] = {
    {"follows.txt", HW_ROLE_TARGET},   {"users.txt", HW_ROLE_NODES},
    {"actors.txt", HW_ROLE_AUX_NODES}, {"cast.txt", HW_ROLE_CAST},
    {"fans.txt", HW_ROLE_LINKS},       {0}};

static const hw_paper_count counts[] = {
    {.label = "users", .path = "target.nodes", .paper = {1878127}},
    {.label = "users who are not isolated", .path = "target.non_isolated", .paper = {1035164}},
    {.label = "follows", .path = "target.arcs", .paper = {14861383}},
    {.label = "pairs of users with a follow or a friendship", .path = "target.edges"},
    {.label = "users in the largest component",
     .path = "target.largest_component",
     .paper = {987055}},
    {.label = "follows in it", .path = "target.largest_component_arcs", .paper = {14791482}},
    {.label = "actors", .path = "aux.nodes", .paper = {1123340}},
    {.label = "actors who are not isolated", .path = "aux.non_isolated", .paper = {1122166}},
    {.label = "cooperations", .path = "aux.edges", .paper = {10344364}},
    {.label = "actors in the largest component",
     .path = "aux.largest_component",
     .paper = {1114065}},
    {.label = "cooperations in it", .path = "aux.largest_component_edges", .paper = {10328904}},
    {.label = "fan links", .path = "links.edges", .paper = {225558343}},
    {.label = "users who are fans", .path = "links.target_nodes", .paper = {1419339}},
    {.label = "isolated users who are fans",
     .path = "links.isolated_target_nodes",
     .paper = {842963}},
    {.label = "actors with fans", .path = "links.aux_nodes", .paper = {441413}},
    {.label = "isolated actors with fans", .path = "links.isolated_aux_nodes", .paper = {1174}},
    {.label = "isolated actors with only isolated fans",
     .path = "links.cut_off_aux_nodes",
     .paper = {225}},
    {.label = "isolated users who are fans of only isolated actors",
     .path = "links.cut_off_target_nodes",
     .paper = {393}},
    {0}};

const hw_experiment hw_mtime_experiment = {.name = "mtime",
                                           .title =
                                               "Sampling a follower network through its actors",
                                           .model = "mtime",
                                           .files = files,
                                           .directed = true,
                                           .counts = counts,
                                           .paper_columns = {"paper"},
                                           .components = true,
                                           .add_trials = add_trials,
                                           .introduce = introduce,
                                           .judge = judge,
                                           .draw = draw};
