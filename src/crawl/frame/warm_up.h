/* The first stage of a frame walk, which takes no samples and only builds a large frame. */
#ifndef HW_CRAWL_FRAME_WARM_UP_H
#define HW_CRAWL_FRAME_WARM_UP_H

#include "crawl/frame/classes.h"
#include "crawl/frame/draws.h"

/* Asks until `until` questions are spent in all, or it finds nothing more to ask. Where there are
 * draws it makes at least one, so that hw_frame_drawable has a value. Leaves the classes updated.
 */
hw_status hw_frame_warm_up(hw_frame_classes *classes, hw_frame_draws *draws, hw_random *random,
                           uint64_t until);

#endif
