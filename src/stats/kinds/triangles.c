/* triangles and transitivity. The ends of an edge share one neighbour for each triangle on it, so
 * with m edges whose ends share c neighbours on average, there are m c / 3 triangles. Transitivity
 * is three times that over the number of paths of two edges. Hubs have most of those paths and a
 * sample may miss them, so the paths are counted exactly. */
#include "stats/edges.h"

static void add_edge(const hw_measure *measure, const hw_measured_edge *edge) {
    (void)measure;
    hw_edge_add(edge, HW_BIN_SUM, edge->common);
}

static hw_status prepare_triangles(hw_statistics *statistics, hw_statistic *statistic,
                                   hw_measure *measure) {
    (void)measure;
    statistic->unit = (double)statistics->dataset->shape.layers[HW_LAYER_TARGET].edges / 3;
    return HW_OK;
}

static hw_status prepare_transitivity(hw_statistics *statistics, hw_statistic *statistic,
                                      hw_measure *measure) {
    hw_end_moments degrees;
    HW_TRY(hw_end_moments_of(statistics, measure, &degrees));
    double edges = (double)statistics->dataset->shape.layers[HW_LAYER_TARGET].edges;
    statistic->unit = degrees.paths > 0 ? edges / degrees.paths : NAN;
    return HW_OK;
}

static double formula(const hw_statistic *statistic, const double *bins) {
    return statistic->unit == 0 ? 0 : bins[HW_BIN_SUM] / bins[HW_BIN_WEIGHT] * statistic->unit;
}

#define OF_TRIANGLES                                                                               \
    .subject = HW_OF_EDGES, .reads = HW_READS_DEGREE, .form = HW_FORM_FORMULA,                     \
    .needs_common = true, .add_edge = add_edge, .formula = formula, .exact = hw_count_triangles

const hw_statistic_kind hw_triangles_statistic = {OF_TRIANGLES, .name = "triangles",
                                                  .most = INFINITY, .whole = true,
                                                  .prepare = prepare_triangles};

const hw_statistic_kind hw_transitivity_statistic = {OF_TRIANGLES, .name = "transitivity",
                                                     .most = 1, .prepare = prepare_transitivity,
                                                     .undefined = "no node has two neighbours"};
