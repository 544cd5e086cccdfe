/* The paper's second experiment: the degrees of the users who checked in around New York, from
 * venues drawn off the map by random region zoom-in. */
#include "study/experiments/experiment.h"

#include <math.h>

#define VENUE_SHARE 0.05
#define MIN_DRAWS 20
#define LONG_RUN 20        /* times the budget, for testing convergence */
#define MIN_LONG_RUN 20000 /* some venues are drawn once in thousands of tries */

static const double new_york[] = {40.4, -74.3, 41.4, -73.3};
static const uint64_t venue_limits[] = {10, 50, 100};

#define MIN_LIMIT venue_limits[0]
#define USUAL_LIMIT venue_limits[1]
#define MAX_LIMIT venue_limits[HW_COUNT(venue_limits) - 1]

static hw_trial zoom_trial(const hw_study *study, uint64_t venue_limit) {
    return (hw_trial){.method = "rrzi-vsa", .budget = study->budget, .venue_limit = venue_limit};
}

static hw_trial long_trial(const hw_study *study) {
    hw_trial trial = zoom_trial(study, USUAL_LIMIT);
    trial.budget = hw_max(hw_budget_times(study, LONG_RUN), MIN_LONG_RUN);
    return trial;
}

static hw_trial uniform_trial(const hw_study *study) {
    return (hw_trial){.method = "vsa2", .budget = study->budget};
}

static uint64_t paper_draws(const hw_study *study) {
    return (uint64_t)round(VENUE_SHARE * hw_study_number(study, "aux.nodes"));
}

static void add_trials(hw_study *study) {
    if (isnan(hw_study_number(study, "south")))
        (void)hw_fail(study->context, HW_ERROR_UNSUPPORTED,
                      "the lbsn experiment needs venues with coordinates, and %s has none; convert "
                      "with --checkins or --places, and --region 40.4,-74.3,41.4,-73.3",
                      study->dataset);
    study->budget =
        study->requested_budget ? study->requested_budget : hw_max(paper_draws(study), MIN_DRAWS);
    study->statistics = "degree,degree-ccdf";
    study->draws_venues = true;
    study->population = HW_POPULATION_LINKED;
    for (size_t i = 0; i < HW_COUNT(venue_limits); i++)
        hw_study_add(study, zoom_trial(study, venue_limits[i]));
    hw_study_add(study, uniform_trial(study));
    hw_study_add(study, long_trial(study));
}

static void introduce(hw_report *report) {
    const hw_study *study = report->study;
    hw_html_paragraph(
        &report->html,
        "The population is the users with a check-in inside the region, and a user's "
        "degree counts all their friends. rrzi-vsa draws venues from a map that answers "
        "with at most K of them. vsa2 draws them uniformly, which takes a list of all "
        "venues, and stands for the ideal. The paper does not state its values of K.");
    hw_html_paragraph(&report->html,
                      "The budget B is %s draws of a venue, which is %s of the venues; the paper "
                      "draws 5%%.",
                      hw_short_number((double)study->budget).text,
                      hw_percent((double)study->budget / hw_study_number(study, "aux.nodes")).text);
    const double region[] = {hw_study_number(study, "south"), hw_study_number(study, "west"),
                             hw_study_number(study, "north"), hw_study_number(study, "east")};
    bool same = true;
    for (size_t side = 0; side < HW_COUNT(region); side++)
        same &= fabs(region[side] - new_york[side]) < 1e-9;
    if (!same)
        hw_html_warning(&report->html,
                        "This dataset's region is %s,%s,%s,%s, not the paper's New York. For that, "
                        "convert with --region 40.4,-74.3,41.4,-73.3.",
                        hw_full_number(region[0]).text, hw_full_number(region[1]).text,
                        hw_full_number(region[2]).text, hw_full_number(region[3]).text);
}

