/* The ways to fill a selection. Each returns with it full, or with an error. All of them ignore the
 * direction of edges. */
#ifndef HW_SUBGRAPH_METHODS_H
#define HW_SUBGRAPH_METHODS_H

#include "samplers/method.h"
#include "subgraph/selection.h"

#define HW_DEFAULT_BURN_PROBABILITY 0.7

/* uniform.c: uniform nodes, and the ends of uniform edges. */
hw_status hw_choose_nodes(hw_selection *selection);
hw_status hw_choose_edges(hw_selection *selection);

/* spread.c: breadth first, through all of each node's neighbours or a random few. */
hw_status hw_choose_snowball(hw_selection *selection);
hw_status hw_choose_forest_fire(hw_selection *selection);

/* chains.c: the nodes that the chains of a method of `estimate` sample. The setting's budget must
 * be one that no chain can spend. */
hw_status hw_choose_by_chains(hw_selection *selection, const hw_setting *setting);

/* crawled.c: the target nodes that a method which only crawls asks about. */
hw_status hw_choose_by_crawling(hw_selection *selection);

/* reachable.c: fills `*set` with the target nodes that a method can sample, given a start in the
 * right place: those of `reach` or, with `mapped`, those linked to a venue that has a place.
 * Refuses a selection that wants more, or whose starts are not among them. Give the set to
 * hw_id_set_clear after a failure too. */
hw_status hw_find_reachable(const hw_selection *selection, hw_reach reach, bool mapped,
                            hw_id_set *set);

#endif
