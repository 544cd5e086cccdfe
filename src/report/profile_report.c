/* The report of `profile --plot`: the profile's values in plain words, panel by panel; then the
 * distributions of degree and distance; then the warnings, which say what was left out. */
#include "report/keys.h"
#include "report/plot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* How a statistic is put to the reader. */
typedef struct wording {
    const char *name;  /* it ends with ':' where an attribute's name follows */
    const char *panel; /* NULL for the attribute's own */
    const char *label, *meaning;
    bool percent;
} wording;

static const wording wordings[] = {
    {"nodes", "Size", "Nodes", "", false},
    {"edges", "Size", "Edges", "pairs of neighbours", false},
    {"arcs", "Size", "Arcs", "edges, counted in each direction that they have", false},
    {"isolated", "Size", "Isolated nodes", "those with no edge", false},
    {"components", "Size", "Components", "sets of nodes that paths join", false},
    {"largest-component", "Size", "Largest component", "its nodes", false},
    {"mean-degree", "Degrees", "Mean degree", "neighbours of a node", false},
    {"max-degree", "Degrees", "Highest degree", "", false},
    {"degree-quantiles", "Degrees", "Degree at most", "", false},
    {"in-degree-quantiles", "Degrees", "In-degree at most", "", false},
    {"out-degree-quantiles", "Degrees", "Out-degree at most", "", false},
    {"reciprocity", "Structure", "Reciprocity", "arcs whose opposite exists", true},
    {"clustering", "Structure", "Clustering",
     "the share of a node's pairs of neighbours that have an edge, on average", false},
    {"triangles", "Structure", "Triangles", "", false},
    {"transitivity", "Structure", "Transitivity",
     "the share of two-edge paths that a third edge closes", false},
    {"assortativity", "Structure", "Assortativity",
     "the correlation of the degrees at an edge's ends", false},
    {"mean-distance", "Distances", "Mean distance", "edges on a shortest path", false},
    {"effective-diameter", "Distances", "Effective diameter",
     "90% of the joined pairs lie within it", false},
    {"joined-pairs", "Distances", "Joined pairs", "pairs of nodes with a path between them", true},
    {"aux-nodes", "Auxiliary layer", "Auxiliary nodes", "", false},
    {"links", "Auxiliary layer", "Links", "between target and auxiliary nodes", false},
    {"linked-nodes", "Auxiliary layer", "Linked nodes", "target nodes with a link", true},
    {"attr:", NULL, "Mean", "", false},
    {"homophily:", NULL, "Homophily", "edges whose ends have the same value", true}};

/* A statistic with no wording keeps its name. */
static wording wording_of(const char *statistic) {
    size_t length = strcspn(statistic, ":");
    length += statistic[length] == ':';
    for (size_t i = 0; i < HW_COUNT(wordings); i++) {
        if (strlen(wordings[i].name) == length && strncmp(wordings[i].name, statistic, length) == 0)
            return wordings[i];
    }
    return (wording){statistic, "Other", statistic, "", false};
}

/* ---- The table ---- */

/* Writes markup, then text from the data. */
static void put(hw_html *html, const char *markup, const char *text) {
    hw_document_printf(&html->file, "%s", markup);
    hw_document_text(&html->file, HW_SYNTAX_HTML, text);
}

static bool is_estimated(const hw_result *profile, size_t row) {
    return !isnan(hw_result_number(profile, row, "estimate")) &&
           hw_result_number(profile, row, "low") != hw_result_number(profile, row, "high");
}

/* Writes a cell with the row's value, and under it the interval of an estimate. */
static void put_value(hw_html *html, const hw_result *profile, size_t row, bool percent) {
    double scale = percent ? 100 : 1;
    double value = scale * hw_result_number(profile, row, "estimate");
    double low = scale * hw_result_number(profile, row, "low");
    double high = scale * hw_result_number(profile, row, "high");
    /* A share just short of the whole must not be rounded up to it. */
    double error = high > low ? high - low : percent ? 100 - value : fabs(value);
    const char *unit = percent ? "%" : "";
    hw_document_printf(&html->file, "<td class=\"number\">");
    if (isnan(value))
        hw_document_printf(&html->file, "<small>not defined</small>");
    else
        hw_document_printf(&html->file, "<b>%s%s%s</b>", is_estimated(profile, row) ? "≈ " : "",
                           hw_number_within(value, error).text, unit);
    if (high > low)
        hw_document_printf(&html->file, "<small>%s to %s%s</small>",
                           hw_number_within(low, error).text, hw_number_within(high, error).text,
                           unit);
    hw_document_printf(&html->file, "</td>");
}

