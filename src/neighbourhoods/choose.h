/* Chooses the positions in one row that a node draws. */
#ifndef HW_NEIGHBOURHOODS_CHOOSE_H
#define HW_NEIGHBOURHOODS_CHOOSE_H

#include "neighbourhoods/rows.h"

/* How many neighbours a row of that length gives, unless some have the weight 0. */
static inline uint64_t hw_most_draws(uint64_t fanout, bool replace, uint64_t length) {
    return replace && fanout != HW_FANOUT_ALL && length > 0 ? fanout : hw_min(fanout, length);
}

/* Fills the open row's `items` with positions. Its `count` must be hw_most_draws, and is lowered
 * where weights are 0. With weights or replacement, `ranks` needs room for as many. */
hw_status hw_choose(hw_rows *rows, hw_open_row *row, bool replace, hw_random random, double *ranks);

#endif
