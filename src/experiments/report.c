/* The report of one of the paper's experiments, and what other reports share with it. */
#include "experiments/report.h"

#include "base/file.h"
#include "base/memory.h"
#include "output/result.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

void hw_introduce_study(hw_report *report) {
    const hw_study *study = report->study;
    hw_page_say(&report->page, "Dataset %s, fingerprint %s. Each setting ran %s times, seed %s.",
                study->dataset, hw_study_setting(study, "dataset"),
                hw_brief((double)study->runs).text, hw_study_setting(study, "seed"));
}

static hw_status write_table(hw_context *context, const char *path, const hw_result *result) {
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return hw_fail_errno(context, errno, "cannot create %s", path);
    hw_status status = hw_result_write(result, HW_STYLE_TSV, file);
    if (status == HW_OK)
        return hw_sync_close(context, file, path);
    (void)close(file);
    return status;
}

void hw_page_result(hw_page *page, const char *name, const hw_result *result) {
    char *path = hw_format(page->context, "%s/%s.tsv", page->directory, name);
    if (path && hw_check(page->context) == HW_OK)
        (void)write_table(page->context, path, result);
    hw_free(page->context, path);
    for (size_t i = 0; hw_result_warning(result, i); i++)
        hw_page_caution(page, "%s", hw_result_warning(result, i));
    hw_page_link(page, name, "Every number behind the figures");
}

static double or_nothing(double value) {
    return value > 0 ? value : NAN;
}

static void write_counts(hw_report *report) {
    const hw_study *study = report->study;
    const hw_recipe *recipe = study->recipe;
    const char *const columns[] = {"count", study->generated ? "generated data" : "this dataset",
                                   recipe->paper_columns[0], recipe->paper_columns[1], NULL};
    hw_page_heading(&report->page, "The dataset");
    hw_page_table(&report->page, "dataset", columns);
    for (const hw_count_row *row = recipe->counts; row->label; row++) {
        double count = row->path ? hw_study_fact(study, row->path) : NAN;
        hw_page_row(&report->page, (hw_page_cell[]){{.text = row->label},
                                                    {.number = count},
                                                    {.number = or_nothing(row->paper[0])},
                                                    {.number = or_nothing(row->paper[1])}});
    }
    hw_page_end_table(&report->page);
}

static void write_settings(hw_report *report) {
    static const char *const columns[] = {"setting",       "budget",  "alpha", "beta",
                                          "paper's alpha", "queries", NULL};
    hw_page_heading(&report->page, "Settings");
    hw_page_say(&report->page,
                "The paper's names are VSᴬ-I for vsa1, VSᴬ-II for vsa2, RRZI-VSᴬ for rrzi-vsa, "
                "RWᵀVSᴬ for rwt-vsa and RWᵀRWᴬ for rwt-rwa. rw is the plain walk. rwwj jumps "
                "straight to uniform target nodes, the ideal that indirect jumps imitate. bridge "
                "is hopwalk's exact replacement for rwt-rwa. Queries count the nodes that a run "
                "looked at on either layer.");
    hw_page_table(&report->page, "settings", columns);
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        if (i > 0 && curve->trial == report->curves.items[i - 1].trial)
            continue;
        hw_label label = hw_curve_label(curve, false);
        hw_page_row(&report->page,
                    (hw_page_cell[]){{.text = label.text},
                                     {.number = curve->budget},
                                     {.number = curve->alpha},
                                     {.number = curve->beta},
                                     {.number = or_nothing(curve->trial->paper_alpha)},
                                     {.number = curve->queries}});
    }
    hw_page_end_table(&report->page);
}

static void write_points(hw_report *report) {
    hw_page *page = &report->page;
    hw_document table = hw_document_open(page->context, page->directory, "results", "tsv");
    hw_put(&table, "stat\tmethod\tbudget\talpha\tbeta\tvenue_limit\tkey\ttruth\tmean\tnrmse\n");
    for (size_t i = 0; i < report->curves.count; i++) {
        const hw_curve *curve = &report->curves.items[i];
        hw_real_text budget = hw_in_full(curve->budget);
        hw_real_text alpha = hw_in_full(curve->alpha);
        hw_real_text beta = hw_in_full(curve->beta);
        hw_real_text limit = hw_in_full(or_nothing((double)curve->trial->venue_limit));
        for (const hw_point *point = curve->points; point < curve->points + curve->count; point++)
            hw_put(&table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", curve->statistic,
                   curve->trial->method, budget.text, alpha.text, beta.text, limit.text,
                   hw_in_full(point->key).text, hw_in_full(point->truth).text,
                   hw_in_full(point->mean).text, hw_in_full(point->nrmse).text);
    }
    (void)hw_document_close(&table);
    hw_page_link(page, "results", "Every degree of every setting");
}

static hw_status read_curves(hw_report *report, hw_shelves shelves) {
    for (size_t trial = 0; trial < report->study->trial_count; trial++) {
        hw_result *table = NULL;
        HW_TRY(hw_batches_total(report->study, shelves, trial, &table));
        hw_status status = hw_curves_read(&report->curves, report->study, trial, table);
        hw_result_free(table);
        HW_TRY(status);
    }
    return report->curves.count > 0
               ? HW_OK
               : hw_fail(report->study->context, HW_ERROR_CORRUPT, "the sums hold no degrees");
}

hw_status hw_write_experiment(hw_report *report, hw_shelves shelves) {
    static const char *const columns[] = {"verdict", "claim", "measured", NULL};
    const hw_study *study = report->study;
    hw_page *page = &report->page;
    HW_TRY(read_curves(report, shelves));
    report->result = hw_result_new(study->context, columns);
    hw_result_set_text(report->result, "experiment", study->recipe->name);
    hw_result_set_text(report->result, "fingerprint", hw_study_setting(study, "dataset"));
    hw_result_set_json(report->result, "generated", json_boolean(study->generated));
    hw_result_set_count(report->result, "runs", study->runs);
    hw_result_set_count(report->result, "budget", study->budget);
    hw_result_set_count(report->result, "seed",
                        strtoull(hw_study_setting(study, "seed"), NULL, 10));

    hw_page_open(page, study->recipe->title);
    hw_page_say(page,
                "The %s experiment of Zhao, Wang, Lui, Towsley and Guan, “Sampling Online Social "
                "Networks by Random Walk with Indirect Jumps”.",
                study->recipe->name);
    hw_introduce_study(report);
    study->recipe->introduce(report);
    write_counts(report);
    hw_page_heading(page, "The paper's claims");
    hw_page_table(page, "claims", columns);
    study->recipe->judge(report);
    hw_page_end_table(page);
    study->recipe->draw(report);
    hw_page_heading(page, "How the verdicts are reached");
    hw_explain_verdicts(page, report->curves.items[0].nodes);
    write_settings(report);
    write_points(report);
    return hw_page_close(page);
}
