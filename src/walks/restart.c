/* The random walk with restart: each step goes back to the start with a fixed chance, and otherwise
 * to a uniform neighbour.
 *
 * Like every kind, it ends at a dead end, where personalised PageRank would go back to the start.
 * So a long walk's shares of visits approach personalised PageRank only if no dead end can be
 * reached from its start. */
#include "walks/kind.h"
#include "walks/weighted.h"

#define DEFAULT_CHANCE 0.15

/* The constant in the walk context. */
enum { CHANCE };

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, uint64_t property, uint64_t draw) {
    hw_walk_context *context = worker;
    hw_walk_position *position = state;
    uint64_t degree = hw_walk_visit(context, position, node, property, draw);
    if (degree == 0)
        return hw_stop();
    unsigned to = hw_walk_next_view(context, *position);
    if (hw_random_unit(&(hw_random){draw}) < context->constants[CHANCE])
        return hw_go(to, hw_walk_start_node(context, position->walker));
    return hw_follow_uniform(HW_ROW_VIEW, 0, node, hw_bits_below(draw, degree), to);
}

HW_PLAIN_PROGRAM(hw_restart_program, hw_walk_context, hw_walk_position, hw_walk_start, hw_walk_draw,
                 step);
HW_WEIGHTED_PROGRAM(hw_weighted_restart_program, step);

static hw_status configure(hw_context *context, const hw_walk_options *options, double *constants) {
    if (!(options->restart >= 0 && options->restart < 1))
        return hw_fail(context, HW_ERROR_USAGE, "the restart chance must lie between 0 and 1");
    constants[CHANCE] = options->restart == 0 ? DEFAULT_CHANCE : options->restart;
    return HW_OK;
}

static const hw_walk_parameter parameters[] = {
    {"restart", "P", "the chance of going back to the start (default: 0.15)",
     offsetof(hw_walk_options, restart)},
};

const hw_walk_kind hw_restart_walk = {
    .info = {.name = "restart",
             .summary = "as uniform, but each step goes back to the start with a fixed chance",
             .parameters = parameters,
             .parameter_count = HW_COUNT(parameters)},
    .program = &hw_restart_program,
    .weighted_program = &hw_weighted_restart_program,
    .moves_per_step = 1,
    .configure = configure,
};
