/* The statistics of pairs of nodes as rows of a result. src/distances counts the pairs. */
#ifndef HW_STATS_PAIRS_H
#define HW_STATS_PAIRS_H

#include "stats/stat_result.h"

/* Counts the distances of `pairs` uniform pairs, those of run 0, as hw_distances_sample does.
 * Release `counts` even after a failure. */
hw_status hw_pairs_sample(hw_dataset *dataset, uint64_t pairs, uint64_t work_limit,
                          hw_distance_counts *counts);

/* Returns how many rows the statistic has for these counts: at least 1. */
size_t hw_pair_rows(const hw_statistic *statistic, const hw_distance_counts *counts);

/* Returns the key of one of those rows. */
hw_key hw_pair_key(const hw_statistic *statistic, const hw_distance_counts *counts, size_t row);

/* Returns the value at a key, which may come from other counts. Its `samples` are the joined pairs.
 */
hw_key_estimate hw_pair_estimate(const hw_statistic *statistic, const hw_distance_counts *counts,
                                 hw_key key);

/* Sets the facts `pairs` and `joined_pairs`, and warns if a path joins few of them. */
void hw_pairs_describe(hw_result *result, const hw_distance_counts *counts);

#endif
