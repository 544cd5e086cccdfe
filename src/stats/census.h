/* The bins of every measure over a whole population, by sequential reads. */
#ifndef HW_STATS_CENSUS_H
#define HW_STATS_CENSUS_H

#include "stats/statistic.h"

/* Makes `*bins`, for hw_free even after a failure. Refuses a population without a node, or without
 * a value for some statistic. */
hw_status hw_census(const hw_statistics *statistics, bool linked_only, double **bins);

#endif
