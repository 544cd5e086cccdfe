/* Runs a method of src/samplers as a crawl: its own start and step functions, on the known graph.
 *
 * The budget is cut into HW_GROUPS turns of equally many questions, and the samples of a turn are
 * one group of the jackknife. The chains take the turns in rotation, each going on where it was.
 * A crawl that is continued joins its groups in pairs when all are used, and takes longer turns. */
#ifndef HW_CRAWL_STEP_WALK_H
#define HW_CRAWL_STEP_WALK_H

#include "crawl/known/sums.h"

/* How such a crawl went. */
typedef struct hw_step_summary {
    double alpha, beta; /* the last that were used; NaN where the method takes none */
    uint64_t chains;
    uint64_t draws; /* of auxiliary nodes, uniform or from the map */
    bool narrow;    /* it stopped because the intervals were within the request's share */
} hw_step_summary;

/* Walks until the budget is spent, the request's `within` is met, or moves no longer lead to new
 * questions. A method that is not independent needs a start that was asked about and answered. */
hw_status hw_step_walk(hw_context *context, hw_known *known, hw_crawl_sums *sums,
                       const hw_crawl_request *request, hw_step_summary *summary);

#endif
