/* Each method as an exact Markov chain on a small network, written from the formulas alone: it
 * shares no code and no stored column with the samplers. */
#ifndef HW_TESTS_SAMPLERS_MODEL_H
#define HW_TESTS_SAMPLERS_MODEL_H

#include "support.h"

#define MOST 8 /* nodes on a layer */
#define STATES (MOST * MOST * MOST)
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
    int node[STATES];
    double weight[STATES];
    double start[STATES];
    int moves;
    struct transition {
        int from, to;
        double chance;
    } move[STATES * STATES];
} model;

hw_dataset *network_build(scene *scene, const network *network);

/* For free(). */
model *model_new(const network *network, const char *method, parameters parameters);

/* Adds the chance of each state, at each of the first `steps` samples, to `occupancy`, after
 * dropping `dropped` samples. */
void model_occupy(const model *model, int dropped, int steps, double occupancy[STATES]);

#endif
