/* The sums behind the statistics of edges.
 *
 * Each is a formula of sums over the edges. An exact scan gives every edge the weight 1. A sample
 * gives some of its edges the weights that make the sums right on average (probes.h). The terms
 * arrive in an order that depends on the memory, so they are added in fixed point. */
#ifndef HW_STATS_EDGES_H
#define HW_STATS_EDGES_H

#include "base/random.h"
#include "stats/statistic.h"

#include <math.h>

/* After HW_BIN_WEIGHT and HW_BIN_SUM: the number of samples that had an edge that counts, and the
 * first of a statistic's further bins. */
enum { HW_BIN_SAMPLES = HW_BIN_SUM + 1, HW_EDGE_BINS };

/* An attribute's numbers are scaled to this range, at which their terms fill the fixed point's.
 * They have this many bins. */
#define HW_NUMBER_RANGE 4096
#define HW_NUMBER_BINS (HW_EDGE_BINS + 2)

/* Fixed-point units in a weight of 1. */
#define HW_EDGE_UNITS 0x1p56

typedef struct hw_measured_edge {
    double ends[2];   /* what the statistic reads at each; an edge counts unless one is NaN */
    double common;    /* the neighbours that the ends share, if the statistic asks for that */
    double weight;    /* in fixed-point units */
    hw_uint128 *sums; /* the measure's, in two's complement */
    bool *overflow;
} hw_measured_edge;

/* Adds the edge's weight times `term` to a bin. */
static inline void hw_edge_add(const hw_measured_edge *edge, size_t bin, double term) {
    double units = edge->weight * term;
    bool fits = fabs(units) < 0x1p104;
    *edge->overflow |= !fits;
    /* The conversion to 64 bits is much the quicker. */
    hw_int128 whole = fabs(units) < 0x1p63 ? (int64_t)units : fits ? (hw_int128)units : 0;
    edge->sums[bin] += (hw_uint128)whole;
}

/* Adds an edge to all the measure's bins, and returns whether it counts. */
static inline bool hw_measure_edge(const hw_measure *measure, const hw_measured_edge *edge) {
    if (isnan(edge->ends[0]) || isnan(edge->ends[1]))
        return false;
    hw_edge_add(edge, HW_BIN_WEIGHT, 1);
    measure->kind->add_edge(measure, edge);
    return true;
}

/* Turns the measure's sums into its bins, where a weight of 1 stands for `scale`. */
void hw_edge_sums_write(const hw_measure *measure, const hw_uint128 *sums, double scale,
                        double *bins);

/* Fills the measure's bins from every edge. Reads the target once for each memoryful of values, at
 * 8 bytes a node. */
hw_status hw_edge_scan(hw_dataset *dataset, const hw_measure *measure, double *bins);

/* Finds the moments of what the measure reads, in one read of the target. Those of the degree are
 * found only once. */
hw_status hw_end_moments_of(hw_statistics *statistics, const hw_measure *measure,
                            hw_end_moments *moments);

/* The `exact` of clustering and of the triangles: fills the bins of both, for every group. Takes
 * most of the memory left, unless the graph needs less. */
hw_status hw_count_triangles(const hw_statistics *statistics, bool linked_only, double *bins);

#endif
