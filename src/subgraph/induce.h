/* Gives a builder the subgraph that some target nodes induce.
 *
 * The records name each node by its number in the whole dataset, which spares a look-up of an id
 * for each end of an edge. Numbers and ids have the same order, so the builder numbers the nodes as
 * it would by their ids, and hw_induce_ids then puts those in their place. */
#ifndef HW_SUBGRAPH_INDUCE_H
#define HW_SUBGRAPH_INDUCE_H

#include "convert/builder.h"
#include "convert/id_set.h"
#include "subgraph/degrees.h"

typedef struct hw_subgraph {
    hw_dataset *whole;
    hw_id_set nodes[2]; /* by hw_layer; each has room for all of that layer's */
} hw_subgraph;

/* Adds the target nodes with their edges and links and the weights of those, and counts every
 * node's degree. Fills the set of auxiliary nodes with those linked, and adds the edges among them.
 */
hw_status hw_induce_edges(const hw_subgraph *subgraph, hw_builder *builder,
                          hw_degree_table *degrees);

/* After that, adds the attributes, places and draw weights of the nodes. */
hw_status hw_induce_values(const hw_subgraph *subgraph, hw_builder *builder);

/* Once the builder has numbered the nodes, gives them their ids. */
hw_status hw_induce_ids(const hw_subgraph *subgraph, hw_builder *builder);

#endif
