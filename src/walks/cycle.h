/* The cycle of a job: the adjacencies that a walk's steps follow, in turn and over again. Without a
 * metapath it has one, the target's. */
#ifndef HW_WALKS_CYCLE_H
#define HW_WALKS_CYCLE_H

#include "engine/engine.h"
#include "store/alias.h"

/* The first two views of a walk: a node with its row in the cycle's first adjacency, and a node
 * alone. Each other adjacency of the cycle has a view after these. */
enum { HW_ROW_VIEW, HW_NODE_VIEW };

enum { HW_MAX_CYCLE = 64 };

typedef struct hw_cycle_step {
    hw_adjacency adjacency;
    unsigned view;
    uint64_t nodes;        /* in the layer that the step leaves */
    uint64_t first_number; /* that node 0 of that layer has in a walk */
    bool is_weighted;      /* its view then has the adjacency's alias table, of this form */
    hw_alias_form form;
} hw_cycle_step;

typedef struct hw_walk_cycle {
    uint32_t length;
    bool is_weighted; /* some step is */
    hw_cycle_step steps[HW_MAX_CYCLE];
} hw_walk_cycle;

/* Works out the cycle that the options ask for, and sets the views of a zeroed workload. Fails if
 * the dataset lacks the edges or the weights. */
hw_status hw_walk_cycle_init(hw_walk_cycle *cycle, hw_dataset *dataset,
                             const hw_walk_options *options, hw_workload *workload);

/* Warns of a metapath that may not mean what its author thought. */
void hw_walk_cycle_warn(const hw_walk_cycle *cycle, hw_result *result);

/* How many node numbers such walks use: the target's, and with a metapath the auxiliary layer's
 * after them. */
static inline uint64_t hw_walk_node_count(const hw_dataset *dataset,
                                          const hw_walk_options *options) {
    return hw_dataset_nodes(dataset, HW_LAYER_TARGET) +
           (options->metapath ? hw_dataset_nodes(dataset, HW_LAYER_AUX) : 0);
}

#endif
