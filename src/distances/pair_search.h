/* One worker's search for the distance between two nodes. */
#ifndef HW_DISTANCES_PAIR_SEARCH_H
#define HW_DISTANCES_PAIR_SEARCH_H

#include "distances/levels.h"

enum { HW_PAIR_SEARCH_SETS = 4 };

typedef struct hw_pair_search {
    /* The nodes seen from either end, each end's last level, and the level being found. */
    _Alignas(64) hw_node_bits sets[HW_PAIR_SEARCH_SETS];
} hw_pair_search;

typedef struct hw_pair_outcome {
    uint64_t distance; /* 0 if no path joins the nodes */
    uint64_t work;     /* about the pages of rows that it takes; it depends on the graph alone */
} hw_pair_outcome;

/* Searches between two distinct nodes. Requires empty sets, and leaves them so unless it fails. */
hw_status hw_pair_search_run(hw_pair_search *search, hw_levels *levels, unsigned worker,
                             const uint64_t ends[2], hw_pair_outcome *outcome);

#endif
