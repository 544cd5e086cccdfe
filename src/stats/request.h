/* A request is what a caller asks of a sampler. `estimate`, `evaluate`, `crawl` and `sample` all
 * state theirs as an hw_estimate_options, and resolve it here, so each parameter has one default,
 * one bound and one message. */
#ifndef HW_STATS_REQUEST_H
#define HW_STATS_REQUEST_H

#include "samplers/method.h"
#include "stats/statistic.h"

#define HW_MAX_BUDGET UINT64_C(100000000000000)
#define HW_MAX_QUERIES UINT64_C(1000000000)
#define HW_MAX_CRAWL_CHAINS 16

/* Initializes the fields of a request that the options of every command have. */
#define HW_SHARED_OPTIONS(options)                                                                 \
    .beta = (options)->beta, .jump_rate = (options)->jump_rate,                                    \
    .venue_limit = (options)->venue_limit, .starts = (options)->starts,                            \
    .start_count = (options)->start_count

/* Stands for the method where only distances are asked for. They come from uniform pairs, and need
 * no sampler. */
extern const hw_method hw_pairs_method;

/* Returns the setting of that method, with the pairs of a resolved setting as its budget. */
hw_setting hw_pairs_setting(uint64_t pairs);

/* Checks the request and fills `setting`, or fails with the reason. Without a dataset it is a crawl
 * of a source. `statistics` is NULL where none are taken. An option that the method does not take
 * is checked and then dropped. Calls hw_reach_provide where the default method, or the warning of
 * what the method cannot reach, depends on it. */
hw_status hw_request_resolve(hw_context *context, hw_dataset *dataset,
                             const hw_estimate_options *request, const hw_statistics *statistics,
                             hw_setting *setting);

/* The first half of that: refuses options that mean nothing, whatever the method and the dataset.
 */
hw_status hw_request_check(hw_context *context, const hw_estimate_options *request, bool crawls);

/* Returns the request's options that the method does not take, as bits for hw_warn_of_ignored. */
unsigned hw_ignored_options(const hw_estimate_options *request, const hw_method *method);
void hw_warn_of_ignored(hw_result *result, const char *method, unsigned ignored);

/* Refuses a population that is none of hw_population. */
hw_status hw_check_population(hw_context *context, hw_population population);

/* Returns the budget of samples that is taken where none is given. */
uint64_t hw_default_budget(uint64_t nodes);

/* Returns the venue limit that was given, or the default for 0. */
uint64_t hw_venue_limit(uint64_t given);

/* Returns whether bridge is known to reach every target node, whatever the memory budget. It is
 * then the default method, and otherwise rwwj is. */
bool hw_bridge_reaches_all(const hw_shape *shape);

#endif
