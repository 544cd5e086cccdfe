/* What sampling has cost, counted as a crawler would pay for it. */
#ifndef HW_SAMPLERS_COST_H
#define HW_SAMPLERS_COST_H

#include <math.h>
#include <stdint.h>

typedef struct hw_sampling_cost {
    uint64_t visits;  /* nodes looked at, on either layer */
    uint64_t samples; /* steps count these only in methods that can go past their budget */
    uint64_t draws;   /* auxiliary draws that found a linked node */
} hw_sampling_cost;

/* Adds `more` to `sum`. */
static inline void hw_cost_add(hw_sampling_cost *sum, const hw_sampling_cost *more) {
    sum->visits += more->visits;
    sum->samples += more->samples;
    sum->draws += more->draws;
}

/* Returns how many nodes a crawler would have looked at, if for each draw it also met `redraws`
 * unlinked nodes that the sampler was able to skip. */
static inline double hw_cost_queries(const hw_sampling_cost *cost, double redraws) {
    return (double)cost->visits + round((double)cost->draws * redraws);
}

#endif
