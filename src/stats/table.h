/* The rows that hw_exact and hw_estimate have in common. */
#ifndef HW_STATS_TABLE_H
#define HW_STATS_TABLE_H

#include "output/result.h"
#include "stats/statistic.h"

/* `columns` starts with "stat", which is kept only for several statistics. Sets the fact "stat". */
hw_result *hw_table_new(const hw_statistics *statistics, const char *const *columns);

/* About the most that a table of `columns` takes, with a row for every key. A job counts it before
 * it starts, so as not to fail when the work is done. */
uint64_t hw_table_memory(const hw_statistics *statistics, unsigned columns);

/* Starts a row with the statistic's name, where there are several, and the key. */
hw_status hw_table_add_key(hw_result *result, const hw_statistics *statistics,
                           const hw_statistic *statistic, hw_reader *reader, size_t index);

#endif
