/* Carries out the moves of a sampler's step function (engine/program.h) on the known graph, as the
 * engine does on a dataset, and asks whatever a move needs.
 *
 * To the step, an unavailable node is a dead end: it lists only the node that the walker came from,
 * and the caller drops its sample. The walker thus returns, every method stays reversible, and the
 * weights of the other nodes are those that their own answers give. A node whose list
 * was cut, and omits the one that the walker came from, is a dead end for that one move. */
#ifndef HW_CRAWL_STEP_MOVES_H
#define HW_CRAWL_STEP_MOVES_H

#include "crawl/known/known.h"
#include "samplers/method.h"

/* Marks the node of such a move, which makes it another node to the step. */
#define HW_DEAD_END (UINT64_C(1) << 32)

/* Where a walker's last move led; all zeros before the first. */
typedef struct hw_step_arrival {
    uint64_t node; /* or box */
    uint64_t properties[HW_MAX_PROPERTIES];
    uint32_t came_from; /* the last answered node whose list it followed */
    bool by_link;       /* and whether that was its list of links */
    bool followed;      /* the move followed that list */
} hw_step_arrival;

/* Makes a move, which must not be a stop, and updates `*arrival`. Sets `*made` to false if the
 * budget ran out first; it can be made again once there is more. */
hw_status hw_step_move(hw_known *known, const hw_method *method, hw_move move,
                       hw_step_arrival *arrival, bool *made);

/* Whether the move begins a draw of an auxiliary node, uniform or from the map. */
bool hw_step_starts_draw(hw_move move);

#endif
