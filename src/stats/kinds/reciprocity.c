/* reciprocity: the share of arcs whose opposite exists. A node with d neighbours and a arcs, in and
 * out, has a - d neighbours that are joined to it both ways. So 2 (a - d) of its arcs have an
 * opposite, and the statistic is the mean of that share with each node counted a times. */
#include "stats/statistic.h"

#include <math.h>

static hw_status share_of_arcs(const hw_measured_node *node, double *value) {
    *value = node->arcs > 0 ? 2 * (node->arcs - node->read) / node->arcs : NAN;
    return HW_OK;
}

static hw_status prepare(hw_statistics *statistics, hw_statistic *statistic, hw_measure *measure) {
    (void)measure;
    statistic->unit = statistics->dataset->shape.directed;
    return HW_OK;
}

/* The manifest has both counts. */
static hw_status exact(const hw_statistics *statistics, bool linked_only, double *bins) {
    (void)linked_only;
    const hw_shape *shape = &statistics->dataset->shape;
    double edges = (double)shape->layers[HW_LAYER_TARGET].edges;
    bins += hw_statistics_measure_of(statistics, &hw_reciprocity_statistic)->first_bin;
    bins[HW_BIN_WEIGHT] = shape->directed ? (double)shape->arcs : 2 * edges;
    bins[HW_BIN_SUM] = bins[HW_BIN_SQUARES] = 2 * (bins[HW_BIN_WEIGHT] - edges);
    return HW_OK;
}

const hw_statistic_kind hw_reciprocity_statistic = {.name = "reciprocity",
                                                    .subject = HW_OF_EDGES,
                                                    .reads = HW_READS_ARCS,
                                                    .form = HW_FORM_MEAN,
                                                    .most = 1,
                                                    .value = share_of_arcs,
                                                    .prepare = prepare,
                                                    .exact = exact,
                                                    .undefined = "the graph has no edges"};
