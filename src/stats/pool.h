/* The sets that samplers draw from. Redrawing until a node will do is quickest, unless hardly any
 * will: then they are listed. The choice rests on the graph alone, so results do not vary with the
 * memory. */
#ifndef HW_STATS_POOL_H
#define HW_STATS_POOL_H

#include "samplers/chain.h"

/* The pool's list is for hw_free, even after a failure. */
hw_status hw_pool_open(hw_dataset *dataset, hw_layer layer, hw_reach reach, hw_pool *pool);

/* The linked auxiliary nodes, to be drawn by a_v. `*redraws` is how many unlinked nodes a crawler
 * would meet for each draw, on average, that the sampler does not. */
hw_status hw_pool_open_sources(hw_dataset *dataset, hw_pool *pool, double *redraws);

#endif
