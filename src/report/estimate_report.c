/* The report of `estimate --plot` and `crawl --plot`: a table of the single values and quantiles,
 * then a figure for each statistic that has several rows, all with their 95% intervals. */
#include "report/keys.h"
#include "report/plot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Bars of a PDF closer than this factor would run together. */
#define BAR_SPACING 1.1

/* Consecutive rows: those of one statistic, or of one of its groups. */
typedef struct row_range {
    const hw_result *estimate;
    hw_keys keys;
    size_t first, end;
} row_range;

/* The rows from `first` that agree in the column, up to `limit`. */
static row_range range_from(row_range rows, size_t first, size_t limit, const char *column) {
    rows.first = rows.end = first;
    while (rows.end < limit && hw_rows_agree(rows.estimate, first, rows.end, column))
        rows.end++;
    return rows;
}

/* Moves on to the next statistic, from an empty range at first. Returns false after the last. */
static bool next_statistic(hw_context *context, row_range *rows) {
    *rows = range_from(*rows, rows->end, hw_result_rows(rows->estimate), "stat");
    if (rows->first == rows->end)
        return false;
    rows->keys = hw_keys_at(context, rows->estimate, rows->first);
    return true;
}

static bool has_intervals(const row_range *rows) {
    for (size_t row = rows->first; row < rows->end; row++) {
        if (!isnan(hw_result_number(rows->estimate, row, "low")))
            return true;
    }
    return false;
}

static bool is_grouped(const hw_result *estimate) {
    return hw_result_text(estimate, 0, "group") != NULL;
}

static bool is_crawl(const hw_result *estimate) {
    return !isnan(hw_result_fact_number(estimate, "listed"));
}

static const char *explain_intervals(const row_range *rows) {
    if (rows->keys.kind == HW_KEYS_DISTANCES)
        return "Each interval is for its distance alone.";
    if (is_crawl(rows->estimate))
        return has_intervals(rows)
                   ? "Each interval is the jackknife over groups of samples, for its "
                     "key alone. It cannot show what the crawl never reached."
                   : "There were too few questions for an interval.";
    return has_intervals(rows)
               ? "Each interval comes from how the chains differ, and is for its key "
                 "alone. It cannot show a bias that all chains share."
               : "One chain gives no interval.";
}

/* ---- The table ---- */

static void write_value(hw_html *html, const row_range *rows, size_t row) {
    const hw_result *estimate = rows->estimate;
    double low = hw_result_number(estimate, row, "low");
    double high = hw_result_number(estimate, row, "high");
    const char *group = hw_result_text(estimate, row, "group");
    const char *key = rows->keys.kind == HW_KEYS_SINGLE ? "" : hw_result_text(estimate, row, "key");
    double value = hw_result_number(estimate, row, "estimate");
    hw_html_row(html,
                (hw_html_cell[]){{.text = hw_row_statistic(estimate, row)},
                                 {.text = group ? group : ""},
                                 {.text = key, .number = hw_result_number(estimate, row, "key")},
                                 {.number = value, .error = high - low},
                                 {.number = low, .error = high - low},
                                 {.number = high, .error = high - low}});
}

static void write_values(hw_html *html, const hw_result *estimate) {
    static const char *const columns[] = {"stat", "group", "key", "estimate", "low", "high", NULL};
    bool started = false;
    for (row_range rows = {.estimate = estimate}; next_statistic(html->context, &rows);) {
        if (rows.keys.kind != HW_KEYS_SINGLE && rows.keys.kind != HW_KEYS_LEVELS &&
            rows.end - rows.first > 1)
            continue;
        if (!started) {
            hw_html_paragraph(html, "Low and high are the ends of the 95%% interval. A dash marks "
                                    "what is not defined, or has no interval.");
            hw_html_table_without(html, "values", columns,
                                  is_grouped(estimate) ? NULL : columns[1]);
        }
        started = true;
        for (size_t row = rows.first; row < rows.end; row++)
            write_value(html, &rows, row);
    }
    if (started)
        hw_html_end_table(html);
}

