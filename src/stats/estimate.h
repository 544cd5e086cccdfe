/* An estimate on a budget of samples: one run of several chains. */
#ifndef HW_STATS_ESTIMATE_H
#define HW_STATS_ESTIMATE_H

#include "stats/request.h"

/* Samples under a setting that was resolved from this request and these statistics, and makes
 * hw_estimate's result. The caller finishes that, after a failure too. */
hw_status hw_estimate_by_samples(hw_statistics *statistics, const hw_estimate_options *request,
                                 const hw_setting *setting, hw_result **result);

#endif
