/* Fills the bins of every measure exactly, by scanning the whole population. */
#ifndef HW_STATS_EXACT_SCAN_H
#define HW_STATS_EXACT_SCAN_H

#include "stats/statistic.h"

/* Allocates and fills `*bins`, which the caller gives to hw_free even after a failure. Refuses a
 * population that has no node, or no value for some statistic. */
hw_status hw_exact_scan(const hw_statistics *statistics, bool linked_only, double **bins);

#endif
