/* Running a generator, and reading its tables back. */
#ifndef HW_TESTS_GENERATED_H
#define HW_TESTS_GENERATED_H

#include "support.h"

/* The rows of two integers in a file. `ends` is for free(). */
typedef struct edge_list {
    uint64_t (*ends)[2];
    size_t count;
} edge_list;

/* Each writes under `name` in the sandbox, and returns that path. */
const char *generate_graph(sandbox *sandbox, const char *name, const char *model, uint64_t nodes,
                           uint64_t edges_per_node);
const char *generate_dumps(sandbox *sandbox, const char *name, const char *model, double scale);

/* Skips the opening comments, and fails on any row that is not two integers. */
edge_list read_edges(const char *path);
/* Each node's degree, for free(). Fails on an id that is not below `nodes`. */
uint64_t *degrees_of(edge_list edges, uint64_t nodes);
/* The fraction of the nodes that have exactly this degree. */
double share_of_degree(const uint64_t *degrees, uint64_t nodes, uint64_t degree);
/* Counts edges without regard to direction. Fails on a self-loop. Reorders the list. */
size_t count_distinct_edges(edge_list edges);

#endif
