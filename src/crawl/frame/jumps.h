/* The virtual node of a round: the weights of its jump edges, and the choice of one of them. */
#ifndef HW_CRAWL_FRAME_JUMPS_H
#define HW_CRAWL_FRAME_JUMPS_H

#include "crawl/frame/weights.h"

typedef struct hw_frame_jumps {
    uint32_t *nodes; /* the frame, with similar nodes next to each other */
    double *ends;    /* the sum of the weights up to and including each */
    uint32_t count;

    double alpha;
    double mean_listings; /* the mean of 1 + c over the frame targets */
    double aux_unit;      /* a frame auxiliary node weighs this times c + 1/4 */
    double frame_weight;  /* of all the edges to the frame */
    double draw_weight;   /* of all the edges that draws stand for; 0 with no draws */
    double each_draw;     /* what those add at every auxiliary node */
} hw_frame_jumps;

/* Joins a virtual node to the frame, and to `drawable` auxiliary nodes. Close it after a failure
 * too. */
hw_status hw_frame_jumps_open(hw_frame_jumps *jumps, const hw_frame_classes *classes,
                              hw_frame_parameters parameters, double drawable);
void hw_frame_jumps_close(hw_frame_jumps *jumps, hw_context *context);

/* The weight of the edge between the virtual node and a node outside the core. */
double hw_frame_jump_weight(const hw_frame_jumps *jumps, const hw_frame_node *node);

/* The frame node whose edge covers `position`, from 0 to below `frame_weight`. */
uint32_t hw_frame_jump_at(const hw_frame_jumps *jumps, double position);

#endif
