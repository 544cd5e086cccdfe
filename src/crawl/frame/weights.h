/* The weights of the edges in a round of the frame walk. A round keeps only the edges that have an
 * unseen end and no core end, and adds jump edges to a virtual node. An edge weighs the same from
 * both ends, so tours visit a node in proportion to the sum of the weights there. */
#ifndef HW_CRAWL_FRAME_WEIGHTS_H
#define HW_CRAWL_FRAME_WEIGHTS_H

#include "crawl/frame/classes.h"

/* A node's edges are of five kinds, by what is at the far end. Those of one kind weigh the same. */
typedef enum hw_edge_kind {
    HW_TO_UNSEEN_TARGET,
    HW_TO_FRAME_TARGET,
    HW_TO_UNSEEN_AUX,
    HW_TO_FRAME_AUX,
    HW_TO_VIRTUAL,
    HW_EDGE_KINDS
} hw_edge_kind;

/* The parameters that are tuned between rounds. A target edge weighs 1. */
typedef struct hw_frame_parameters {
    double link;  /* lambda: the weight of a link */
    double jump;  /* alpha: that of the jump edge of a frame target with the mean listings */
    double draws; /* the jump edges for draws weigh at least this many times alpha in all */
} hw_frame_parameters;

/* A node that was asked about in this round, with all that its weights follow from. */
typedef struct hw_round_node {
    uint32_t node;
    uint32_t edges[HW_EDGE_KINDS]; /* that the round keeps, by kind; one is to the virtual node */
    uint32_t last_visit;           /* its index among the round's visits, plus 1; 0 for none */
    double jump;                   /* the weight of the edge to the virtual node, which may be 0 */
    double visit_shares;           /* the sum of its visits' shares */
} hw_round_node;

/* The kind of an edge that leads to a node outside the core. */
static inline hw_edge_kind hw_edge_kind_to(const hw_frame_node *far) {
    return (hw_edge_kind)(2 * far->layer + (far->class == HW_FRAME));
}

/* Sets the weight of one edge of each kind at `here`, and returns the sum over all its edges.
 *
 * The links between frame targets and unseen auxiliary nodes are light, as are auxiliary edges:
 * both spend a question on a node that is no sample and seldom leads to an unseen target. */
static inline double hw_edge_weights(const hw_frame_node *here, const uint32_t edges[HW_EDGE_KINDS],
                                     double link, double jump, double weights[HW_EDGE_KINDS]) {
    const double light_link = link / 4, aux_edge = link / 10;
    bool target = here->layer == HW_LAYER_TARGET, unseen = here->class == HW_UNSEEN;
    weights[HW_TO_UNSEEN_TARGET] = target ? 1 : link;
    weights[HW_TO_FRAME_TARGET] = target ? 1 : light_link;
    weights[HW_TO_UNSEEN_AUX] = !target ? aux_edge : unseen ? link : light_link;
    weights[HW_TO_FRAME_AUX] = target ? link : aux_edge;
    weights[HW_TO_VIRTUAL] = jump;
    double total = 0;
    for (unsigned kind = 0; kind < HW_EDGE_KINDS; kind++)
        total += weights[kind] * edges[kind];
    return total;
}

#endif
