/* Lays out an experiment's report: the dataset's counts, the claims, figures and settings. */

#include "output/result.h"
#include "study/experiments/experiment.h"

#include <math.h>
#include <stdlib.h>

static double nan_if_zero(double value) {
    return value > 0 ? value : NAN;
}

static void write_counts(hw_report *report) {
    const hw_study *study = report->study;
    const hw_experiment *experiment = study->experiment;
    const char *const columns[] = {"count", study->generated ? "generated data" : "this dataset",
                                   experiment->paper_columns[0], experiment->paper_columns[1],
                                   NULL};
    hw_html_heading(&report->html, "The dataset");
    hw_html_table(&report->html, "dataset", columns);
    for (const hw_paper_count *row = experiment->counts; row->label; row++) {
        double count = row->path ? hw_study_number(study, row->path) : NAN;
        hw_html_row(&report->html, (hw_html_cell[]){{.text = row->label},
                                                    {.number = count},
                                                    {.number = nan_if_zero(row->paper[0])},
                                                    {.number = nan_if_zero(row->paper[1])}});
    }
    hw_html_end_table(&report->html);
}

static void write_settings(hw_report *report) {
    static const char *const columns[] = {"setting",       "budget",  "alpha", "beta",
                                          "paper's alpha", "queries", NULL};
    hw_html_heading(&report->html, "Settings");
    hw_html_paragraph(
        &report->html,
        "The paper's names are VSᴬ-I for vsa1, VSᴬ-II for vsa2, RRZI-VSᴬ for rrzi-vsa, "
        "RWᵀVSᴬ for rwt-vsa and RWᵀRWᴬ for rwt-rwa. rw is the plain walk. rwwj jumps "
        "straight to uniform target nodes, the ideal that indirect jumps imitate. bridge "
        "is hopwalk's exact replacement for rwt-rwa. Queries count the nodes that a run "
        "looked at on either layer.");
    hw_html_table(&report->html, "settings", columns);
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        if (i > 0 && curve->trial == report->curves.items[i - 1].trial)
            continue;
        hw_label label = hw_curve_label(curve, false);
        hw_html_row(&report->html,
                    (hw_html_cell[]){{.text = label.text},
                                     {.number = curve->budget},
                                     {.number = curve->alpha},
                                     {.number = curve->beta},
                                     {.number = nan_if_zero(curve->trial->paper_alpha)},
                                     {.number = curve->queries}});
    }
    hw_html_end_table(&report->html);
}

static void write_points(hw_report *report) {
    hw_html *html = &report->html;
    hw_document table = hw_document_open(html->context, html->directory, "results", "tsv");
    hw_document_printf(&table,
                       "stat\tmethod\tbudget\talpha\tbeta\tvenue_limit\tkey\ttruth\tmean\tnrmse\n");
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        hw_real_text budget = hw_full_number(curve->budget);
        hw_real_text alpha = hw_full_number(curve->alpha);
        hw_real_text beta = hw_full_number(curve->beta);
        hw_real_text limit = hw_full_number(nan_if_zero((double)curve->trial->venue_limit));
        for (const hw_curve_point *point = curve->points; point < curve->points + curve->count;
             point++)
            hw_document_printf(&table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", curve->statistic,
                               curve->trial->method, budget.text, alpha.text, beta.text, limit.text,
                               hw_full_number(point->key).text, hw_full_number(point->truth).text,
                               hw_full_number(point->mean).text, hw_full_number(point->nrmse).text);
    }
    (void)hw_document_close(&table);
    hw_html_link(html, "results", "Every degree of every setting");
}

/* Draws the estimates of the degrees' CCDF, and the errors of the PDF and the CCDF. */
static void draw_degree_charts(hw_report *report, const hw_experiment *experiment) {
    hw_html_heading(&report->html, "Estimates and their errors");
    hw_chart chart = experiment->chart_of(report, "ccdf-mean", "degree-ccdf");
    hw_chart_estimates(&chart, false);
    chart.name = "ccdf-first-run";
    hw_chart_estimates(&chart, true);
    chart = experiment->chart_of(report, "pdf-nrmse", "degree");
    hw_chart_errors(&chart);
    chart = experiment->chart_of(report, "ccdf-nrmse", "degree-ccdf");
    hw_chart_errors(&chart);
}

hw_status hw_write_experiment_report(hw_report *report) {
    static const char *const columns[] = {"verdict", "claim", "measured", NULL};
    const hw_study *study = report->study;
    hw_html *html = &report->html;
    if (report->curves.count == 0)
        return hw_fail(study->context, HW_ERROR_CORRUPT, "the sums hold no degrees");
    report->result = hw_result_new(study->context, columns);
    hw_result_set_text(report->result, "experiment", study->experiment->name);
    hw_result_set_text(report->result, "fingerprint", hw_study_setting(study, "dataset"));
    hw_result_set_json(report->result, "generated", json_boolean(study->generated));
    hw_result_set_count(report->result, "runs", study->runs);
    hw_result_set_count(report->result, "budget", study->budget);
    hw_result_set_count(report->result, "seed",
                        strtoull(hw_study_setting(study, "seed"), NULL, 10));

    hw_html_open(html, study->experiment->title);
    hw_html_paragraph(
        html,
        "The %s experiment of Zhao, Wang, Lui, Towsley and Guan, “Sampling Online Social "
        "Networks by Random Walk with Indirect Jumps”.",
        study->experiment->name);
    hw_introduce_study(report);
    study->experiment->introduce(report);
    hw_introduce_reach(report);
    write_counts(report);
    hw_html_heading(html, "The paper's claims");
    hw_html_table(html, "claims", columns);
    study->experiment->judge(report);
    hw_html_end_table(html);
    if (study->experiment->draw)
        study->experiment->draw(report);
    else
        draw_degree_charts(report, study->experiment);
    hw_draw_crawls(report);
    hw_html_heading(html, "How the verdicts are reached");
    hw_explain_verdicts(html, report->curves.items[0].nodes);
    write_settings(report);
    write_points(report);
    return hw_html_close(html);
}
