/* assortativity, of the degrees or of an attribute (Newman, "Mixing patterns in networks", 2003).
 *
 * For numbers it is their correlation at the two ends of an edge. For categories it is
 * (h - s) / (1 - s), where h is the share of edges within a category, and s the sum of the squares
 * of the categories' shares of the ends. Hubs decide the mean and the variance of the degrees, and
 * a sample may miss them, so those two are exact. */
#include "stats/edges.h"

/* For an attribute. A category has a bin of its own in their place. */
enum { BIN_VALUES = HW_EDGE_BINS, BIN_SQUARES };

/* A spread below this share of the whole is rounding. */
#define NO_SPREAD 1e-12

static hw_status prepare(hw_statistics *statistics, hw_statistic *statistic, hw_measure *measure) {
    if (measure->labels) {
        measure->bins += measure->labels->rows;
        return HW_OK;
    }
    hw_end_moments moments;
    HW_TRY(hw_end_moments_of(statistics, measure, &moments));
    if (!isfinite(moments.variance))
        return hw_fail_overflow(statistics->context, statistic);
    measure->bins = HW_NUMBER_BINS;
    measure->centre = moments.mean;

    double spread = measure->numbers ? moments.range / HW_NUMBER_RANGE : sqrt(moments.variance);
    measure->scale = spread > 0 ? 1 / spread : 0;
    return HW_OK;
}

static void add_edge(const hw_measure *measure, const hw_measured_edge *edge) {
    if (measure->labels) {
        hw_edge_add(edge, HW_BIN_SUM, edge->ends[0] == edge->ends[1]);
        for (size_t end = 0; end < 2; end++)
            hw_edge_add(edge, HW_EDGE_BINS + (size_t)edge->ends[end], 0.5);
        return;
    }
    double x = (edge->ends[0] - measure->centre) * measure->scale;
    double y = (edge->ends[1] - measure->centre) * measure->scale;
    hw_edge_add(edge, HW_BIN_SUM, x * y);
    if (measure->numbers) {
        hw_edge_add(edge, BIN_VALUES, (x + y) / 2);
        hw_edge_add(edge, BIN_SQUARES, (x * x + y * y) / 2);
    }
}

static double formula(const hw_statistic *statistic, const double *bins) {
    const hw_measure *measure = statistic->measure;
    double weight = bins[HW_BIN_WEIGHT], observed = bins[HW_BIN_SUM] / weight;
    double by_chance = 0, most = 1;
    if (measure->labels) {
        for (size_t bin = HW_EDGE_BINS; bin < measure->bins; bin++)
            by_chance += bins[bin] / weight * (bins[bin] / weight);
    } else if (measure->numbers) {
        by_chance = bins[BIN_VALUES] / weight * (bins[BIN_VALUES] / weight);
        most = bins[BIN_SQUARES] / weight;
    } else if (measure->scale == 0) {
        return NAN;
    }
    return most - by_chance > NO_SPREAD * most ? (observed - by_chance) / (most - by_chance) : NAN;
}

#define ASSORTATIVITY                                                                              \
    .subject = HW_OF_EDGES, .form = HW_FORM_FORMULA, .least = -1, .most = 1, .prepare = prepare,   \
    .add_edge = add_edge, .formula = formula

const hw_statistic_kind hw_assortativity_statistic = {
    ASSORTATIVITY, .name = "assortativity", .reads = HW_READS_DEGREE,
    .undefined = "no two nodes with an edge differ in degree"};

const hw_statistic_kind hw_attribute_assortativity_statistic = {
    ASSORTATIVITY, .name = "assortativity:", .reads = HW_READS_NUMBER,
    .undefined = "the edges with a value at both ends show fewer than two values"};
