/* The walk with restart, whose visits follow personalised PageRank: each step goes back to the
 * start with a fixed chance. */
#include "engine/plain.h"
#include "walks/trail.h"

HW_INLINE hw_move step(void *lane, void *state, uint64_t node, uint64_t fact, uint64_t draw) {
    hw_trail *trail = lane;
    hw_pace *pace = state;
    uint64_t degree = hw_trail_visit(trail, pace, node, fact, draw);
    if (degree == 0)
        return hw_stop();
    unsigned to = hw_trail_view(trail, *pace);
    if (hw_random_unit(&(hw_random){draw}) < trail->restart)
        return hw_go(to, hw_trail_start(trail, pace->walker));
    return hw_follow(HW_WALK_VIEW, 0, node, hw_bits_below(draw, degree), to);
}

HW_PLAIN_PROGRAM(hw_restart_walk, hw_trail, hw_pace, hw_trail_launch, hw_trail_draw, step);
