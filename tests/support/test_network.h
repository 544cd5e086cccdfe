/* A generated network of people and venues, with all that a statistic or a method can need. It is
 * kept both as a dataset and as plain matrices to check against. Node numbers are the ids. */
#ifndef HW_TESTS_TEST_NETWORK_H
#define HW_TESTS_TEST_NETWORK_H

#include "support.h"

#define PEOPLE 300
#define VENUES 60
#define CLUBS 5

typedef struct test_network {
    hw_dataset *dataset;
    const char *path;
    bool arcs[PEOPLE][PEOPLE];
    bool linked[PEOPLE];
    double age[PEOPLE]; /* the attribute "age"; NaN for none */
    int club[PEOPLE];   /* the attribute "club, old", as "club N"; -1 for none */
} test_network;

/* Builds the network, always the same one. If `weighted`, the venues have weights a_v. */
test_network *test_network_new(sandbox *sandbox, bool weighted);
void test_network_free(test_network *network);

/* Whether an arc joins the two people, in either direction. */
bool network_edge(const test_network *network, int a, int b);

/* f(u) by brute force, for "degree", "in-degree", "out-degree", "clustering" or "age". */
double network_value(const test_network *network, const char *name, int node);

/* A dataset from pairs of integer ids. Every id below `nodes` is a node of both layers. */
hw_dataset *dataset_of_pairs(sandbox *sandbox, uint64_t nodes, const uint64_t *edges,
                             size_t edge_count, const uint64_t *links, size_t link_count);

/* The result as JSON, for free(). Frees the result. */
char *result_text(sandbox *sandbox, hw_result *result);

/* Whether some warning holds the words. */
bool warns(const hw_result *result, const char *words);

#endif
