/* How a method tells the engine which properties its step needs. A view (engine/program.h) lists
 * the properties that come with each node of one kind. */
#ifndef HW_SAMPLERS_VIEWS_H
#define HW_SAMPLERS_VIEWS_H

#include "engine/engine.h"

/* The views, numbered alike in every method. A method numbers its own from HW_AT_OWN_VIEW. */
enum { HW_AT_TARGET, HW_AT_AUX, HW_AT_OWN_VIEW };

/* On either layer, a node's first property is its row of edges. The second describes its links: it
 * is their row, or their weight b_u. The statistics append their own properties to the target's. */
enum { HW_EDGES, HW_LINKS };

/* Only a crawl has this view, whose nodes are the boxes of a map: box 1 is the whole, and box b has
 * the halves 2b and 2b + 1. HW_BOX_VENUES is the row of the venues in the map's answer. If that was
 * full, HW_BOX_HALVES has the bit of each half that holds a venue; otherwise it is 0. */
enum { HW_AT_BOX = HW_MAX_VIEWS };
enum { HW_BOX_VENUES, HW_BOX_HALVES };
enum { HW_LOWER_HALF = 1, HW_UPPER_HALF = 2 };

/* Appends a section as the next property of a view over `nodes` nodes. The view must have room. */
static inline void hw_add_property(hw_workload *workload, unsigned view, uint64_t nodes,
                                   const hw_section *section) {
    hw_view *growing = &workload->views[view];
    workload->view_count = (unsigned)hw_max(workload->view_count, view + 1);
    growing->nodes = nodes;
    growing->slots[growing->count++] = section;
}

/* Appends the named section, which has a row or cell for each target node, to HW_AT_TARGET. */
static inline void hw_add_target_property(hw_workload *workload, const hw_dataset *dataset,
                                          const char *name) {
    hw_add_property(workload, HW_AT_TARGET, dataset->shape.layers[HW_LAYER_TARGET].nodes,
                    hw_dataset_section(dataset, "%s", name));
}

/* The same for the auxiliary layer and HW_AT_AUX. */
static inline void hw_add_aux_property(hw_workload *workload, const hw_dataset *dataset,
                                       const char *name) {
    hw_add_property(workload, HW_AT_AUX, dataset->shape.layers[HW_LAYER_AUX].nodes,
                    hw_dataset_section(dataset, "%s", name));
}

#endif
