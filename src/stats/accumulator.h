/* The accumulator adds each sample to its chain's sums, for any set of statistics. */
#ifndef HW_STATS_ACCUMULATOR_H
#define HW_STATS_ACCUMULATOR_H

#include "samplers/chain.h"
#include "stats/clustering.h"
#include "stats/sample_log.h"
#include "stats/sampled_clustering.h"
#include "stats/statistic.h"

/* Each worker has its own copy. */
typedef struct hw_accumulator {
    const hw_statistics *statistics;
    unsigned thread;
    unsigned
        slots[HW_MAX_STATISTICS + 1]; /* by measure: which of the target's properties it reads */
    unsigned
        link_slot; /* the property that is a node's links; 0 unless only linked samples count */
    /* Offsets in a chain's block of sums, after its bins. */
    size_t counts;          /* of the samples in each bin; 0 for none */
    size_t tail;            /* of its tail of the sample log */
    size_t clustering_sums; /* of its hw_clustering_sums; 0 unless clustering is sampled */
    hw_sample_log *sample_log;
    /* For clustering, one of these two: the worker's own, or one that all the workers share. */
    hw_clustering *clustering;
    hw_sampled_clustering *sampled_clustering;
    const hw_sampler_context *sampler; /* the worker's; it tells a chain's number from its sums */
} hw_accumulator;

/* Adds to the target's view the properties that the statistics read, and notes where they are.
 * Fails if the view has no room. */
hw_status hw_accumulator_add_properties(hw_accumulator *accumulator, bool linked_only,
                                        hw_workload *workload);

/* The hw_accumulate_function for an hw_accumulator. */
bool hw_accumulate(void *opaque, double *sums, uint64_t node, double weight,
                   const uint64_t *properties);

/* Completes the bins of clustering in the sums of a batch's `chains` chains, once they have all
 * stopped. Any one worker's accumulator serves. */
hw_status hw_accumulator_finish(const hw_accumulator *accumulator, uint64_t chains);

#endif
