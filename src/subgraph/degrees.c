/* Counts nodes by degree, and compares the distributions. A graph of m edges has at most 2 sqrt(m)
 * distinct degrees, so the table stays small. */
#include "subgraph/degrees.h"

#include "base/memory.h"
#include "base/number.h"
#include "output/result.h"

#include <math.h>
#include <string.h>

/* Each degree below this has the row of its own number. The others are found by a search. */
enum { DIRECT_ROWS = 1024 };

const char *const hw_degree_columns[] = {"degree", "whole", "sample", "chosen", NULL};

static hw_status insert_row(hw_degree_table *table, size_t at, uint64_t degree) {
    HW_TRY(hw_grow(table->context, (void *)&table->rows, &table->capacity, table->count + 1,
                   sizeof *table->rows));
    memmove(table->rows + at + 1, table->rows + at, (table->count++ - at) * sizeof *table->rows);
    table->rows[at] = (hw_degree_row){.degree = degree};
    return HW_OK;
}

hw_status hw_degree_table_add(hw_degree_table *table, hw_degree_series series, uint64_t degree) {
    while (table->count <= hw_min(degree, DIRECT_ROWS - 1))
        HW_TRY(insert_row(table, table->count, table->count));
    size_t at = hw_min(degree, DIRECT_ROWS);
    for (size_t end = degree < DIRECT_ROWS ? at : table->count; at < end;) {
        size_t middle = at + (end - at) / 2;
        if (table->rows[middle].degree < degree)
            at = middle + 1;
        else
            end = middle;
    }
    if (at == table->count || table->rows[at].degree != degree)
        HW_TRY(insert_row(table, at, degree));
    table->rows[at].nodes[series]++;
    table->nodes[series]++;
    return HW_OK;
}

static double share_of(const hw_degree_table *table, hw_degree_series series, uint64_t nodes) {
    return (double)nodes / (double)table->nodes[series];
}

typedef struct distribution {
    double mean;
    double gap; /* the largest between its distribution function and the whole's */
    uint64_t isolated, median, ninetieth, largest;
} distribution;

static distribution measure(const hw_degree_table *table, hw_degree_series series) {
    distribution found = {.isolated = table->rows[0].nodes[series]};
    uint64_t all = table->nodes[series], below = 0, whole_below = 0, sum = 0;
    for (const hw_degree_row *row = table->rows; row < table->rows + table->count; row++) {
        found.median = 2 * below < all ? row->degree : found.median;
        found.ninetieth = 10 * below < 9 * all ? row->degree : found.ninetieth;
        found.largest = below < all ? row->degree : found.largest;
        below += row->nodes[series];
        whole_below += row->nodes[HW_DEGREES_WHOLE];
        sum += row->degree * row->nodes[series];
        found.gap = fmax(found.gap, fabs(share_of(table, series, below) -
                                         share_of(table, HW_DEGREES_WHOLE, whole_below)));
    }
    found.mean = share_of(table, series, sum);
    return found;
}

static void add_rows(const hw_degree_table *table, hw_result *result) {
    for (const hw_degree_row *row = table->rows; row < table->rows + table->count; row++) {
        if (row->nodes[HW_DEGREES_WHOLE] + row->nodes[HW_DEGREES_SAMPLE] == 0)
            continue;
        hw_result_add_count(result, row->degree);
        for (hw_degree_series series = 0; series < HW_DEGREE_SERIES; series++)
            hw_result_add_real(result, share_of(table, series, row->nodes[series]));
    }
}

void hw_degree_table_describe(const hw_degree_table *table, hw_result *result,
                              hw_text_builder *summary) {
    static const struct {
        const char *words, *mean, *gap;
    } names[] = {{"the whole graph", "whole_mean_degree", NULL},
                 {"the sample", "mean_degree", "degree_ks"},
                 {"its nodes in the whole", "chosen_mean_degree", "chosen_degree_ks"}};
    add_rows(table, result);
    hw_text_builder_line(summary, "degrees", "%-22s %8s %7s %7s %9s %9s %6s", "", "mean", "median",
                         "90%", "largest", "isolated", "gap");
    for (hw_degree_series series = 0; series < HW_DEGREE_SERIES; series++) {
        distribution found = measure(table, series);
        hw_result_set_real(result, names[series].mean, found.mean);
        hw_text_builder_line(
            summary, "", "%-22s %8s %7s %7s %9s %8s%%", names[series].words,
            hw_real(round(100 * found.mean) / 100, 0).text, hw_format_count(found.median).text,
            hw_format_count(found.ninetieth).text, hw_format_count(found.largest).text,
            hw_real(round(1000 * share_of(table, series, found.isolated)) / 10, 0).text);
        if (!names[series].gap)
            continue;
        hw_result_set_real(result, names[series].gap, found.gap);
        hw_text_builder_add(summary, " %6s", hw_real(round(1000 * found.gap) / 1000, 0).text);
    }
}
