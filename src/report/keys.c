/* Tells kinds of key apart by the type of their cells, and counts by the table of statistics. */
#include "report/keys.h"

#include <math.h>
#include <string.h>

const char *hw_row_statistic(const hw_result *result, size_t row) {
    const char *statistic = hw_result_text(result, row, "stat");
    return statistic ? statistic : hw_result_fact_text(result, "stat");
}

bool hw_rows_agree(const hw_result *result, size_t row, size_t other, const char *column) {
    const char *text = hw_result_text(result, row, column);
    const char *other_text = hw_result_text(result, other, column);
    return text && other_text ? strcmp(text, other_text) == 0 : text == other_text;
}

static hw_keys counted_keys(hw_context *context, const char *name) {
    hw_keys keys = {.kind = HW_KEYS_DISTANCES};
    hw_statistics statistics;
    if (hw_statistics_open(&statistics, context, NULL, &(hw_estimate_options){.statistic = name}) ==
        HW_OK) {
        const hw_statistic_kind *kind = statistics.list[0].kind;
        if (kind->subject != HW_OF_PAIRS)
            keys = (hw_keys){HW_KEYS_DEGREES, kind->reads, kind->form == HW_FORM_CCDF};
    }
    hw_statistics_close(&statistics);
    return keys;
}

hw_keys hw_keys_at(hw_context *context, const hw_result *result, size_t row) {
    const char *statistic = hw_row_statistic(result, row);
    const char *text = hw_result_text(result, row, "key");
    hw_type type = hw_result_type(result, row, "key");
    if (type == HW_TYPE_COUNT)
        return counted_keys(context, statistic);
    if (type == HW_TYPE_REAL)
        return (hw_keys){.kind = HW_KEYS_LEVELS};
    return (hw_keys){.kind =
                         text && strcmp(text, statistic) != 0 ? HW_KEYS_LABELS : HW_KEYS_SINGLE};
}

void hw_key_axes(hw_figure *figure, hw_keys keys, bool shifted) {
    static const char *const degrees[][2] = {
        [HW_READS_DEGREE] = {"degree", "degree + 1"},
        [HW_READS_IN_DEGREE] = {"in-degree", "in-degree + 1"},
        [HW_READS_OUT_DEGREE] = {"out-degree", "out-degree + 1"}};
    static const hw_axis axes[][2] = {
        [HW_KEYS_SINGLE] = {{"place", "", false}, {"estimate", "estimate", false}},
        [HW_KEYS_LABELS] = {{"place", "", false}, {"share", "share of nodes", false}},
        [HW_KEYS_LEVELS] = {{"level", "level: the share of nodes at or below", false},
                            {"quantile", "quantile", false}},
        [HW_KEYS_DISTANCES] = {{"distance", "distance", false},
                               {"share", "share of joined pairs", false}}};
    figure->x = axes[keys.kind][0];
    figure->y = axes[keys.kind][1];
    figure->whole_x = keys.kind == HW_KEYS_DISTANCES;
    if (keys.kind != HW_KEYS_DEGREES)
        return;
    figure->x =
        (hw_axis){shifted ? "degree_plus_1" : "degree", degrees[keys.degree][shifted], true};
    figure->y = (hw_axis){"share", keys.cumulative ? "CCDF" : "PDF", true};
}

static double number_or_least(const hw_result *result, size_t row, const char *column) {
    return fmax(hw_result_number(result, row, column), -INFINITY);
}

size_t hw_largest_rows(const hw_result *result, size_t first, size_t count, const char *column,
                       size_t rows[HW_FIGURE_CATEGORIES]) {
    size_t kept = 0;
    for (size_t row = first; row < first + count; row++) {
        double value = number_or_least(result, row, column);
        size_t position = kept;
        for (; position > 0 && value > number_or_least(result, rows[position - 1], column);
             position--) {
            if (position < HW_FIGURE_CATEGORIES)
                rows[position] = rows[position - 1];
        }
        if (position < HW_FIGURE_CATEGORIES)
            rows[position] = row;
        kept += kept < HW_FIGURE_CATEGORIES;
    }
    return kept;
}
