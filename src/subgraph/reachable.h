/* The target nodes that a method of `estimate` can sample, given a start in the right place. */
#ifndef HW_SUBGRAPH_REACHABLE_H
#define HW_SUBGRAPH_REACHABLE_H

#include "samplers/method.h"
#include "subgraph/selection.h"

/* Fills `*set` with the nodes of `reach` or, with `mapped`, those linked to a venue that has a
 * place. Refuses a selection that wants more, or whose starts are not among them. Give the set to
 * hw_id_set_clear after a failure too. */
hw_status hw_find_reachable(const hw_selection *selection, hw_reach reach, bool mapped,
                            hw_id_set *set);

#endif
