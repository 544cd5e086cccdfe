/* What every kind of walk shares: where walks start, their random numbers, and the recording of
 * each node that they reach. A walk's number counts through the whole job, and a walker's through
 * its batch. */
#ifndef HW_WALKS_WALK_CONTEXT_H
#define HW_WALKS_WALK_CONTEXT_H

#include "base/random.h"
#include "walks/linear_draw.h"
#include "walks/paths.h"

enum { HW_WALK_CONSTANTS = 4 };

/* One worker's copy of the job's settings, with its own totals and log of paths. */
typedef struct hw_walk_context {
    _Alignas(64) uint64_t digest;
    uint64_t steps;
    uint64_t seed, hashed_seed;
    uint64_t first_walk; /* of the batch */
    uint32_t length;
    bool symmetric; /* every edge that is followed runs both ways */
    uint64_t nodes;
    const uint64_t *starts; /* NULL for every node in turn */
    uint64_t start_count;
    double constants[HW_WALK_CONSTANTS]; /* each kind of walk gives them its own meaning */
    hw_path_log log;

    /* For weights and metapaths. */
    const struct hw_walk_kind *kind;
    const hw_walk_cycle *cycle;
    hw_alias_form form;       /* of the cycle's first step */
    hw_linear_drawer *drawer; /* NULL without weights */
} hw_walk_context;

/* Which walker this is, and how many nodes it has visited. Every walker's state begins with one. */
typedef struct hw_walk_position {
    uint32_t walker, step;
} hw_walk_position;

/* The node at which a walker starts. */
HW_INLINE uint64_t hw_walk_start_node(const hw_walk_context *context, uint64_t walker) {
    uint64_t walk = context->first_walk + walker;
    return context->starts ? context->starts[walk % context->start_count] : walk % context->nodes;
}

/* A generator of the walk's own, for kinds that may need several draws in one step. */
HW_INLINE hw_random hw_walk_random(const hw_walk_context *context, uint64_t walker) {
    return hw_random_stream(context->seed, context->first_walk + walker);
}

/* An hw_draw_function: 64 random bits that depend only on the seed, the walk and the step. */
HW_INLINE uint64_t hw_walk_draw(const void *worker, const void *state) {
    const hw_walk_context *context = worker;
    const hw_walk_position *position = state;
    return hw_mix(context->hashed_seed +
                  (context->first_walk + position->walker) * UINT64_C(0xd1b54a32d192ed03) +
                  position->step * HW_GOLDEN);
}

/* An hw_start_function. It sets the position, and no other part of the state. */
HW_INLINE hw_move hw_walk_start(void *worker, void *state, uint64_t walker) {
    *(hw_walk_position *)state = (hw_walk_position){(uint32_t)walker, 0};
    return hw_go(HW_ROW_VIEW, hw_walk_start_node(worker, walker));
}

/* The view in which to look up the walker's next node. A walk's last node needs no row. */
HW_INLINE unsigned hw_walk_next_view(const hw_walk_context *context, hw_walk_position position) {
    return position.step == context->length ? HW_NODE_VIEW : HW_ROW_VIEW;
}

/* Adds `node` to the walk, given its property and the hw_walk_draw of this position, and advances
 * the position. Returns the node's degree, or 0 if the walk ends there. The digest multiplies each
 * node by the draw, made odd, so that any one wrong node changes it. */
HW_INLINE uint64_t hw_walk_visit(hw_walk_context *context, hw_walk_position *position,
                                 uint64_t node, uint64_t property, uint64_t draw) {
    context->digest += (draw | 1) * (node + 1);
    uint32_t step = position->step++;
    uint64_t degree = HW_UNLIKELY(step == context->length) ? 0 : hw_row_length(property);
    hw_path_log_add(&context->log, position->walker, step, node, degree == 0);
    if (degree == 0)
        context->steps += step;
    return degree;
}

#endif
