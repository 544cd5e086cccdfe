/* Graphs for the tests of distances, and the collecting of sampled counts. */
#ifndef HW_TESTS_DISTANCES_GRAPHS_H
#define HW_TESTS_DISTANCES_GRAPHS_H

#include "distances/distances.h"
#include "support.h"

/* Nodes are numbered from 0, and arc i leads from ends[2 * i] to ends[2 * i + 1]. */
typedef struct arc_list {
    uint64_t nodes;
    uint64_t *ends;
    size_t count;
} arc_list;

/* A list with room for `room` arcs. Its `ends` are for free(). */
arc_list arc_list_new(uint64_t nodes, size_t room);
void arc_list_add(arc_list *arcs, uint64_t from, uint64_t to);

/* Uniform arcs, each between two nodes whose numbers differ by a multiple of `groups`. */
arc_list random_arcs(uint64_t nodes, size_t count, uint64_t groups, uint64_t seed);

/* Builds a dataset in the sandbox's directory "graph", in place of the last. `options` may be NULL.
 */
hw_dataset *dataset_of_arcs(sandbox *sandbox, const arc_list *arcs,
                            const hw_build_options *options);

/* The counts of one run, for hw_distance_counts_release. */
hw_distance_counts sample_one_run(hw_dataset *dataset, uint64_t run, uint64_t pairs,
                                  uint64_t work_limit);

/* The lowest share of the runs whose interval holds the exact value: of the mean distance, the
 * effective diameter, and the share at each distance up to one past the longest. Fails if an
 * interval has no width. */
double lowest_coverage(hw_dataset *dataset, const hw_distance_counts *exact,
                       hw_pair_sampling sampling);

#endif
