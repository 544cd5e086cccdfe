/* The exact local clustering of a whole graph, by counting its triangles. */
#ifndef HW_STATS_TRIANGLES_H
#define HW_STATS_TRIANGLES_H

#include "store/dataset.h"

/* Sets `*sum` to the sum of the coefficients of all target nodes, or of the linked ones. Takes most
 * of the memory left, unless the graph needs less. */
hw_status hw_clustering_sum(hw_dataset *dataset, bool linked_only, double *sum);

#endif
