/* What a crawl is asked to do.  */
#ifndef HW_CRAWL_KNOWN_REQUEST_H
#define HW_CRAWL_KNOWN_REQUEST_H

#include "crawl/known/answerer.h"
#include "stats/request.h"

typedef struct hw_crawl_request {
    const hw_statistics *statistics;
    hw_setting setting;     /* from hw_request_resolve */
    const uint64_t *starts; /* tokens of target nodes; may be none where there are draws or a map */
    size_t start_count;
    uint64_t run; /* with the context's seed, it decides the random numbers */
    bool silent;  /* report no progress, as the crawl is one of many */
    /* Or NULL. With it no list is kept, and a node is numbered only when hw_known_item reads it, so
     * a hub takes no more time than any other node. hw_known_list cannot be used then, and the
     * counts of listed nodes and of sides mean nothing. */
    hw_item_reader read_item;
    double region[4]; /* of the map: south, west, north, east */
    bool journaled;   /* the answers are kept, so a failure loses none */
} hw_crawl_request;

#endif
