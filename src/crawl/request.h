/* What a crawl is asked to do. Zero means the default, except where a comment says otherwise. */
#ifndef HW_CRAWL_REQUEST_H
#define HW_CRAWL_REQUEST_H

#include "crawl/answerer.h"

#define HW_MAX_QUERIES UINT64_C(1000000000)

typedef struct hw_crawl_request {
    const char *statistic;  /* names separated by commas; default "degree" */
    const char *method;     /* default "frame" */
    uint64_t queries;       /* the most distinct questions; at least 1 */
    double within;          /* stop sooner, once hw_crawl_sums_narrow holds for this share */
    const uint64_t *starts; /* keys of target nodes; may be none where there are draws or a map */
    size_t start_count;
    uint64_t run; /* with the context's seed, it decides the random numbers */
    bool silent;  /* report no progress, as the crawl is one of many */
    /* Or NULL. With it no list is kept, and a node is numbered only when hw_known_item reads it, so
     * a hub takes no more time than any other node. hw_known_list cannot be used then, and the
     * counts of listed nodes and of sides mean nothing. */
    hw_item_reader read_item;
    bool linked_only; /* the population is the nodes with a link */

    bool draws;       /* the frame walk may ask for draws; the methods that need them always do */
    bool map;         /* the frame walk may ask for maps; rrzi-vsa always does */
    double region[4]; /* of the map: south, west, north, east; all zeros for the whole world */
    uint64_t venue_limit; /* the most venues in a map's answer; default 50 */

    /* As in hw_estimate_options; the frame walk takes none of them. */
    const double *alpha, *beta;
    double jump_rate;
    uint64_t chains, burn_in;
} hw_crawl_request;

#endif
