/* The accumulator adds each sample to its chain's sums, for any set of statistics. */
#ifndef HW_STATS_ACCUMULATOR_H
#define HW_STATS_ACCUMULATOR_H

#include "samplers/chain.h"
#include "stats/clustering.h"
#include "stats/probes.h"
#include "stats/sample_log.h"
#include "stats/statistic.h"

/* Each worker has its own copy. */
typedef struct hw_accumulator {
    const hw_statistics *statistics;
    unsigned thread;
    unsigned
        slots[HW_MAX_STATISTICS + 1]; /* by measure: which of the target's properties it reads */
    unsigned
        link_slot; /* the property that is a node's links; 0 unless only linked samples count */
    unsigned group_slot, in_slot, out_slot; /* likewise: its group, and its arcs in and out */
    /* Offsets in a chain's block of sums, after its bins. */
    size_t counts;     /* of the samples in each bin; 0 for none */
    size_t tail;       /* of its tail of the sample log */
    size_t probe_sums; /* of its sums in probes.h; 0 for none */
    hw_sample_log *sample_log;
    hw_clustering *clustering;         /* the worker's own, for the clustering of a small graph */
    hw_probes *probes;                 /* shared by all the workers */
    const hw_sampler_context *sampler; /* the worker's; it tells a chain's number from its sums */
} hw_accumulator;

/* Adds to the target's view the properties that the statistics read, and notes where they are.
 * Fails if the view has no room. */
hw_status hw_accumulator_add_properties(hw_accumulator *accumulator, bool linked_only,
                                        hw_workload *workload);

/* The hw_accumulate_function for an hw_accumulator. */
bool hw_accumulate(void *opaque, double *sums, uint64_t node, double weight,
                   const uint64_t *properties);

/* Completes the bins that need probes in the sums of a batch's `chains` chains, once they have all
 * stopped. Any one worker's accumulator serves. */
hw_status hw_accumulator_finish(const hw_accumulator *accumulator, uint64_t chains);

#endif
