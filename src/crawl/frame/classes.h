/* The three classes of nodes in a frame walk. The core is the nodes that were asked about. The
 * frame is the others that a core node lists. The rest are unseen, though a draw or a node outside
 * the core may have given them a number. Classes change only in hw_frame_classes_update, so they
 * stay fixed through a round however much it asks. */
#ifndef HW_CRAWL_FRAME_CLASSES_H
#define HW_CRAWL_FRAME_CLASSES_H

#include "crawl/known/sums.h"

typedef enum hw_node_class { HW_UNSEEN, HW_FRAME, HW_CORE } hw_node_class;

typedef struct hw_frame_node {
    uint32_t target_listings; /* core target nodes that list it: c in the manual */
    uint16_t aux_listings;    /* core auxiliary nodes that list it; it stops at its largest value */
    uint8_t class;            /* an hw_node_class */
    uint8_t layer;            /* an hw_layer */
} hw_frame_node;

typedef struct hw_frame_classes {
    hw_context *context;
    hw_known *known;
    const hw_known_counts *counts;
    const hw_crawl_sums *sums; /* says who is in the population */
    bool target_edges;         /* whether the walk moves along them */

    hw_frame_node *nodes; /* by number */
    size_t count, capacity;

    uint32_t core[2], frame[2]; /* their sizes, by layer */
    uint32_t core_population;   /* core nodes in the population */
    uint64_t core_degrees;      /* the sum of their degrees */
} hw_frame_classes;

/* The size of the core, which is the first so many asked nodes. */
static inline uint32_t hw_core_size(const hw_frame_classes *classes) {
    return classes->core[HW_LAYER_TARGET] + classes->core[HW_LAYER_AUX];
}

static inline uint32_t hw_frame_size(const hw_frame_classes *classes) {
    return classes->frame[HW_LAYER_TARGET] + classes->frame[HW_LAYER_AUX];
}

/* How many nodes of `layer` the walk can move to from an asked node. */
static inline uint32_t hw_frame_list_length(const hw_frame_classes *classes, uint32_t node,
                                            hw_layer layer) {
    bool target_edge = layer == HW_LAYER_TARGET && classes->nodes[node].layer == HW_LAYER_TARGET;
    return target_edge && !classes->target_edges ? 0 : hw_known_length(classes->known, node, layer);
}

/* Makes every node of the known graph unseen. Close it after a failure too. */
hw_status hw_frame_classes_open(hw_frame_classes *classes, hw_context *context, hw_known *known,
                                const hw_crawl_sums *sums, bool target_edges);
void hw_frame_classes_close(hw_frame_classes *classes);

/* Adds, as unseen, the nodes that the known graph has gained. It may move `nodes`. */
hw_status hw_frame_classes_extend(hw_frame_classes *classes);

/* Moves each asked node into the core, and what it lists into the frame. */
hw_status hw_frame_classes_update(hw_frame_classes *classes);

#endif
