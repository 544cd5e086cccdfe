/* Linear draws: weighted steps that are drawn from a row's weights, where its alias table cannot
 * serve. One takes time linear in the row, and its worker waits for any page that it reads. They
 * are rare enough that the engine need not hold the weights, or know of them. */
#ifndef HW_WALKS_LINEAR_DRAW_H
#define HW_WALKS_LINEAR_DRAW_H

#include "base/random.h"
#include "walks/cycle.h"

/* What a linear draw returns after a failure, which is recorded in the context. */
#define HW_DRAW_FAILED UINT64_MAX

/* For one worker. */
typedef struct hw_linear_drawer hw_linear_drawer;

/* The factors by which a walk that came from `previous` multiplies the weight of an edge: if it
 * leads back, if `previous` has an edge to the same node, and otherwise. Only the first may be 0.
 */
typedef struct hw_step_bias {
    uint64_t previous;
    double back, adjacent, outward;
} hw_step_bias;

/* Free `*out` even if this fails. */
hw_status hw_linear_drawer_new(hw_dataset *dataset, hw_linear_drawer **out);
/* Accepts NULL. */
void hw_linear_drawer_free(hw_linear_drawer *drawer);

/* A neighbour of `node` from the remainder of its alias table (store/alias.h). */
__attribute__((cold)) uint64_t hw_draw_remainder(hw_linear_drawer *drawer,
                                                 const hw_cycle_step *step, uint64_t node,
                                                 hw_random random);

/* A neighbour of `node` in proportion to its biased weight; the previous node if all those are 0.
 */
uint64_t hw_draw_biased(hw_linear_drawer *drawer, const hw_cycle_step *step, uint64_t node,
                        const hw_step_bias *bias, hw_random random);

/* Records that an alias table cannot be that of its weights. */
__attribute__((cold)) void hw_fail_bad_table(hw_linear_drawer *drawer);

#endif
