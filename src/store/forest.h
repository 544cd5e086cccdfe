/* Disjoint sets of nodes (union-find), with one entry in memory for each node, and the scans that
 * join them along a dataset's edges and links.
 *
 * A set's root is its lowest node, so a parent is always below its child. An entry below its own
 * node's number is therefore a parent. Any other marks a root, and is root + size - 1. */
#ifndef HW_STORE_FOREST_H
#define HW_STORE_FOREST_H

#include "store/dataset.h"

typedef struct hw_forest {
    hw_dataset *dataset;
    void *entries;
    bool wide;        /* entries have 64 bits, and not 32 */
    uint64_t counted; /* only the nodes below this count in a set's size */
} hw_forest;

/* Returns the bytes that a forest of so many nodes needs, its scans included. */
uint64_t hw_forest_memory(uint64_t nodes);

/* Makes a set of each of `nodes` nodes. Close the forest after a failure too. */
hw_status hw_forest_open(hw_forest *forest, hw_dataset *dataset, uint64_t nodes, uint64_t counted);
void hw_forest_close(hw_forest *forest);

/* Returns the root of the node's set. */
uint64_t hw_forest_root(const hw_forest *forest, uint64_t node);

/* Returns the size of the set whose root is `node`, a counted one; 0 if it is no root. */
uint64_t hw_forest_size(const hw_forest *forest, uint64_t node);

/* Returns the root of the largest set; on a tie, the lowest. */
uint64_t hw_forest_largest(const hw_forest *forest);

/* Joins the ends of every edge of a layer, whose node 0 is the forest's node `first`. If that is 0,
 * nothing may have been joined yet. */
hw_status hw_forest_join_edges(const hw_forest *forest, hw_layer layer, uint64_t first);

/* Joins the ends of every link. The forest holds the target nodes, and then the auxiliary ones. */
hw_status hw_forest_join_links(const hw_forest *forest);

#endif
