/* Shares the room for draws among the rows, by how often each has been drawn from so far. */
#ifndef HW_ENGINE_PRESAMPLE_ROOM_H
#define HW_ENGINE_PRESAMPLE_ROOM_H

#include "engine/presample/draws.h"

/* The room that holds every row of the plan whole. */
uint64_t hw_room_for_all(const hw_plan *plan);

/* Sets every row's capacity and slots, to last for as many draws as the room allows and no more
 * than `most_draws`. Every row is left empty, so a sweep must follow. With `keep_small`, small
 * sections are held whole however seldom they are drawn from. */
void hw_room_share(hw_draws *draws, double most_draws, bool keep_small);

#endif
