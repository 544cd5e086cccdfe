/* How a frame walk finds an auxiliary node that nothing has listed: by a uniform draw, or by
 * zooming into a map. Both are called draws here, and both come with their exact chance. */
#ifndef HW_CRAWL_FRAME_DRAWS_H
#define HW_CRAWL_FRAME_DRAWS_H

#include "base/random.h"
#include "crawl/known/known.h"

typedef enum hw_draw_kind { HW_NO_DRAWS, HW_UNIFORM_DRAWS, HW_MAP_DRAWS } hw_draw_kind;

typedef struct hw_frame_draws {
    hw_context *context;
    hw_known *known;
    hw_draw_kind kind;
    bool halved_map;    /* a zoom has met a full answer */
    double zooms;       /* finished so far */
    double reciprocals; /* the sum of 1 / chance over the venues that they gave */
} hw_frame_draws;

/* Draws a node, without asking about it. `*node` is HW_NO_NODE if the draw found none or the budget
 * ran out. The kind must not be HW_NO_DRAWS. */
hw_status hw_frame_draw(hw_frame_draws *draws, hw_random *random, uint32_t *node, double *chance);

/* How many nodes there are to draw: as the source told, or as the zooms so far suggest. It is 0
 * with no draws, and before the first. */
double hw_frame_drawable(const hw_frame_draws *draws);

#endif
