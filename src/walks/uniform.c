/* The simple random walk. Its state holds no generator, so a million walkers out of core take 24
 * MB. */
#include "engine/plain.h"
#include "walks/walk_context.h"

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, uint64_t property, uint64_t draw) {
    hw_walk_position *pace = state;
    uint64_t degree = hw_walk_context_visit(worker, pace, node, property, draw);
    if (degree == 0)
        return hw_stop();
    return hw_follow(HW_WALK_VIEW, 0, node, hw_bits_below(draw, degree),
                     hw_walk_context_view(worker, *pace));
}

HW_PLAIN_PROGRAM(hw_uniform_walk, hw_walk_context, hw_walk_position, hw_walk_context_launch,
                 hw_walk_context_draw, step);
