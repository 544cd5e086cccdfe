/* What the tests of PageRank share: generated graphs, and a power iteration over them. */
#ifndef HW_TESTS_RANKS_H
#define HW_TESTS_RANKS_H

#include "support/test_network.h"

/* Ids are node numbers, in both layers. The last target node has no edge and no link. */
enum { TARGET_NODES = 400, AUX_NODES = 150, ALONE = TARGET_NODES - 1 };

/* A graph with dead ends and weights of 0, and its weights as a matrix in which the auxiliary nodes
 * follow the target's. A pair with no edge has a negative weight. */
typedef struct rank_graph {
    hw_dataset *dataset;
    double weights[TARGET_NODES + AUX_NODES][TARGET_NODES + AUX_NODES];
} rank_graph;

/* The target is directed. */
rank_graph *rank_graph_new(sandbox *sandbox);
void rank_graph_free(rank_graph *graph);

/* Sets the true score of each node of the ranked layer, for options with one query. */
void power_iteration(const rank_graph *graph, const hw_pagerank_options *options,
                     double scores[TARGET_NODES]);

/* Runs the options, whose size need not be set. */
hw_result *rank(hw_dataset *dataset, hw_pagerank_options options);

/* The node of a row, where ids are numbers. */
uint64_t node_of(const hw_result *result, size_t row);

/* Whether the interval of a row holds the value, but for rounding. */
bool covers(const hw_result *result, size_t row, double value);

/* A hash of `count` rows from `first`. */
uint64_t hash_of_rows(const hw_result *result, size_t first, size_t count);

#endif
