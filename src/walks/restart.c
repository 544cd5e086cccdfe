/* The walk with restart, whose visits follow personalised PageRank: each step goes back to the
 * start with a fixed chance. */
#include "engine/plain.h"
#include "walks/walk_context.h"

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, uint64_t property, uint64_t draw) {
    hw_walk_context *trail = worker;
    hw_walk_position *pace = state;
    uint64_t degree = hw_walk_context_visit(trail, pace, node, property, draw);
    if (degree == 0)
        return hw_stop();
    unsigned to = hw_walk_context_view(trail, *pace);
    if (hw_random_unit(&(hw_random){draw}) < trail->restart)
        return hw_go(to, hw_walk_context_start(trail, pace->walker));
    return hw_follow(HW_WALK_VIEW, 0, node, hw_bits_below(draw, degree), to);
}

HW_PLAIN_PROGRAM(hw_restart_walk, hw_walk_context, hw_walk_position, hw_walk_context_launch,
                 hw_walk_context_draw, step);
