/* The first cells of a row of values. */
#include "stats/table.h"

hw_result *hw_table_new(const hw_statistics *statistics, const char *const *columns) {
    hw_result *result =
        hw_result_new(statistics->dataset->context, columns + (statistics->count == 1));
    hw_result_set_text(result, "stat", statistics->text);
    if (statistics->lacks_direction)
        hw_result_warn(result, "this dataset is undirected, so in- and out-degree are both the "
                               "degree; to keep directions, convert it with --directed");
    return result;
}

hw_status hw_table_add_key(hw_result *result, const hw_statistics *statistics,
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
