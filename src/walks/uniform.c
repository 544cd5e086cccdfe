/* The simple random walk. Its state holds no generator, so a million walkers out of core take 24
 * MB. */
#include "engine/plain.h"
#include "walks/trail.h"

HW_INLINE hw_move start(void *lane, void *state, uint64_t walker) {
    *(hw_pace *)state = (hw_pace){(uint32_t)walker, 0};
    return hw_go(HW_WALK_VIEW, hw_trail_start(lane, walker));
}

HW_INLINE hw_move step(void *lane, void *state, uint64_t node, const uint64_t *facts) {
    hw_pace *pace = state;
    hw_random random = hw_trail_draw(lane, *pace);
    uint64_t degree = hw_trail_visit(lane, pace, node, facts);
    if (degree == 0)
        return hw_stop();
    return hw_follow(HW_WALK_VIEW, 0, node, hw_random_below(&random, degree),
                     hw_trail_view(lane, *pace));
}

HW_PLAIN_PROGRAM(hw_uniform_walk, hw_trail, hw_pace, start, step);
