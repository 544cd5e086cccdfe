/* A walk that goes back to the node it came from only when there is no other way. A draw that would
 * is made again, which also suits directed graphs, where that node may be no neighbour at all. */
#include "engine/interleave.h"
#include "walks/walk_context.h"

#define NO_NODE UINT64_MAX

typedef struct walker {
    hw_walk_position pace;
    hw_random random;
    uint64_t previous, current, degree;
} walker;

HW_INLINE hw_move start(void *worker, void *state, uint64_t number) {
    *(walker *)state = (walker){
        {(uint32_t)number, 0}, hw_walk_context_random(worker, number), NO_NODE, NO_NODE, 0};
    return hw_go(HW_WALK_VIEW, hw_walk_context_start(worker, number));
}

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    walker *self = state;
    if (node != self->previous || self->degree == 1) {
        self->degree = hw_walk_context_visit(worker, &self->pace, node, properties[0],
                                             hw_walk_context_draw(worker, state));
        if (self->degree == 0)
            return hw_stop();
        self->previous = self->current;
        self->current = node;
    }
    return hw_follow(HW_WALK_VIEW, 0, self->current, hw_random_below(&self->random, self->degree),
                     hw_walk_context_view(worker, self->pace));
}

HW_PROGRAM(hw_nonbacktracking_walk, walker, start, step);