static void put_row(hw_html *html, const hw_result *profile, size_t row, wording words) {
    put(html, "<tr><td>", words.label);
    put(html, "<small>", words.meaning);
    put(html, "</small></td>", "");
    put_value(html, profile, row, words.percent);
    hw_document_printf(&html->file, "</tr>\n");
}

/* The quantiles lie side by side in one row of the panel, each under its level. */
static void put_quantiles(hw_html *html, const hw_result *profile, size_t first, size_t end,
                          wording words) {
    put(html,
        "<tr><td colspan=\"2\"><table class=\"levels\"><tr><td><small>Share of nodes</small></td>",
        "");
    for (size_t row = first; row < end; row++)
        hw_document_printf(&html->file, "<td class=\"number\"><small>%s</small></td>",
                           hw_percent(hw_result_number(profile, row, "key")).text);
    put(html, "</tr>\n<tr><td>", words.label);
    put(html, "</td>", "");
    for (size_t row = first; row < end; row++)
        put_value(html, profile, row, false);
    hw_document_printf(&html->file, "</tr></table></td></tr>\n");
}

static void put_statistic(hw_html *html, const hw_result *profile, size_t first, size_t end,
                          hw_key_kind kind) {
    wording words = wording_of(hw_row_statistic(profile, first));
    if (kind == HW_KEYS_LEVELS) {
        put_quantiles(html, profile, first, end, words);
        return;
    }
    for (size_t row = first; row < end; row++) {
        const char *label = hw_result_text(profile, row, "key");
        if (kind == HW_KEYS_LABELS && label)
            words = (wording){.label = label, .meaning = "", .percent = true};
        put_row(html, profile, row, words);
    }
}

/* Returns the row after the last of the statistic that starts at `first`. */
static size_t statistic_end(const hw_result *profile, size_t first) {
    size_t end = first + 1;
    while (end < hw_result_rows(profile) && hw_rows_agree(profile, first, end, "stat"))
        end++;
    return end;
}

/* Returns the first row of the distribution of distances, which is left for a figure, or SIZE_MAX.
 */
static size_t write_panels(hw_html *html, const hw_result *profile) {
    size_t distances = SIZE_MAX;
    const char *open = NULL;
    hw_document_printf(&html->file, "<div class=\"panels\">\n");
    for (size_t first = 0, end = 0; first < hw_result_rows(profile); first = end) {
        end = statistic_end(profile, first);
        hw_key_kind kind = hw_keys_at(html->context, profile, first).kind;
        if (kind == HW_KEYS_DISTANCES) {
            distances = first;
            continue;
        }
        const char *statistic = hw_row_statistic(profile, first);
        wording words = wording_of(statistic);
        const char *panel = words.panel ? words.panel : statistic + strlen(words.name);
        if (!open || strcmp(panel, open) != 0) {
            put(html, open ? "</table></section>\n<section><h2>" : "<section><h2>", panel);
            if (!words.panel)
                hw_document_printf(&html->file, " <small>attribute%s</small>",
                                   kind == HW_KEYS_LABELS ? ": its commonest values" : "");
            hw_document_printf(&html->file, "</h2><table>\n");
        }
        open = panel;
        put_statistic(html, profile, first, end, kind);
    }
    hw_document_printf(&html->file, "</table></section>\n</div>\n");
    return distances;
}

/* ---- The figures ---- */

/* A half of an entry of the fact `degrees`: 0 for the degree and 1 for its nodes. NaN past the end.
 */
static double degree_entry(const hw_result *profile, size_t index, int half) {
    char path[48];
    (void)snprintf(path, sizeof path, "degrees.%zu.%d", index, half);
    return hw_result_fact_number(profile, path);
}

static void draw_degrees(hw_html *html, const hw_result *profile) {
    size_t count = 0;
    double nodes = 0;
    for (; !isnan(degree_entry(profile, count, 0)); count++)
        nodes += degree_entry(profile, count, 1);
    if (count < 2)
        return;
    hw_figure figure = {.html = html,
                        .x = {"degree", "degree", true},
                        .y = {"share", "share of nodes with at least that degree", true},
                        .without_legend = true};
    hw_figure_name(&figure, "degrees");
    hw_figure_title(&figure, "Distribution of degree");
    hw_figure_series(&figure, HW_SERIES_POINTS, "exact", "");
    double at_least = nodes;
    for (size_t i = 0; i < count; i++) {
        hw_figure_add(&figure,
                      (hw_figure_point){.x = degree_entry(profile, i, 0), .y = at_least / nodes});
        at_least -= degree_entry(profile, i, 1);
    }
    hw_figure_finish(&figure, "Exact, with a point for each degree above 0 that a node has.");
}

