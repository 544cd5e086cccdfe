/* The report of `sample --plot`: the sample's degrees beside those of the whole graph. */
#include "report/figure.h"
#include "report/plot.h"

static void add_series(hw_figure *figure, const hw_result *sample, const char *column,
                       hw_series_style style, const char *label) {
    hw_figure_series(figure, style, label, column);
    /* Summing from the top keeps the small shares of the tail exact. */
    double at_least = 0;
    for (size_t row = hw_result_rows(sample); row-- > 0;) {
        double share = hw_result_number(sample, row, column);
        at_least += share;
        if (share > 0)
            hw_figure_add(figure,
                          (hw_figure_point){.x = hw_result_number(sample, row, "degree") + 1,
                                            .y = fmin(at_least, 1)});
    }
}

static hw_status write_html(hw_html *html, const hw_dataset *dataset, const hw_result *sample) {
    hw_html_open(html, "A sample's degrees");
    hw_html_paragraph(html, "Dataset %s, fingerprint %s. Seed %s.", html->dataset,
                      dataset->fingerprint,
                      hw_full_number(hw_result_fact_number(sample, "seed")).text);
    hw_html_paragraph(html,
                      "The largest gap from the whole graph's distribution function is %s for the "
                      "sample, and %s for its nodes with all their edges.",
                      hw_short_number(hw_result_fact_number(sample, "degree_ks")).text,
                      hw_short_number(hw_result_fact_number(sample, "chosen_degree_ks")).text);
    hw_html_result(html, sample);
    hw_figure figure = {.html = html,
                        .x = {"degree_plus_1", "degree + 1", true},
                        .y = {"share", "share of nodes with at least that degree", true}};
    hw_figure_name(&figure, "degrees");
    hw_figure_title(&figure, "Degrees in a sample of %s nodes by %s",
                    hw_short_number(hw_result_fact_number(sample, "nodes")).text,
                    hw_result_fact_text(sample, "method"));
    add_series(&figure, sample, "whole", HW_SERIES_TRUTH, "the whole graph");
    add_series(&figure, sample, "sample", HW_SERIES_CURVE, "the sample");
    add_series(&figure, sample, "chosen", HW_SERIES_CURVE, "its nodes in the whole");
    hw_figure_finish(&figure,
                     "Where the sample's nodes in the whole lie above the whole graph, the method "
                     "favours high degrees. The sample lies below them by the edges that it cuts.");
    return hw_html_close(html);
}

static bool is_sample(const hw_result *result) {
    return hw_result_fact_text(result, "method") && hw_result_fact_text(result, "summary");
}

hw_status hw_report_sample(hw_dataset *dataset, const hw_result *sample,
                           const hw_report_options *report, hw_result **result) {
    static const hw_plot_kind kind = {"hw_sample", is_sample, write_html};
    return hw_plot(&kind, dataset->context, dataset, sample, report, result);
}
