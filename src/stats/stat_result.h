/* What the results of hw_exact, hw_estimate and hw_evaluate have in common: a row for each key of
 * each statistic. */
#ifndef HW_STATS_STAT_RESULT_H
#define HW_STATS_STAT_RESULT_H

#include "output/result.h"
#include "stats/statistic.h"

/* Returns a new result, as hw_result_new does, with the fact "stat". `columns` must start with
 * "stat", a column that is kept only for several statistics. */
hw_result *hw_stat_result_new(const hw_statistics *statistics, const char *const *columns);

/* Returns about the most bytes that a result takes with that many columns and a row for every key.
 * Callers check it before they start, so as not to fail when the work is done. */
uint64_t hw_stat_result_memory(const hw_statistics *statistics, unsigned columns);

/* Starts a row with the statistic's name, where there are several, and the key. */
hw_status hw_stat_result_add_key(hw_result *result, const hw_statistics *statistics,
                                 const hw_statistic *statistic, hw_reader *reader, size_t index);

#endif
