/* Starts a result for some statistics, and each of its rows. */
#include "stats/stat_result.h"

#include <string.h>

#define BYTES_PER_CELL 10

hw_result *hw_stat_result_new(const hw_statistics *statistics, const char *const *columns) {
    hw_result *result =
        hw_result_new(statistics->dataset->context, columns + (statistics->count == 1));
    hw_result_set_text(result, "stat", statistics->text);
    if (statistics->lacks_direction)
        hw_result_warn(result, "this dataset is undirected, so in- and out-degree are both the "
                               "degree; to keep directions, convert it with --directed");
    return result;
}

uint64_t hw_stat_result_memory(const hw_statistics *statistics, unsigned columns) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        const hw_section *labels = statistic->measure->labels;
        bytes += statistic->keys * (BYTES_PER_CELL * columns + strlen(statistic->name));
        bytes += labels ? labels->items : 0;
    }
    return bytes;
}

hw_status hw_stat_result_add_key(hw_result *result, const hw_statistics *statistics,
                                 const hw_statistic *statistic, hw_reader *reader, size_t index) {
    hw_key key;
    HW_TRY(hw_key_read(statistic, reader, index, &key));
    if (statistics->count > 1)
        hw_result_add_text(result, statistic->name);
    if (key.text)
        hw_result_add_text(result, key.text);
    else
        hw_result_add_count(result, key.degree);
    return hw_check(statistics->dataset->context);
}
