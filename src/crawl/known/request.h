/* What a crawl is asked to do. */
#ifndef HW_CRAWL_KNOWN_REQUEST_H
#define HW_CRAWL_KNOWN_REQUEST_H

#include "crawl/known/answerer.h"
#include "stats/request.h"

typedef struct hw_crawl_request {
    const hw_statistics *statistics;
    hw_setting setting;   /* from hw_request_resolve */
    bool in_requests;     /* the setting's budget counts requests, and not questions */
    const uint64_t *more; /* the budgets by which it goes on from that one, in turn */
    size_t more_count;
    const uint64_t *starts; /* tokens of target nodes; may be none where there are draws or a map */
    size_t start_count;
    uint64_t run;    /* with the context's seed, it decides the random numbers */
    unsigned thread; /* for the statistic "function" */
    bool silent;     /* report no progress, as the crawl is one of many */
    /* Or NULL. With it no list is kept, and a node is numbered only when hw_known_item reads it, so
     * a hub takes no more time than any other node. hw_known_list cannot be used then, and the
     * counts of listed nodes and of sides mean nothing. */
    hw_item_reader read_item;
    double region[4]; /* of the map: south, west, north, east */
    bool journaled;   /* the answers are kept, so a failure loses none */
    const char
        *samples_file; /* this and the next, which shares the statistics' `user`, may be NULL */
    hw_sample_callback callback;
} hw_crawl_request;

/* How to get more samples, as advice for a warning. */
static inline const char *hw_crawl_advice(const hw_crawl_request *request) {
    return request->journaled     ? "continue the crawl with --more"
           : request->in_requests ? "raise --requests"
                                  : "raise --queries";
}

#endif
