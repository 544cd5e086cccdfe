/* The second-order walk of node2vec (Grover and Leskovec, 2016). Having come from t, a neighbour x
 * has weight 1/p if it is t, 1 if t has an edge to it, and 1/q otherwise.
 *
 * It uses rejection sampling, so it keeps no tables: draw a uniform neighbour and a threshold below
 * the largest weight, and accept the neighbour if its weight exceeds the threshold. Whether t has
 * an edge to x matters only when the threshold lies between 1 and 1/q. Only then is the row of t
 * searched, by bisection, with one move for each item read. */
#include "engine/interleave.h"
#include "walks/kind.h"

/* Bounds p, q and their inverses, since a step takes up to as many draws as the ratio of its
 * weights. */
#define LARGEST_BIAS 1000.0

/* The constants in the walk context: 1/p and 1/q. */
enum { RETURN_WEIGHT, OUTWARD_WEIGHT };

/* What the node given to the next step is. */
typedef enum phase {
    ARRIVING,  /* the next node of the walk */
    PROPOSING, /* a candidate, to accept or reject */
    SEARCHING  /* the middle item of what is left of the previous node's row */
} phase;

typedef struct walker {
    hw_walk_position position;
    hw_random random;
    uint64_t previous, previous_degree, current, degree;
    uint64_t candidate, low, high; /* the part of the previous node's row that is left to search */
    phase phase;
} walker;

HW_INLINE hw_move start(void *worker, void *state, uint64_t number) {
    *(walker *)state =
        (walker){.position = {(uint32_t)number, 0}, .random = hw_walk_random(worker, number)};
    return hw_go(HW_ROW_VIEW, hw_walk_start_node(worker, number));
}

/* Draws a neighbour. It needs no test on the first step, or if it is the only one. */
HW_INLINE hw_move propose(const hw_walk_context *context, walker *self) {
    bool is_certain = self->position.step == 1 || self->degree == 1;
    self->phase = is_certain ? ARRIVING : PROPOSING;
    return hw_follow_uniform(
        HW_ROW_VIEW, 0, self->current, hw_random_below(&self->random, self->degree),
        is_certain ? hw_walk_next_view(context, self->position) : HW_NODE_VIEW);
}

HW_INLINE hw_move decide(const hw_walk_context *context, walker *self, bool accepted) {
    if (!accepted)
        return propose(context, self);
    self->phase = ARRIVING;
    return hw_go(hw_walk_next_view(context, self->position), self->candidate);
}

/* Goes on with the bisection. The threshold lies between 1 and 1/q, so the candidate is accepted if
 * it turns out to have the larger of those weights. */
HW_INLINE hw_move search(const hw_walk_context *context, walker *self) {
    if (self->low == self->high)
        return decide(context, self, context->constants[OUTWARD_WEIGHT] > 1);
    self->phase = SEARCHING;
    return hw_follow(HW_ROW_VIEW, 0, self->previous, (self->low + self->high) / 2, HW_NODE_VIEW);
}

HW_INLINE hw_move test_candidate(const hw_walk_context *context, walker *self) {
    double back = context->constants[RETURN_WEIGHT], outward = context->constants[OUTWARD_WEIGHT];
    double lower = outward < 1 ? outward : 1, upper = outward < 1 ? 1 : outward;
    double threshold = hw_random_unit(&self->random) * (back > upper ? back : upper);
    if (self->candidate == self->previous)
        return decide(context, self, threshold < back);
    if (threshold < lower || threshold >= upper)
        return decide(context, self, threshold < lower);
    self->low = 0;
    self->high = self->previous_degree;
    return search(context, self);
}

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    hw_walk_context *context = worker;
    walker *self = state;
    if (self->phase == PROPOSING) {
        self->candidate = node;
        return test_candidate(context, self);
    }
    if (self->phase == SEARCHING) {
        if (node == self->candidate)
            return decide(context, self, context->constants[OUTWARD_WEIGHT] < 1);
        uint64_t middle = (self->low + self->high) / 2;
        self->low = node < self->candidate ? middle + 1 : self->low;
        self->high = node < self->candidate ? self->high : middle;
        return search(context, self);
    }
    self->previous = self->current;
    self->previous_degree = self->degree;
    self->current = node;
    self->degree =
        hw_walk_visit(context, &self->position, node, properties[0], hw_walk_draw(worker, state));
    return self->degree == 0 ? hw_stop() : propose(context, self);
}

HW_PROGRAM(hw_node2vec_program, walker, start, step);

static hw_status read_bias(hw_context *context, const char *name, double value, double *weight) {
    if (value != 0 && !(value >= 1 / LARGEST_BIAS && value <= LARGEST_BIAS))
        return hw_fail(context, HW_ERROR_USAGE, "%s must lie between 0.001 and 1000", name);
    *weight = value == 0 ? 1 : 1 / value;
    return HW_OK;
}

static hw_status configure(hw_context *context, const hw_walk_options *options, double *constants) {
    HW_TRY(read_bias(context, "p", options->p, &constants[RETURN_WEIGHT]));
    return read_bias(context, "q", options->q, &constants[OUTWARD_WEIGHT]);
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
    .moves_per_step = 2,
    .configure = configure,
};
