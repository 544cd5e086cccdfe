/* clustering: the mean over the nodes of the share of pairs of neighbours that are neighbours
 * themselves (Watts and Strogatz, 1998). A sample's value comes from stats/clustering.h on a small
 * graph, and otherwise from stats/probes.h. */
#include "stats/edges.h"

const hw_statistic_kind hw_clustering_statistic = {.name = "clustering",
                                                   .reads = HW_READS_NOTHING,
                                                   .form = HW_FORM_MEAN,
                                                   .most = 1,
                                                   .exact = hw_count_triangles};
