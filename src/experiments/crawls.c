/* Chooses an experiment's crawls, and draws them. A question costs as much time as hundreds of
 * samples and cannot be pre-drawn, so they are few and short: a small part of the whole job. */
#include "experiments/crawls.h"

#include "report/figure.h"

#include <math.h>
#include <stdio.h>

#define MAX_RUNS 40

/* The largest budget is a quarter of the nodes, within these bounds; each other is half the next.
 */
#define MIN_QUERIES 64
#define MAX_QUERIES 1000

uint64_t hw_crawl_runs(uint64_t runs) {
    return runs ? hw_min(runs, MAX_RUNS) : MAX_RUNS;
}

void hw_add_crawl_trials(hw_study *study) {
    static const char *const walks[] = {"frame", "bridge", "rwt-vsa", "rw", NULL};
    static const char *const maps[] = {"frame", "rrzi-vsa", "vsa2", NULL};
    if (study->crawl_runs == 0)
        return;
    double targets =
        hw_study_number(study, study->draws_venues ? "links.target_nodes" : "target.nodes");
    double queries =
        fmin(fmax((targets + hw_study_number(study, "aux.nodes")) / 4, MIN_QUERIES), MAX_QUERIES);
    for (size_t i = HW_COUNT(study->crawl_queries); i-- > 0;) {
        study->crawl_queries[i] = (uint64_t)queries;
        queries /= 2;
    }
    for (const char *const *method = study->draws_venues ? maps : walks; *method; method++)
        hw_study_add(study, (hw_trial){.method = *method, .crawls = true});
}

void hw_draw_crawls(hw_report *report) {
    const hw_curves *crawls = &report->crawls;
    if (crawls->count == 0)
        return;
    hw_html_heading(&report->html, "Error against distinct questions");
    hw_html_paragraph(
        &report->html,
        "The paper counts samples. A real site charges for each distinct question, so here every "
        "method runs as a crawl and pays for all that it asks: nodes, draws, rectangles, and the "
        "nodes that its weights depend on. frame is hopwalk's frame walk, which %s. No claim is "
        "judged on this figure; hopwalk evaluate --queries measures it for other budgets and more "
        "runs.",
        report->study->draws_venues ? "here uses the map" : "here has one start and no draws");
    hw_figure figure = {.html = &report->html,
                        .x = {"questions", "distinct questions", true},
                        .y = {"nrmse", "NRMSE", true}};
    hw_figure_name(&figure, "nrmse-by-questions");
    hw_figure_title(&figure, "NRMSE of the mean degree, by distinct questions");
    for (const hw_curve *curve = crawls->items; curve < crawls->items + crawls->count; curve++) {
        if (curve == crawls->items || curve->trial != curve[-1].trial)
            hw_figure_series(&figure, HW_SERIES_CURVE, curve->method);
        hw_figure_add(&figure, (hw_figure_point){.x = curve->queries, .y = curve->points->nrmse});
    }
    char caption[160];
    double runs = (double)crawls->items->runs;
    (void)snprintf(caption, sizeof caption,
                   "Error over %s runs, so each point is uncertain by %s or more.",
                   hw_short_number(runs).text, hw_percent(1 / sqrt(2 * runs)).text);
    hw_figure_finish(&figure, caption);
}
