/* The non-backtracking walk: each step goes to a uniform neighbour other than the node just left,
 * unless that is the only one. A draw that leads back is rejected and made again. This also suits
 * directed graphs, where the node just left may be no neighbour at all. With weights, it
 * also goes back if every other edge weighs 0. */
#include "engine/interleave.h"
#include "walks/kind.h"

#define NO_NODE UINT64_MAX

typedef struct walker {
    hw_walk_position position;
    hw_random random;
    uint64_t previous, current, degree;
} walker;

HW_INLINE hw_move start(void *worker, void *state, uint64_t number) {
    *(walker *)state =
        (walker){{(uint32_t)number, 0}, hw_walk_random(worker, number), NO_NODE, NO_NODE, 0};
    return hw_go(HW_ROW_VIEW, hw_walk_start_node(worker, number));
}

HW_INLINE bool rejects(const void *state, uint64_t node) {
    const walker *self = state;
    return node == self->previous && self->degree != 1;
}

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    walker *self = state;
    if (!rejects(self, node)) {
        self->degree = hw_walk_visit(worker, &self->position, node, properties[0],
                                     hw_walk_draw(worker, state));
        if (self->degree == 0)
            return hw_stop();
        self->previous = self->current;
        self->current = node;
    }
    return hw_follow_uniform(HW_ROW_VIEW, 0, self->current,
                             hw_random_below(&self->random, self->degree),
                             hw_walk_next_view(worker, self->position));
}

HW_PROGRAM(hw_nonbacktracking_program, walker, start, step);

static bool give_up(const hw_walk_context *context, void *state, hw_step_bias *bias) {
    (void)context;
    walker *self = state;
    *bias = (hw_step_bias){self->previous, .back = 0, .adjacent = 1, .outward = 1};
    self->degree = 1; /* so that even the way back is accepted */
    return true;
}

const hw_walk_kind hw_nonbacktracking_walk = {
    .info = {.name = "nonbacktracking",
             .summary = "as uniform, but never straight back unless there is no other way"},
    .program = &hw_nonbacktracking_program,
    .moves_per_step = 1.1,
    .rejects = rejects,
    .give_up = give_up,
};
