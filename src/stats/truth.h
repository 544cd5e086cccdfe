/* The keys of an evaluation, with their true values. */
#ifndef HW_STATS_TRUTH_H
#define HW_STATS_TRUTH_H

#include "stats/ledger.h"
#include "stats/statistic.h"

/* Gives the evaluation a key for each of the statistics', in order, with the truth over whichever
 * populations its settings are held to. */
hw_status hw_truth_find(hw_evaluation *evaluation, const hw_statistics *statistics);

#endif
