/* The frame walk: the crawling method with the least error for each question. docs/frame-walk.md
 * explains it, and frame.c names the file of each part. */
#ifndef HW_CRAWL_FRAME_FRAME_H
#define HW_CRAWL_FRAME_FRAME_H

#include "crawl/known/sums.h"

/* With fewer tours than this, two for each group of the jackknife, an interval means little. */
#define HW_FRAME_FEW_TOURS (2 * HW_GROUPS)

/* How a frame walk went. */
typedef struct hw_frame_summary {
    bool exact;  /* it asked about every node within reach, so the estimates have no error */
    bool narrow; /* it stopped because the intervals were within the request's share */
    uint64_t questions, rounds, tours,
        visits;        /* with no rounds, only an exact walk has intervals */
    bool target_edges; /* it moved along them, and not only through the auxiliary layer */
    bool halved_map;   /* some answer of the map was full */
} hw_frame_summary;

/* Walks until the budget is spent, the network is exhausted, or the request's `within` is met. The
 * starts must have been asked about. Leaves the estimates in `sums`, where each node is added once.
 */
hw_status hw_frame_walk(hw_context *context, hw_known *known, hw_crawl_sums *sums,
                        const hw_crawl_request *request, hw_frame_summary *summary);

#endif
