/* Barabási-Albert graphs, for the models that are built of them. */
#ifndef HW_SYNTH_BA_H
#define HW_SYNTH_BA_H

#include "synth/items.h"
#include "synth/shuffle.h"

typedef struct hw_ba_shape {
    uint64_t nodes, edges_per_node; /* nodes > edges_per_node > 0 */
    const hw_shuffle *ids;          /* the i-th node to arrive is called ids(first + i) */
    uint64_t first;
    hw_random random;
} hw_ba_shape;

hw_status hw_ba_write(hw_generated_file *out, const hw_ba_shape *shape);

#endif
