/* The second-order walk of node2vec (Grover and Leskovec, 2016). Having come from t, a neighbour x
 * has weight 1/p if it is t, 1 if t has an edge to it, and 1/q otherwise.
 *
 * It uses rejection sampling (second_order.h), so it keeps no tables: draw a uniform neighbour and
 * a threshold below the largest weight, and accept the neighbour if its weight exceeds the
 * threshold. Whether t has an edge to x matters only when the threshold lies between 1 and 1/q. */
#include "walks/kind.h"
#include "walks/second_order_resident.h"

#include <math.h>

/* Bounds p, q and their inverses, since a step takes up to as many draws as the ratio of its
 * weights. */
#define LARGEST_BIAS 1000.0

/* The constants in the walk context: 1/p, 1/q, and the largest of those and 1. */
enum { RETURN_WEIGHT, OUTWARD_WEIGHT, LARGEST_WEIGHT };

HW_INLINE hw_verdict judge(const hw_walk_context *context, double unit, bool is_previous) {
    const double *weights = context->constants;
    double threshold = unit * weights[LARGEST_WEIGHT];
    if (HW_UNLIKELY(is_previous))
        return threshold < weights[RETURN_WEIGHT] ? HW_ACCEPT : HW_REJECT;
    return (hw_verdict)((threshold < 1) * HW_ACCEPT_IF_ADJACENT |
                        (threshold < weights[OUTWARD_WEIGHT]) * HW_ACCEPT_UNLESS_ADJACENT);
}

HW_INLINE hw_step_bias bias_after(const hw_walk_context *context, uint64_t previous) {
    return (hw_step_bias){previous, .back = context->constants[RETURN_WEIGHT], .adjacent = 1,
                          .outward = context->constants[OUTWARD_WEIGHT]};
}

HW_SECOND_ORDER_PROGRAM(hw_node2vec_program, judge);
HW_WEIGHTED_SECOND_ORDER_LOOP(weighted, judge, bias_after)

static bool give_up(const hw_walk_context *context, void *state, hw_step_bias *bias) {
    hw_second_order_walker *self = state;
    *bias = bias_after(context, hw_from40(&self->previous));
    return hw_drop_proposal(self);
}

static hw_status read_bias(hw_context *context, const char *name, double value, double *weight) {
    if (value != 0 && !(value >= 1 / LARGEST_BIAS && value <= LARGEST_BIAS))
        return hw_fail(context, HW_ERROR_USAGE, "%s must lie between 0.001 and 1000", name);
    *weight = value == 0 ? 1 : 1 / value;
    return HW_OK;
}

static hw_status configure(hw_context *context, const hw_walk_options *options, double *constants) {
    HW_TRY(read_bias(context, "p", options->p, &constants[RETURN_WEIGHT]));
    HW_TRY(read_bias(context, "q", options->q, &constants[OUTWARD_WEIGHT]));
    constants[LARGEST_WEIGHT] = fmax(fmax(constants[RETURN_WEIGHT], constants[OUTWARD_WEIGHT]), 1);
    return HW_OK;
}

static const hw_walk_parameter parameters[] = {
    {"p", "P", "the return parameter (default: 1)", offsetof(hw_walk_options, p)},
    {"q", "Q", "the in-out parameter (default: 1)", offsetof(hw_walk_options, q)},
};

const hw_walk_kind hw_node2vec_walk = {
    .info = {.name = "node2vec",
             .summary = "the second-order walk of node2vec, biased by p and q",
             .parameters = parameters,
             .parameter_count = HW_COUNT(parameters)},
    .program = &hw_node2vec_program,
    .weighted_loop = weighted_interleave,
    .searches_rows = true,
    .moves_per_step = 2,
    .max_nodes = HW_SECOND_ORDER_MAX_NODES,
    .configure = configure,
    .give_up = give_up,
};
