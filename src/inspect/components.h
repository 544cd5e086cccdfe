/* The connected components of a layer, with direction ignored. */
#ifndef HW_INSPECT_COMPONENTS_H
#define HW_INSPECT_COMPONENTS_H

#include "store/dataset.h"

typedef struct hw_components {
    uint64_t count;
    /* Of the largest; on a tie, the one that holds the lowest node. `arcs` only when directed. */
    uint64_t nodes, edges, arcs;
} hw_components;

/* Fails, naming the budget that would be enough, unless hw_components_find fits the memory for both
 * layers. */
hw_status hw_components_require(const hw_dataset *dataset);

/* Finds the components of the target or the auxiliary layer. An isolated node is a component. */
hw_status hw_components_find(hw_dataset *dataset, hw_layer layer, hw_components *found);

#endif
