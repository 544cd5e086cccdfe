/* The stages of a frame walk that frame.c runs around its rounds, each in the file of its name. */
#ifndef HW_CRAWL_FRAME_STAGES_H
#define HW_CRAWL_FRAME_STAGES_H

#include "crawl/frame/round.h"

/* ---- warm_up.c
 * The first stage of a frame walk, which takes no samples and only builds a large frame. */

/* Asks until `until` questions are spent in all, or it finds nothing more to ask. Where there are
 * draws it makes at least one, so that hw_frame_drawable has a value. Leaves the classes updated.
 */
hw_status hw_frame_warm_up(hw_frame_classes *classes, hw_frame_draws *draws, hw_random *random,
                           uint64_t until);

/* ---- tuning.c
 * Chooses the parameters of each round of the frame walk from what came before it. */

typedef struct hw_frame_tuning {
    hw_frame_parameters next;
    double even_link; /* the weight at which a typical node's links would match its target edges */
} hw_frame_tuning;

/* The first round's parameters, from the core that the warm-up left. */
hw_frame_tuning hw_frame_tuning_begin(const hw_frame_classes *classes);

/* Changes the parameters in the light of a round that used them, and of its estimate of the mean
 * degree. The classes must still be that round's. */
void hw_frame_tune(hw_frame_tuning *tuning, const hw_frame_classes *classes,
                   const hw_frame_round *round, double mean_degree);

/* ---- search.c
 * A breadth-first search of all that a frame walk can reach. It spends the questions that tours
 * have no use for, which makes the answer exact whenever the budget covers the network. */

/* Where the search stands. All zeros is its start. */
typedef struct hw_frame_search {
    uint32_t searched; /* so many asked nodes list only asked nodes */
    uint64_t box;      /* the next box of the map; 0 for the whole */
    bool map_done;     /* every venue was asked about */
} hw_frame_search;

/* Goes on until `until` questions are spent in all, or the budget is. Sets `*exhausted` if nothing
 * is left to ask, and leaves the classes updated. */
hw_status hw_frame_search_run(hw_frame_search *search, hw_frame_classes *classes,
                              hw_frame_draws *draws, hw_random *random, uint64_t until,
                              bool *exhausted);

#endif
