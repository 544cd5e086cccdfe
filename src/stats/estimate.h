/* An estimate on a budget of samples. hw_estimate itself is in src/crawl, which also has budgets of
 * distinct questions. */
#ifndef HW_STATS_ESTIMATE_H
#define HW_STATS_ESTIMATE_H

#include "samplers/method.h"
#include "stats/statistic.h"

/* Whether the options make the estimate a crawl: they have `queries`, or their method takes no
 * other budget. Where they name no method, the size of the network calls for that one. */
bool hw_counts_questions(const hw_estimate_options *options);

/* Fills `setting` as hw_setting_resolve does, and also refuses what only a crawl takes or gives. */
hw_status hw_setting_for_samples(const hw_statistics *statistics,
                                 const hw_estimate_options *options, hw_setting *setting);

/* Records that the method cannot estimate `nodes` or `edges`. */
hw_status hw_refuse_totals(hw_context *context, const hw_method *method);

/* Does hw_estimate's work, for options that have been through hw_options_copy. */
hw_status hw_estimate_by_samples(hw_dataset *dataset, const hw_estimate_options *options,
                                 hw_result **result);

#endif