/* ---- The figures ---- */

static hw_figure_point point_at(const hw_result *estimate, size_t row, double x,
                                const char *category) {
    return (hw_figure_point){.x = x,
                             .y = hw_result_number(estimate, row, "estimate"),
                             .low = hw_result_number(estimate, row, "low"),
                             .high = hw_result_number(estimate, row, "high"),
                             .category = category};
}

static void add_numbers(hw_figure *figure, const row_range *rows, bool shifted) {
    bool thinned = rows->keys.kind == HW_KEYS_DEGREES && !rows->keys.cumulative;
    double next = 0;
    for (size_t row = rows->first; row < rows->end; row++) {
        double x = hw_result_number(rows->estimate, row, "key") + shifted;
        if (thinned && x < next)
            continue;
        hw_figure_add(figure, point_at(rows->estimate, row, x, NULL));
        next = x * BAR_SPACING;
    }
}

/* The places along an axis of texts: each is a text of the column, in that row. */
typedef struct categories {
    const char *column;
    size_t rows[HW_FIGURE_CATEGORIES], count;
    bool partial; /* some texts have no place */
} categories;

/* Chooses the texts with the largest estimates, each once. */
static categories choose_categories(const row_range *rows, const char *column) {
    categories chosen = {.column = column};
    for (;;) {
        size_t best = rows->end;
        double largest = -INFINITY;
        for (size_t row = rows->first; row < rows->end; row++) {
            double value = hw_result_number(rows->estimate, row, "estimate");
            bool is_new = value > largest;
            for (size_t i = 0; is_new && i < chosen.count; i++)
                is_new = !hw_rows_agree(rows->estimate, chosen.rows[i], row, column);
            if (is_new) {
                best = row;
                largest = value;
            }
        }
        chosen.partial = best < rows->end;
        if (!chosen.partial || chosen.count == HW_FIGURE_CATEGORIES)
            return chosen;
        chosen.rows[chosen.count++] = best;
    }
}

static void add_categories(hw_figure *figure, const row_range *rows, const categories *places,
                           double offset) {
    for (size_t i = 0; i < places->count; i++) {
        for (size_t row = rows->first; row < rows->end; row++) {
            if (hw_rows_agree(rows->estimate, places->rows[i], row, places->column))
                hw_figure_add(figure,
                              point_at(rows->estimate, row, (double)i + 1 + offset,
                                       hw_result_text(rows->estimate, row, places->column)));
        }
    }
}

/* Each group is a series, but for single values, whose groups lie along the axis. Returns how many
 * series there are, of which `series` takes the first. */
static size_t split_series(const row_range *rows, row_range series[HW_FIGURE_COLOURS]) {
    const char *column = rows->keys.kind == HW_KEYS_SINGLE ? "stat" : "group";
    size_t count = 0;
    for (row_range next = {.end = rows->first}; next.end < rows->end; count++) {
        next = range_from(*rows, next.end, rows->end, column);
        if (count < HW_FIGURE_COLOURS)
            series[count] = next;
    }
    return count;
}

static void start_series(hw_figure *figure, const row_range *rows) {
    bool intervals = has_intervals(rows);
    hw_series_style style =
        rows->keys.kind == HW_KEYS_DISTANCES ? HW_SERIES_COLUMNS : HW_SERIES_BARS;
    if (rows->keys.cumulative || rows->keys.kind == HW_KEYS_LEVELS)
        style = HW_SERIES_BAND;
    const char *label = intervals ? "estimate with its 95% interval" : "estimate";
    const char *group = rows->keys.kind == HW_KEYS_SINGLE
                            ? NULL
                            : hw_result_text(rows->estimate, rows->first, "group");
    hw_figure_series(figure, intervals ? style : HW_SERIES_POINTS, group ? group : label,
                     group ? group : "");
}

