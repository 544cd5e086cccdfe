/* A walk that goes back to the node it came from only when there is no other way. A draw that would
 * is made again, which also suits directed graphs, where that node may be no neighbour at all. */
#include "engine/interleave.h"
#include "walks/trail.h"

#define NO_NODE UINT64_MAX

typedef struct walker {
    hw_pace pace;
    hw_random random;
    uint64_t previous, current, degree;
} walker;

HW_INLINE hw_move start(void *lane, void *state, uint64_t number) {
    *(walker *)state =
        (walker){{(uint32_t)number, 0}, hw_trail_random(lane, number), NO_NODE, NO_NODE, 0};
    return hw_go(HW_WALK_VIEW, hw_trail_start(lane, number));
}

HW_INLINE hw_move step(void *lane, void *state, uint64_t node, const uint64_t *facts) {
    walker *self = state;
    if (node != self->previous || self->degree == 1) {
        self->degree =
            hw_trail_visit(lane, &self->pace, node, facts[0], hw_trail_draw(lane, state));
        if (self->degree == 0)
            return hw_stop();
        self->previous = self->current;
        self->current = node;
    }
    return hw_follow(HW_WALK_VIEW, 0, self->current, hw_random_below(&self->random, self->degree),
                     hw_trail_view(lane, self->pace));
}

HW_PROGRAM(hw_nonbacktracking_walk, walker, start, step);
