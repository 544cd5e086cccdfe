/* Sharing the room among the rows of a presampled job. */
#ifndef HW_ENGINE_PRESAMPLE_ROOM_H
#define HW_ENGINE_PRESAMPLE_ROOM_H

#include "engine/presample/draws.h"

/* The room that holds every row of the plan whole. */
uint64_t hw_room_for_all(const hw_plan *plan);

/* The bytes that hw_room_share allocates while it runs. */
size_t hw_room_sharing_memory(unsigned tables);

/* Shares the room among the rows, by how often each has been drawn from so far. Sets every row's
 * capacity and entries, to last for as many draws as the room allows and no more than `most_draws`.
 * Every row is left empty, so a sweep must follow. With `keep_small`, small sections are held whole
 * however seldom they are drawn from. Requires the rows' lengths. */
hw_status hw_room_share(hw_draws *draws, double most_draws, bool keep_small);

/* The share of the recent draws that came from regions to which hw_room_share would now give more
 * room. The draws so far then count for less. */
double hw_room_review(hw_draws *draws);

#endif
