/* Chooses an experiment's crawls, and draws them. A question costs as much time as hundreds of
 * samples and cannot be pre-drawn, so they are few and short: a small part of the whole job. */

#include "base/random.h"
#include "store/reader.h"
#include "study/experiments/experiment.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The runs, and the largest budget; each other budget is half the next. The frame walk reads every
 * id in an answer, so it gets less of both where a link leads on average to a LONG_ANSWER. */
static const struct { uint64_t runs, queries; } usual = {40, 1000}, with_long_answers = {20, 240};
#define LONG_ANSWER 2000
#define PROBES 256

/* On a small network the largest budget is a quarter of the nodes, but at least this. */
#define MIN_QUERIES 64

/* Adds to `*sum` the length of the answer behind one link of each of some random nodes. */
static hw_status probe(const hw_dataset *dataset, hw_reader *reader, uint64_t *sum) {
    const hw_section *links = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET_LINKS);
    const hw_section *back = hw_dataset_adjacency(dataset, HW_ADJACENCY_AUX_LINKS);
    hw_random random = hw_random_stream(0, 0);
    for (unsigned i = 0; links && i < PROBES; i++) {
        uint64_t node = hw_random_below(&random, links->rows), length = 0, linked = 0;
        HW_TRY(hw_reader_value(reader, links, node, &length));
        if (length == 0)
            continue;
        HW_TRY(hw_reader_items(reader, links, node, hw_random_below(&random, length), &linked, 1,
                               &length));
        HW_TRY(hw_reader_value(reader, back, linked, &length));
        *sum += length;
    }
    return HW_OK;
}

hw_status hw_plan_crawls(hw_dataset *dataset, uint64_t study_runs, uint64_t *runs,
                         uint64_t *queries) {
    hw_reader *reader = NULL;
    uint64_t sum = 0;
    hw_status status = hw_reader_new(dataset, HW_READER_MIN_MEMORY, &reader);
    if (status == HW_OK)
        status = probe(dataset, reader, &sum);
    hw_reader_free(reader);
    bool is_long = sum / PROBES >= LONG_ANSWER;
    *runs =
        hw_min(study_runs ? study_runs : UINT64_MAX, (is_long ? with_long_answers : usual).runs);
    *queries = (is_long ? with_long_answers : usual).queries;
    return status;
}

void hw_add_crawl_trials(hw_study *study) {
    static const char *const walks[] = {"frame", "bridge", "rwt-vsa", "rw", NULL};
    static const char *const maps[] = {"frame", "rrzi-vsa", "vsa2", NULL};
    study->crawl_runs = strtoull(hw_study_setting(study, "crawl runs"), NULL, 10);
    if (study->crawl_runs == 0)
        return;
    double queries =
        fmin(fmax((hw_study_nodes(study) + hw_study_number(study, "aux.nodes")) / 4, MIN_QUERIES),
             (double)strtoull(hw_study_setting(study, "crawl queries"), NULL, 10));
    for (size_t i = HW_COUNT(study->crawl_queries); i-- > 0;) {
        study->crawl_queries[i] = (uint64_t)queries;
        queries /= 2;
    }
    for (const char *const *method = study->draws_venues ? maps : walks; *method; method++)
        hw_study_add(study, (hw_trial){.method = *method, .crawls = true});
}

void hw_draw_crawls(hw_report *report) {
    const hw_curves *crawls = &report->crawls;
    if (report->study->crawl_runs == 0)
        return;
    hw_html_heading(&report->html, "Error against distinct questions");
    if (report->lacks_crawls)
        hw_report_warn(report, "Some crawls did not fit in memory, and are missing from the figure "
                               "of error against distinct questions; raise --memory.");
    if (crawls->count == 0)
        return;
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
            hw_figure_series(&figure, HW_SERIES_CURVE, curve->method, curve->method);
        hw_figure_add(&figure, (hw_figure_point){.x = curve->queries, .y = curve->points->nrmse});
    }
    char caption[160];
    double runs = (double)crawls->items->runs;
    (void)snprintf(caption, sizeof caption,
                   "Error over %s runs, so each point is uncertain by %s or more.",
                   hw_short_number(runs).text, hw_percent(1 / sqrt(2 * runs)).text);
    hw_figure_finish(&figure, caption);
}
