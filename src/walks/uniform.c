/* The simple random walk. Its state holds no generator, so a million walkers out of core take 24
 * MB. */
#include "engine/plain.h"
#include "walks/trail.h"

HW_INLINE hw_move step(void *lane, void *state, uint64_t node, uint64_t fact, uint64_t draw) {
    hw_pace *pace = state;
    uint64_t degree = hw_trail_visit(lane, pace, node, fact, draw);
    if (degree == 0)
        return hw_stop();
    return hw_follow(HW_WALK_VIEW, 0, node, hw_bits_below(draw, degree),
                     hw_trail_view(lane, *pace));
}

HW_PLAIN_PROGRAM(hw_uniform_walk, hw_trail, hw_pace, hw_trail_launch, hw_trail_draw, step);
