/* One round of the frame walk: tours from the virtual node, with the classes held fixed. */
#ifndef HW_CRAWL_FRAME_ROUND_H
#define HW_CRAWL_FRAME_ROUND_H

#include "crawl/frame/draws.h"
#include "crawl/frame/weights.h"

typedef struct hw_frame_visit {
    uint32_t previous; /* the index of the last visit to the same node, plus 1; 0 for none */
    uint32_t tour;     /* from 0 */
    double share;      /* 1 / the node's weight, corrected for the chance of the tour's draw */
} hw_frame_visit;

/* What a round has found. */
typedef struct hw_frame_round {
    hw_round_node *nodes; /* all that it asked about, in that order */
    size_t node_count, node_capacity;
    hw_frame_visit *visits; /* to target and auxiliary nodes alike */
    size_t visit_count, visit_capacity;
    uint32_t tours;
    double virtual_weight;  /* the sum of the weights of the jump edges */
    double target_shares;   /* the sum of the shares of the visits to target nodes */
    double detached_shares; /* the part of that from tours that never met the frame */
    bool mostly_draws;      /* those to the frame are less than half of that */
    bool trapped;           /* its last tour was given up, as it only repeated known nodes */
} hw_frame_round;

/* Makes tours until `until` questions are spent in all, or until they have stopped finding new
 * nodes. The last tour may ask as many again, and is then cut off: a longer one shows that the
 * frame is too small, which the next round mends. The classes must be updated. Close the round
 * after a failure too. */
hw_status hw_frame_round_run(hw_frame_round *round, hw_frame_classes *classes,
                             hw_frame_draws *draws, hw_frame_parameters parameters,
                             hw_random *random, uint64_t until);
void hw_frame_round_close(hw_frame_round *round, hw_context *context);

#endif
