/* Chooses the parameters of each round of the frame walk from what came before it. */
#ifndef HW_CRAWL_FRAME_TUNING_H
#define HW_CRAWL_FRAME_TUNING_H

#include "crawl/frame/round.h"

typedef struct hw_frame_tuning {
    hw_frame_parameters next;
    double even_link; /* the weight at which a typical node's links would match its target edges */
} hw_frame_tuning;

/* The first round's parameters, from the core that the warm-up left. */
hw_frame_tuning hw_frame_tuning_begin(const hw_frame_classes *classes);

/* Changes the parameters in the light of a round that used them, and of its estimate of the mean
 * degree. The classes must still be that round's. */
void hw_frame_tune(hw_frame_tuning *tuning, const hw_frame_classes *classes,
                   const hw_frame_round *round, double mean_degree);

#endif
