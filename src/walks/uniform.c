/* The simple random walk: each step goes to a neighbour chosen uniformly. A walker's state is its
 * position alone, with no generator, so that a pending walker takes only 24 bytes. */
#include "walks/kind.h"
#include "walks/weighted.h"

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, uint64_t property, uint64_t draw) {
    hw_walk_position *position = state;
    uint64_t degree = hw_walk_visit(worker, position, node, property, draw);
    if (degree == 0)
        return hw_stop();
    return hw_follow_uniform(HW_ROW_VIEW, 0, node, hw_bits_below(draw, degree),
                             hw_walk_next_view(worker, *position));
}

HW_PLAIN_PROGRAM(hw_uniform_program, hw_walk_context, hw_walk_position, hw_walk_start, hw_walk_draw,
                 step);
HW_WEIGHTED_PROGRAM(hw_weighted_uniform_program, step);

const hw_walk_kind hw_uniform_walk = {
    .info = {.name = "uniform", .summary = "each step goes to a neighbour chosen uniformly"},
    .program = &hw_uniform_program,
    .weighted_program = &hw_weighted_uniform_program,
    .takes_metapath = true,
    .moves_per_step = 1,
};