static void set_title(hw_figure *figure, const row_range *rows) {
    const hw_result *estimate = rows->estimate;
    const char *statistic = hw_row_statistic(estimate, rows->first);
    bool crawled = is_crawl(estimate);
    hw_figure_name(figure, "%.*s%s", HW_NAME_TEXT, statistic,
                   is_grouped(estimate) ? "-by-group" : "");
    if (rows->keys.kind == HW_KEYS_DISTANCES)
        hw_figure_title(figure, "%s, from %s pairs", statistic,
                        hw_short_number(hw_result_fact_number(estimate, "pairs")).text);
    else
        hw_figure_title(
            figure, "%s by %s, %s %s", statistic, hw_result_fact_text(estimate, "method"),
            hw_short_number(hw_result_fact_number(estimate, crawled ? "queries" : "samples")).text,
            crawled ? "questions" : "samples");
}

static void draw(hw_html *html, const row_range *rows) {
    hw_key_kind kind = rows->keys.kind;
    row_range series[HW_FIGURE_COLOURS];
    size_t all_series = split_series(rows, series), count = hw_min(all_series, HW_FIGURE_COLOURS);
    bool shifted = false;
    for (size_t i = 0; i < count && kind == HW_KEYS_DEGREES; i++)
        shifted |= hw_result_number(rows->estimate, series[i].first, "key") == 0;
    categories places = {0};
    if (kind == HW_KEYS_SINGLE || kind == HW_KEYS_LABELS)
        places = choose_categories(rows, kind == HW_KEYS_SINGLE ? "group" : "key");

    hw_figure figure = {.html = html};
    set_title(&figure, rows);
    hw_key_axes(&figure, rows->keys, shifted);
    if (kind == HW_KEYS_LABELS)
        figure.y.column = "estimate";
    for (size_t i = 0; i < count; i++) {
        start_series(&figure, &series[i]);
        if (places.column)
            add_categories(&figure, &series[i], &places, hw_side_by_side(i, count));
        else
            add_numbers(&figure, &series[i], shifted);
    }
    bool thinned = kind == HW_KEYS_DEGREES && !rows->keys.cumulative &&
                   figure.point_count < rows->end - rows->first;
    char caption[400];
    (void)snprintf(caption, sizeof caption, "%s%s%s%s", explain_intervals(rows),
                   thinned ? " Of the high degrees, only some are shown." : "",
                   places.partial ? " Only the largest are shown." : "",
                   all_series > count ? " Only the first groups are shown." : "");
    hw_figure_finish(&figure, caption);
}

static hw_status write_html(hw_html *html, const hw_dataset *dataset, const hw_result *estimate) {
    hw_html_open(html, "An estimate and its interval");
    hw_real_text seed = hw_full_number(hw_result_fact_number(estimate, "seed"));
    const char *method = hw_result_fact_text(estimate, "method");
    if (dataset)
        hw_html_paragraph(html, "Dataset %s, fingerprint %s. Method %s, seed %s.", html->dataset,
                          dataset->fingerprint, method, seed.text);
    else
        hw_html_paragraph(html, "From the answers of a source. Method %s, seed %s.", method,
                          seed.text);
    hw_html_result(html, estimate);
    write_values(html, estimate);
    for (row_range rows = {.estimate = estimate}; next_statistic(html->context, &rows);) {
        if (rows.end - rows.first > 1)
            draw(html, &rows);
    }
    return hw_html_close(html);
}

static bool is_estimate(const hw_result *result) {
    return hw_result_fact_text(result, "method") && hw_result_fact_text(result, "stat");
}

static const hw_plot_kind estimate_plot = {"hw_estimate or hw_crawl", is_estimate, write_html};

hw_status hw_report_estimate(hw_dataset *dataset, const hw_result *estimate,
                             const hw_report_options *report, hw_result **result) {
    return hw_plot(&estimate_plot, dataset->context, dataset, estimate, report, result);
}

hw_status hw_report_crawl(hw_context *context, const hw_result *crawl,
                          const hw_report_options *report, hw_result **result) {
    return hw_plot(&estimate_plot, context, NULL, crawl, report, result);
}
