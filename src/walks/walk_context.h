/* What every kind of walk shares: where walks start, and what becomes of each node they reach. */
#ifndef HW_WALKS_WALK_CONTEXT_H
#define HW_WALKS_WALK_CONTEXT_H

#include "base/random.h"
#include "engine/program.h"
#include "walks/paths.h"

/* A node with its row; and a node alone. */
enum { HW_WALK_VIEW, HW_BARE_VIEW };

/* One worker's copy of the job. */
typedef struct hw_walk_context {
    _Alignas(64) uint64_t digest;
    uint64_t steps;
    uint64_t seed, key;  /* the key is the seed, hashed */
    uint64_t first_walk; /* of the batch */
    uint32_t length;
    uint64_t nodes;
    const uint64_t *starts;
    uint64_t start_count;
    double restart, return_weight, outward_weight;
    hw_path_log log;
} hw_walk_context;

/* The start of every walker's state. */
typedef struct hw_walk_position {
    uint32_t walker, step;
} hw_walk_position;

HW_INLINE uint64_t hw_walk_context_start(const hw_walk_context *trail, uint64_t walker) {
    uint64_t walk = trail->first_walk + walker;
    return trail->starts ? trail->starts[walk % trail->start_count] : walk % trail->nodes;
}

HW_INLINE hw_random hw_walk_context_random(const hw_walk_context *trail, uint64_t walker) {
    return hw_random_stream(trail->seed, trail->first_walk + walker);
}

/* An hw_draw_function: the random bits of the step at hand, for any state that starts with its
 * pace. */
HW_INLINE uint64_t hw_walk_context_draw(const void *worker, const void *state) {
    const hw_walk_context *trail = worker;
    const hw_walk_position *pace = state;
    return hw_mix(trail->key + (trail->first_walk + pace->walker) * UINT64_C(0xd1b54a32d192ed03) +
                  pace->step * HW_GOLDEN);
}

/* An hw_start_function for a state that is only a pace. */
HW_INLINE hw_move hw_walk_context_launch(void *worker, void *state, uint64_t walker) {
    *(hw_walk_position *)state = (hw_walk_position){(uint32_t)walker, 0};
    return hw_go(HW_WALK_VIEW, hw_walk_context_start(worker, walker));
}

/* The view for the node of the walker's next step. The last one needs no row. */
HW_INLINE unsigned hw_walk_context_view(const hw_walk_context *trail, hw_walk_position pace) {
    return pace.step == trail->length ? HW_BARE_VIEW : HW_WALK_VIEW;
}

/* Adds `node` to the walk. Returns its degree, or 0 if the walk ends there. The digest weighs each
 * node by the step's draw, made odd, so that any one wrong node changes it. */
HW_INLINE uint64_t hw_walk_context_visit(hw_walk_context *trail, hw_walk_position *pace,
                                         uint64_t node, uint64_t property, uint64_t draw) {
    trail->digest += (draw | 1) * (node + 1);
    uint32_t step = pace->step++;
    uint64_t degree = HW_UNLIKELY(step == trail->length) ? 0 : hw_row_length(property);
    hw_path_log_add(&trail->log, pace->walker, step, node, degree == 0);
    if (degree == 0)
        trail->steps += step;
    return degree;
}

/* Each in the file of its name. */
extern const hw_program hw_uniform_walk, hw_nonbacktracking_walk, hw_restart_walk, hw_node2vec_walk;

#endif
