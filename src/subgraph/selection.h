/* A selection is the set of target nodes that a method of `sample` has chosen so far. Each method
 * is one function that fills it. */
#ifndef HW_SUBGRAPH_SELECTION_H
#define HW_SUBGRAPH_SELECTION_H

#include "base/random.h"
#include "convert/id_set.h"
#include "store/overlapped_reader.h"

typedef struct hw_selection {
    hw_dataset *dataset;
    const hw_sample_options *options;
    const char *temp_dir;
    const uint64_t *starts; /* the nodes that the options name */
    size_t start_count;

    hw_id_set chosen; /* with room for every target node */
    uint64_t count, wanted;
    uint64_t restarts; /* times that the method could not go on, and began again at a random node */
    hw_random random;  /* for hw_selection_draw */
} hw_selection;

/* Makes an empty set with room for all of a layer's nodes, to be given to hw_id_set_clear. */
hw_status hw_layer_set_new(const hw_dataset *dataset, hw_layer layer, hw_id_set *set);

static inline bool hw_selection_full(const hw_selection *selection) {
    return selection->count == selection->wanted;
}

/* Chooses the node, unless it is chosen already or the selection is full. Returns whether it did.
 */
static inline bool hw_selection_add(hw_selection *selection, uint64_t node) {
    if (hw_selection_full(selection) || hw_id_set_has(&selection->chosen, node))
        return false;
    hw_id_set_add(&selection->chosen, node);
    selection->count++;
    return true;
}

/* Returns a uniform node among those of `among` that are not chosen yet, of which there must be
 * one. A NULL set stands for all the nodes. */
uint64_t hw_selection_draw(hw_selection *selection, const hw_id_set *among);

/* Refuses the selection's size if it is above `reach`, the number of nodes that the method can
 * choose. `have` says what those nodes have, such as "an edge". */
hw_status hw_selection_check_reach(const hw_selection *selection, uint64_t reach, const char *have);

/* Opens a reader with most of the memory left. Free `*reader` after a failure too. */
hw_status hw_selection_reader(const hw_selection *selection, hw_overlapped_reader **reader);

/* Reports how many nodes are chosen; then as hw_check. */
hw_status hw_selection_progress(const hw_selection *selection);

#endif
