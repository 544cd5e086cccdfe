/* homophily:NAME: the share of edges whose ends have the same value, among those where both have
 * one. */
#include "stats/edges.h"

static void add_edge(const hw_measure *measure, const hw_measured_edge *edge) {
    (void)measure;
    hw_edge_add(edge, HW_BIN_SUM, edge->ends[0] == edge->ends[1]);
}

static double formula(const hw_statistic *statistic, const double *bins) {
    (void)statistic;
    return bins[HW_BIN_SUM] / bins[HW_BIN_WEIGHT];
}

const hw_statistic_kind hw_homophily_statistic = {.name = "homophily:",
                                                  .subject = HW_OF_EDGES,
                                                  .reads = HW_READS_LABEL,
                                                  .form = HW_FORM_FORMULA,
                                                  .most = 1,
                                                  .add_edge = add_edge,
                                                  .formula = formula,
                                                  .undefined = "no edge has a value at both ends"};
