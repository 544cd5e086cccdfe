/* Barabási-Albert graphs, for the models that are built of them. */
#ifndef HW_GENERATE_BA_H
#define HW_GENERATE_BA_H

#include "generate/items.h"
#include "generate/shuffle.h"

typedef struct hw_ba_shape {
    uint64_t nodes, edges_per_node; /* nodes > edges_per_node > 0 */
    const hw_shuffle *ids;          /* the i-th node to arrive has the id ids(first + i) */
    uint64_t first;
    hw_random random;
} hw_ba_shape;

/* Appends a graph's edges to `out`, a pair of ids in each row. Fails if the budget cannot hold the
 * table of replaced draws. */
hw_status hw_ba_write(hw_generated_file *out, const hw_ba_shape *shape);

#endif
