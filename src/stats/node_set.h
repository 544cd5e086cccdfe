/* Makes the sets of nodes that methods draw from. Drawing again until a usable node comes up is
 * quickest, unless very few are usable: then they are listed. The choice depends on the graph
 * alone, so results do not vary with the memory. */
#ifndef HW_STATS_NODE_SET_H
#define HW_STATS_NODE_SET_H

#include "samplers/chain.h"

/* Fills `set` for uniform draws among the layer's nodes within `reach`. The caller gives its list
 * to hw_free, even after a failure. */
hw_status hw_node_set_open(hw_dataset *dataset, hw_layer layer, hw_reach reach, hw_node_set *set);

/* The same for the linked auxiliary nodes, drawn by a_v. Sets `*redraws` to the mean number of
 * unlinked nodes that a crawler would meet for each draw, and that this set skips. */
hw_status hw_node_set_open_aux(hw_dataset *dataset, hw_node_set *set, double *redraws);

#endif
