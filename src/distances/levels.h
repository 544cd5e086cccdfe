/* Reads the target's rows for breadth-first searches, a level at a time: from the resident graph
 * where the engine would hold one, and otherwise from disk, with the level's reads overlapped. A
 * level is the set of nodes that a search has reached at one distance. */
#ifndef HW_DISTANCES_LEVELS_H
#define HW_DISTANCES_LEVELS_H

#include "distances/node_bits.h"
#include "store/dataset.h"

typedef struct hw_levels hw_levels;

/* What the searches need. */
typedef struct hw_level_workload {
    const char *name;       /* of the work, for the message if it does not fit */
    double rows;            /* roughly how many will be read in all */
    uint64_t searches;      /* the most that could run at once: at least 1 */
    uint64_t worker_memory; /* what the caller will allocate for each worker... */
    uint64_t shared_memory; /* ...and besides */
} hw_level_workload;

/* Takes some of a node's neighbours, and returns whether to go on with the level. */
typedef bool (*hw_neighbour_visitor)(void *user, uint64_t node, const uint64_t *neighbours,
                                     size_t count);

/* Requires a target with edges. It may take all the memory that the workload does not ask to be
 * left. Free `*out` even after a failure. */
hw_status hw_levels_open(hw_dataset *dataset, const hw_level_workload *workload, hw_levels **out);

/* Accepts NULL. */
void hw_levels_free(hw_levels *levels);

/* How many workers may read at once: at least 1. */
unsigned hw_levels_workers(const hw_levels *levels);

/* Gives `visit` the neighbours of every node in `level`, in any order, until it returns false. Then
 * empties the level. */
hw_status hw_levels_read(hw_levels *levels, unsigned worker, hw_node_bits *level,
                         hw_neighbour_visitor visit, void *user);

#endif