static void judge(hw_report *report) {
    const hw_study *study = report->study;
    hw_finding good = {0};
    for (size_t i = 0; i < HW_COUNT(venue_limits); i++)
        good =
            hw_finding_and(good, hw_judge_good(hw_report_curve(
                                     report, zoom_trial(study, venue_limits[i]), "degree-ccdf")));
    hw_report_claim(report, good, "rrzi-vsa gives good estimates of the CCDF for each K");
    hw_report_claim(
        report,
        hw_judge_converging(hw_report_curve(report, zoom_trial(study, USUAL_LIMIT), "degree-ccdf"),
                            hw_report_curve(report, long_trial(study), "degree-ccdf")),
        "rrzi-vsa converges to the truth as the budget grows");

    hw_trial usual = zoom_trial(study, USUAL_LIMIT);
    hw_report_claim(
        report,
        hw_finding_and(
            hw_judge_better_at_low_degrees(hw_report_curve(report, usual, "degree")),
            hw_judge_better_at_low_degrees(hw_report_curve(report, usual, "degree-ccdf"))),
        "low degrees are estimated better than high ones");

    hw_trial small = zoom_trial(study, MIN_LIMIT);
    hw_trial large = zoom_trial(study, MAX_LIMIT);
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, large, small, HW_LOW_DEGREES),
                    "a larger K lowers the error at low degrees");
    hw_report_claim(report, hw_judge_pdf_and_ccdf(report, large, small, HW_HIGH_DEGREES),
                    "a larger K lowers the error at high degrees (the paper finds this on "
                    "Brightkite, but not on Gowalla)");
    hw_report_claim(report,
                    hw_judge_pdf_and_ccdf(report, uniform_trial(study), large, HW_ALL_DEGREES),
                    "a better way to draw venues (here, uniformly) lowers the error further");
}

static hw_chart chart_of(hw_report *report, const char *name, const char *statistic) {
    const hw_study *study = report->study;
    hw_chart chart = {.html = &report->html, .name = name};
    for (size_t i = 0; i < HW_COUNT(venue_limits); i++)
        hw_chart_add(&chart,
                     hw_report_curve(report, zoom_trial(study, venue_limits[i]), statistic));
    hw_chart_add(&chart, hw_report_curve(report, uniform_trial(study), statistic));
    return chart;
}

static const hw_stand_in_file files[] = {
    {"edges.txt", HW_ROLE_TARGET}, {"checkins.txt", HW_ROLE_CHECKINS}, {0}};

static const hw_paper_count counts[] = {
    {.label = "users", .path = "target.nodes", .paper = {58228, 196591}},
    {.label = "friendships", .path = "target.edges", .paper = {214078, 950327}},
    {.label = "users in the largest component",
     .path = "target.largest_component",
     .paper = {56739, 196591}},
    {.label = "friendships in it",
     .path = "target.largest_component_edges",
     .paper = {212945, 950327}},
    {.label = "venues anywhere", .paper = {772966, 1280969}},
    {.label = "users with a check-in anywhere", .paper = {51406, 107092}},
    {.label = "check-ins anywhere", .paper = {4491143, 6442890}},
    {.label = "venues in the region", .path = "aux.nodes", .paper = {23484, 26448}},
    {.label = "users with a check-in there", .path = "links.target_nodes", .paper = {4257, 7399}},
    {.label = "check-ins there", .path = "links.rows", .paper = {33656, 113423}},
    {.label = "distinct pairs of user and venue there", .path = "links.edges"},
    {0}};

const hw_experiment hw_lbsn_experiment = {.name = "lbsn",
                                          .title = "Sampling a city's users through its venues",
                                          .model = "checkins",
                                          .files = files,
                                          .region = new_york,
                                          .counts = counts,
                                          .paper_columns = {"paper: Brightkite", "paper: Gowalla"},
                                          .components = true,
                                          .add_trials = add_trials,
                                          .introduce = introduce,
                                          .judge = judge,
                                          .chart_of = chart_of};
