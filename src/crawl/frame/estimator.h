/* Turns the rounds of a frame walk into each node's share of the estimate, in every set of the
 * jackknife. */
#ifndef HW_CRAWL_FRAME_ESTIMATOR_H
#define HW_CRAWL_FRAME_ESTIMATOR_H

#include "crawl/frame/round.h"

/* All zeros is one with no rounds. */
typedef struct hw_frame_estimator {
    struct hw_round_scales *rounds;
    size_t round_count, round_capacity;
    struct hw_group_share *shares; /* in the order in which the nodes were asked about */
    size_t share_count, share_capacity;
    double known_targets[HW_SETS]; /* core or frame, summed over the rounds by their weights */
    double known_shares[HW_SETS];  /* the same, each over the round's estimate of the nodes */
} hw_frame_estimator;

void hw_frame_estimator_close(hw_frame_estimator *estimator, hw_context *context);

/* Adds a round of at least one tour, which counts `weight` among the rounds. The classes must still
 * be that round's. Sets `*mean_degree` to its own estimate, or to 0 if it met no population. */
hw_status hw_frame_estimator_add(hw_frame_estimator *estimator, const hw_frame_classes *classes,
                                 const hw_frame_round *round, double weight, double *mean_degree);

/* Replaces what `sums` hold by the estimate from all the rounds so far. The classes must be
 * updated. */
hw_status hw_frame_estimator_write(const hw_frame_estimator *estimator,
                                   const hw_frame_classes *classes, hw_crawl_sums *sums);

/* Replaces what `sums` hold by the core alone, each node counting 1. If that is `exact`, the
 * intervals have no width; otherwise there are none. */
hw_status hw_frame_write_core(const hw_frame_classes *classes, bool exact, hw_crawl_sums *sums);

#endif
