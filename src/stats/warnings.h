/* The reasons to doubt an estimate, in plain words and with what to try. */
#ifndef HW_STATS_WARNINGS_H
#define HW_STATS_WARNINGS_H

#include "output/result.h"
#include "stats/estimator.h"
#include "stats/runner.h"

/* Warns of the part of the population that the method can never sample. */
void hw_warn_of_reach(hw_result *result, const hw_dataset *dataset, const hw_setting *setting,
                      hw_population population);

/* Warns if a statistic of edges is asked of a method that does not favour hubs, on a graph that has
 * some. `degree` is a statistic of the degree. */
void hw_warn_of_hubs(hw_result *result, const hw_statistics *statistics, const hw_method *method,
                     const hw_statistic *degree);

/* Returns the bytes that hw_warn_of_disagreement allocates. */
uint64_t hw_disagreement_memory(const hw_statistics *statistics);

/* Warns if the chains of the runner's one run give estimates that lie far apart, for any of its
 * statistics or else for `degree`, the degree's CCDF. */
hw_status hw_warn_of_disagreement(hw_result *result, const hw_runner *runner,
                                  const hw_setting *setting, const hw_statistic *degree);

/* Returns the share of the population that the setting cannot reach, or the share of its starts
 * from which it cannot reach the rest, if that is larger. */
double hw_share_out_of_reach(const hw_shape *shape, const hw_setting *setting,
                             hw_population population);

#endif
