/* A breadth-first search of all that a frame walk can reach. It spends the questions that tours
 * have no use for, which makes the answer exact whenever the budget covers the network. */
#ifndef HW_CRAWL_FRAME_SEARCH_H
#define HW_CRAWL_FRAME_SEARCH_H

#include "crawl/frame/classes.h"
#include "crawl/frame/draws.h"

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
