/* Each method as an exact Markov chain on a small network, written from the formulas alone: it
 * shares no code and no stored column with the samplers. */
#ifndef HW_TESTS_SAMPLERS_MARKOV_MODEL_H
#define HW_TESTS_SAMPLERS_MARKOV_MODEL_H

#include "support.h"

#define MAX_NODES 8 /* nodes on a layer */
#define MAX_STATES (MAX_NODES * MAX_NODES * MAX_NODES)
#define FRONTIER_WALKERS 2

/* Edges are pairs of digits, such as "01 12". A link names its target node first. */
typedef struct network {
    const char *name;
    int nodes, aux_nodes;
    const char *edges, *aux_edges, *links;
    const double *weights;     /* a_v, or NULL */
    const double (*places)[2]; /* latitude and longitude, NaN for none; or NULL */
    const double *region;      /* or NULL for the whole map */
} network;

typedef struct parameters {
    double alpha, beta;
    int venue_limit;
} parameters;

/* Being in a state means taking its node as a sample, with its weight. */
typedef struct model {
    int states;
    int node[MAX_STATES];
    double weight[MAX_STATES];
    double start[MAX_STATES];
    int moves;
    struct transition {
        int from, to;
        double chance;
    } move[MAX_STATES * MAX_STATES];
} model;

/* Converts the network, and returns the open dataset. */
hw_dataset *network_build(sandbox *sandbox, const network *network);

/* Returns the chain of the named method on the network, for free(). */
model *model_new(const network *network, const char *method, parameters parameters);

/* Adds the chance of each state, at each of the first `steps` samples, to `occupancy`, after
 * dropping `dropped` samples. */
void model_add_occupancy(const model *model, int dropped, int steps, double occupancy[MAX_STATES]);

#endif
