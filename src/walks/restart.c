/* The walk with restart, whose visits follow personalised PageRank: each step goes back to the
 * start with a fixed chance. */
#include "engine/plain.h"
#include "walks/trail.h"

HW_INLINE hw_move start(void *lane, void *state, uint64_t walker) {
    *(hw_pace *)state = (hw_pace){(uint32_t)walker, 0};
    return hw_go(HW_WALK_VIEW, hw_trail_start(lane, walker));
}

HW_INLINE hw_move step(void *lane, void *state, uint64_t node, const uint64_t *facts) {
    hw_trail *trail = lane;
    hw_pace *pace = state;
    hw_random random = hw_trail_draw(trail, *pace);
    random.counter = hw_random_bits(&random); /* a stream of the step's own, for two draws */
    uint64_t degree = hw_trail_visit(trail, pace, node, facts);
    if (degree == 0)
        return hw_stop();
    unsigned to = hw_trail_view(trail, *pace);
    if (hw_random_unit(&random) < trail->restart)
        return hw_go(to, hw_trail_start(trail, pace->walker));
    return hw_follow(HW_WALK_VIEW, 0, node, hw_random_below(&random, degree), to);
}

HW_PLAIN_PROGRAM(hw_restart_walk, hw_trail, hw_pace, start, step);
