/* The distances between the target's nodes, without direction or weights: counted over all pairs or
 * over a sample of them, and the values that follow from the counts.
 *
 * A pair is two distinct nodes, in no order. It is joined if a path leads from one to the other. */
#ifndef HW_DISTANCES_DISTANCES_H
#define HW_DISTANCES_DISTANCES_H

#include "store/dataset.h"

typedef struct hw_distance_count {
    uint64_t distance, pairs;
} hw_distance_count;

typedef struct hw_distance_counts {
    uint64_t tried, joined; /* pairs; none is tried in a graph of fewer than two nodes */
    uint64_t nodes;         /* of the graph; every distance is less */
    bool sampled;
    hw_distance_count *at; /* the distances that occur, ascending; their pairs add up to `joined` */
    size_t count;
} hw_distance_counts;

/* Counts all pairs, or refuses beforehand if that does not fit the memory left. If it will take
 * long, a remark first says how long. Release `counts` even after a failure. */
hw_status hw_distances_exact(hw_dataset *dataset, hw_distance_counts *counts);
void hw_distance_counts_release(hw_context *context, hw_distance_counts *counts);

/* Enough for every interval below to be of use. */
#define HW_FEWEST_JOINED_PAIRS 64

/* The runs from `first` to `first + count - 1`, each of `pairs` uniform pairs. A pair depends on
 * the context's seed, its run and its number in the run alone. */
typedef struct hw_pair_sampling {
    uint64_t first, count, pairs;
    /* Unless 0: a run ends early (see `tried`) at the first pair with which the work on its joined
     * pairs reaches this and there are HW_FEWEST_JOINED_PAIRS of them. A unit of work is about one
     * page of rows, but is counted from the graph alone, so where a run ends depends only on the
     * graph and the seed. */
    uint64_t work_limit;
} hw_pair_sampling;

/* Takes the counts of one run, which are valid only during the call. It is called on the caller's
 * thread and in the order of the runs, while the searches hold nearly all the memory: about 1 MiB
 * is left for it. */
typedef hw_status (*hw_distance_receiver)(void *user, uint64_t run,
                                          const hw_distance_counts *counts);

/* Needs 6 bits for each node, and refuses beforehand if they do not fit the memory left. */
hw_status hw_distances_sample(hw_dataset *dataset, const hw_pair_sampling *sampling,
                              hw_distance_receiver receive, void *user);

/* A value with its 95% interval. For exact counts, both ends are the value. All three are NaN where
 * no pair is joined. */
typedef struct hw_distance_value {
    double value, low, high;
} hw_distance_value;

/* Among the joined pairs: the share at a distance, which need not occur in the counts; their mean
 * distance; and the distance within which 90% of them lie, interpolated as SNAP does. */
hw_distance_value hw_distance_share(const hw_distance_counts *counts, uint64_t distance);
hw_distance_value hw_mean_distance(const hw_distance_counts *counts);
hw_distance_value hw_effective_diameter(const hw_distance_counts *counts);

#endif
