/* Starts a result for some statistics, and each of its rows. */
#include "stats/stat_result.h"

#include "stats/request.h"

#include <string.h>

#define BYTES_PER_CELL 10

hw_result *hw_stat_result_new(const hw_statistics *statistics, const char *const columns[2][9]) {
    hw_result *result = hw_result_new(statistics->context,
                                      columns[statistics->by != NULL] + (statistics->count == 1));
    hw_result_set_text(result, "stat", statistics->text);
    if (statistics->by)
        hw_result_set_text(result, "by", statistics->by);
    if (statistics->unused_pairs)
        hw_result_warn(result, "no statistic of distances was asked for, so --pairs was ignored");
    if (statistics->lacks_direction)
        hw_result_warn(result, "this dataset is undirected, so in- and out-degree are both the "
                               "degree; to keep directions, convert it with --directed");
    return result;
}

uint64_t hw_stat_result_memory(const hw_statistics *statistics, unsigned columns) {
    uint64_t bytes = 0, keys = 0;
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        const hw_section *labels =
            statistic->form == HW_FORM_SHARES ? statistic->measure->labels : NULL;
        bytes += statistic->keys * (BYTES_PER_CELL * columns + strlen(statistic->name));
        bytes += labels ? labels->items : 0;
        keys += statistic->keys;
    }
    return statistics->groups ? bytes * statistics->groups + keys * statistics->group_labels->items
                              : bytes;
}

void hw_warn_of_undefined(hw_result *result, const hw_statistic *statistic) {
    hw_result_warn(result, "%s is not defined, as %s", statistic->name, statistic->kind->undefined);
}

void hw_result_add_key(hw_result *result, hw_key key) {
    if (key.group)
        hw_result_add_text(result, key.group);
    if (key.text)
        hw_result_add_text(result, key.text);
    else if (key.level > 0)
        hw_result_add_real(result, key.level);
    else
        hw_result_add_count(result, key.degree);
}

void hw_stat_result_add_key(hw_result *result, const hw_statistics *statistics,
                            const hw_statistic *statistic, hw_key key) {
    if (statistics->count > 1)
        hw_result_add_text(result, statistic->name);
    hw_result_add_key(result, key);
}

hw_estimate_table hw_estimate_table_new(const hw_statistics *statistics, const hw_setting *setting,
                                        uint64_t samples, uint64_t queries) {
    HW_STAT_COLUMNS(columns, "estimate", "low", "high", "samples");
    hw_result *result = hw_stat_result_new(statistics, columns);
    hw_result_set_text(result, "method", setting->method->info.name);
    hw_result_set_real(result, "alpha", setting->alpha);
    hw_result_set_real(result, "beta", setting->beta);
    hw_result_set_count(result, "seed", statistics->context->seed);
    hw_result_set_count(result, "chains", setting->chains);
    hw_result_set_count(result, "budget", setting->budget);
    hw_result_set_count(result, "samples", samples);
    hw_result_set_count(result, "queries", queries);
    hw_warn_of_ignored(result, setting->method->info.name, setting->ignored);
    return (hw_estimate_table){
        .result = result, .statistics = statistics, .setting = setting, .advice = "raise --budget"};
}

void hw_estimate_table_add(hw_estimate_table *table, const hw_statistic *statistic,
                           hw_key_estimate row) {
    hw_stat_result_add_key(table->result, table->statistics, statistic, row.key);
    hw_result_add_real(table->result, row.value);
    hw_result_add_real(table->result, row.low);
    hw_result_add_real(table->result, row.high);
    hw_result_add_count(table->result, row.samples);
    table->rows++;
    /* A CCDF ends on 0 at the largest degree seen, however many samples there are. */
    table->sparse_rows +=
        statistic->form != HW_FORM_DISTANCES && row.samples > 0 && row.samples < HW_FEW_SAMPLES;
}

void hw_estimate_table_end(hw_estimate_table *table, const hw_statistic *statistic,
                           const char *if_none) {
    bool crawls = table->setting->crawls;
    if (table->rows == 0)
        hw_result_warn(table->result, "no sample has a value for %s, so there is no estimate; %s",
                       statistic->name, if_none);
    else if (table->sparse_rows > 0)
        hw_result_warn(table->result,
                       "too few samples: %zu of the %zu values of %s rest on fewer than %d %s "
                       "(see the samples column), and such intervals are often too narrow; %s%s",
                       table->sparse_rows, table->rows, statistic->name, HW_FEW_SAMPLES,
                       crawls ? "nodes" : "samples", table->advice,
                       statistic->form == HW_FORM_SHARES && !statistic->attribute
                           ? ", or estimate the CCDF"
                           : "");
    table->rows = table->sparse_rows = 0;
}