static void draw_distances(hw_html *html, const hw_result *profile, size_t first) {
    size_t end = statistic_end(profile, first);
    if (isnan(hw_result_number(profile, first, "estimate")))
        return;
    if (end - first < 2) {
        hw_html_paragraph(html, "Every joined pair that was tried is at distance %s.",
                          hw_short_number(hw_result_number(profile, first, "key")).text);
        return;
    }
    bool estimated = is_estimated(profile, first);
    hw_figure figure = {.html = html, .without_legend = true};
    hw_key_axes(&figure, (hw_keys){.kind = HW_KEYS_DISTANCES}, false);
    hw_figure_name(&figure, "distances");
    hw_figure_title(&figure, "Distribution of distance");
    hw_figure_series(&figure, HW_SERIES_COLUMNS, estimated ? "estimate" : "exact", "");
    for (size_t row = first; row < end; row++)
        hw_figure_add(
            &figure,
            (hw_figure_point){.x = hw_result_number(profile, row, "key"),
                              .y = hw_result_number(profile, row, "estimate"),
                              .low = estimated ? hw_result_number(profile, row, "low") : NAN,
                              .high = estimated ? hw_result_number(profile, row, "high") : NAN});
    hw_figure_finish(&figure, estimated ? "Estimated, with the 95% interval of each share."
                                        : "Exact, over all the pairs that a path joins.");
}

/* ---- The page ---- */

/* The fact `pairs` is the number of all pairs where the distances are exact. This is then 0. */
static double drawn_pairs(hw_context *context, const hw_result *profile) {
    for (size_t row = 0; row < hw_result_rows(profile); row++) {
        if (is_estimated(profile, row) &&
            hw_keys_at(context, profile, row).kind == HW_KEYS_DISTANCES)
            return hw_result_fact_number(profile, "pairs");
    }
    return 0;
}

static void explain_estimates(hw_html *html, const hw_result *profile) {
    size_t row = 0;
    while (row < hw_result_rows(profile) && !is_estimated(profile, row))
        row++;
    if (row == hw_result_rows(profile)) {
        hw_html_paragraph(html, "Every value is exact.");
        return;
    }
    const char *method = hw_result_fact_text(profile, "method");
    double samples = hw_result_fact_number(profile, "samples");
    double pairs = drawn_pairs(html->context, profile);
    char chains[96] = "", searches[64] = "";
    if (method && samples > 0)
        (void)snprintf(chains, sizeof chains, "%s samples by the method %.16s%s",
                       hw_short_number(samples).text, method, pairs > 0 ? " and " : "");
    if (pairs > 0)
        (void)snprintf(searches, sizeof searches, "%s random pairs of nodes",
                       hw_short_number(pairs).text);
    hw_html_paragraph(html,
                      "A value marked ≈ is an estimate, with its 95%% interval below it; the rest "
                      "are exact. The estimates come from %s%s, with seed %s.",
                      chains, chains[0] || searches[0] ? searches : "a sample",
                      hw_full_number(hw_result_fact_number(profile, "seed")).text);
}

static hw_status write_html(hw_html *html, const hw_dataset *dataset, const hw_result *profile) {
    char title[160], name[128];
    hw_ellipsize(name, sizeof name, html->dataset);
    (void)snprintf(title, sizeof title, "Profile of %s", name);
    hw_html_open(html, title);
    explain_estimates(html, profile);
    size_t distances = write_panels(html, profile);
    draw_degrees(html, profile);
    if (distances != SIZE_MAX)
        draw_distances(html, profile, distances);
    if (hw_result_warning(profile, 0))
        hw_html_heading(html, "Warnings, and what was left out");
    hw_html_result(html, profile);
    hw_html_paragraph(html, "The dataset's fingerprint is %s.", dataset->fingerprint);
    return hw_html_close(html);
}

/* Of the results with a row for each statistic, only a profile was not asked for by `--stat`. */
static bool is_profile(const hw_result *result) {
    return hw_result_text(result, 0, "stat") && !hw_result_fact_text(result, "stat");
}

hw_status hw_report_profile(hw_dataset *dataset, const hw_result *profile,
                            const hw_report_options *report, hw_result **result) {
    static const hw_plot_kind kind = {"hw_profile", is_profile, write_html};
    return hw_plot(&kind, dataset->context, dataset, profile, report, result);
}
