/* What the results of hw_exact, hw_estimate, hw_crawl and hw_evaluate have in common: a row for
 * each key of each statistic. */
#ifndef HW_STATS_STAT_RESULT_H
#define HW_STATS_STAT_RESULT_H

#include "output/result.h"
#include "samplers/method.h"
#include "stats/statistic.h"

/* Declares the columns of such a result, without groups and with them. */
#define HW_STAT_COLUMNS(name, ...)                                                                 \
    static const char *const name[2][9] = {{"stat", "key", __VA_ARGS__},                           \
                                           {"stat", "group", "key", __VA_ARGS__}}

/* Returns a new result, as hw_result_new does, with the facts "stat" and "by". The column "stat" is
 * kept only for several statistics. */
hw_result *hw_stat_result_new(const hw_statistics *statistics, const char *const columns[2][9]);

/* Warns that the statistic has no value, and why. */
void hw_warn_of_undefined(hw_result *result, const hw_statistic *statistic);

/* Appends the cells of a key: its group, if it has one, and the key itself. */
void hw_result_add_key(hw_result *result, hw_key key);

/* Returns about the most bytes that a result takes with that many columns and a row for every key.
 * Callers check it before they start, so as not to fail when the work is done. */
uint64_t hw_stat_result_memory(const hw_statistics *statistics, unsigned columns);

/* Starts a row with the statistic's name, where there are several, and the key. */
void hw_stat_result_add_key(hw_result *result, const hw_statistics *statistics,
                            const hw_statistic *statistic, hw_key key);

/* One row of an estimate. */
typedef struct hw_key_estimate {
    hw_key key;
    double value, low, high; /* the last two are NaN where there is no interval */
    uint64_t samples;        /* behind the value; in a crawl, distinct nodes */
} hw_key_estimate;

#define HW_ESTIMATE_COLUMNS 7
/* A row that rests on fewer is warned of. */
#define HW_FEW_SAMPLES 10

/* An estimate's result while it is written, one statistic after another. */
typedef struct hw_estimate_table {
    hw_result *result;
    const hw_statistics *statistics;
    const hw_setting *setting;
    const char *advice;       /* how to get more samples */
    size_t rows, sparse_rows; /* of the statistic at hand; the latter have few samples */
} hw_estimate_table;

/* Starts the result, with the setting's facts and a warning of each option that was ignored. */
hw_estimate_table hw_estimate_table_new(const hw_statistics *statistics, const hw_setting *setting,
                                        uint64_t samples, uint64_t queries);
void hw_estimate_table_add(hw_estimate_table *table, const hw_statistic *statistic,
                           hw_key_estimate row);
/* Ends a statistic's rows. Warns if there were none, with that advice; or if some had few samples.
 */
void hw_estimate_table_end(hw_estimate_table *table, const hw_statistic *statistic,
                           const char *if_none);

#endif
