/* Counts the target nodes that each kind of method can reach (hw_reach_counts). `convert` keeps the
 * counts in the manifest; for a dataset without them, they take a scan. */
#ifndef HW_STORE_REACH_H
#define HW_STORE_REACH_H

#include "store/dataset.h"

/* Up to this many nodes in the two layers together, counting fits in every memory budget. */
#define HW_REACH_ALWAYS_NODES 4000000
/* Up to this many edges and links together, it takes about a tenth of a second. */
#define HW_REACH_QUICK_EDGES 16000000

/* Returns whether a graph of this shape has its reach counted under every memory budget. Only then
 * may a result depend on the counts. */
bool hw_reach_fits_always(const hw_shape *shape);

/* Sets `*counts`, or leaves them unknown if counting does not fit in the memory left. Needs the
 * adjacencies, the places and the shape, but no manifest. */
hw_status hw_reach_measure(hw_dataset *dataset, hw_reach_counts *counts);

/* Fills in the shape's counts if they are unknown, and are quick to make under every budget.
 * Whether they are known afterwards depends on the dataset alone. */
hw_status hw_reach_provide(hw_dataset *dataset);

#endif
