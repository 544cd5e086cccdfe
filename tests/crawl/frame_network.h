/* A generated network in memory for the frame walk's tests: it answers questions, fails the test if
 * one is repeated, and finds its own true values by a plain search. */
#ifndef HW_TESTS_FRAME_NETWORK_H
#define HW_TESTS_FRAME_NETWORK_H

#include "base/random.h"
#include "crawl/crawler.h"
#include "support.h"

typedef struct network_node {
    uint64_t *lists[2]; /* by layer; a token is the node's index in the network */
    size_t lengths[2];
    bool is_private;
    double place[2];   /* of an auxiliary node, in the unit square */
    uint64_t asked_in; /* the last crawl that asked about it */
} network_node;

typedef struct network {
    network_node *nodes; /* the target nodes, and then the auxiliary ones */
    uint32_t targets, size;
    hw_random random; /* for building it */
    uint64_t crawls;
    uint32_t *asked, asked_count; /* the nodes that the last crawl asked about, in order */
    hw_answer_venue venues[8];    /* a map's answer is full at this many */
    hw_answer_attribute attribute;
} network;

/* The statistics of every test. The attribute is 1 for the upper half of the target nodes. */
enum { MEAN_DEGREE, UPPER_HALF, NODES, EDGES, STATISTICS };

network *network_new(uint32_t targets, uint32_t aux_nodes);
void network_free(network *net);

/* Makes `from` list `to`, unless they are the same or it does. network_join does that both ways. */
void network_list(network *net, uint32_t from, uint32_t to);
void network_join(network *net, uint32_t one, uint32_t other);

/* One of `count` nodes from `first`, the earlier ones far more often than the later. */
uint32_t network_skewed(network *net, uint32_t first, uint32_t count);

/* What a test asks of a crawl. Zero means the default. */
typedef struct crawl_case {
    const char *statistic, *method;
    uint64_t queries, chains, run;
    const uint64_t *more; /* one further budget */
    double within;
    bool draws, map, linked_only;
} crawl_case;

/* Sets `reached`, by node, to whether a crawl from node 0 can ask about it. */
void network_reach(const network *net, const crawl_case *request, bool *reached);
/* Sets the true values for such a crawl. */
void network_truth(const network *net, const crawl_case *request, double truth[STATISTICS]);

/* A crawl that has asked about node 0, its start, and nothing else. It points into itself. */
typedef struct network_crawl {
    hw_statistics statistics;
    hw_crawl_request request;
    hw_answerer answerer;
    hw_known *known;
    hw_crawl_sums *sums;
} network_crawl;

void network_crawl_open(network_crawl *crawl, hw_context *context, network *net,
                        crawl_case request);
void network_crawl_close(network_crawl *crawl);

typedef struct walk_outcome {
    hw_frame_summary summary;
    double value[STATISTICS], low[STATISTICS], high[STATISTICS];
} walk_outcome;

/* Makes a whole frame walk. */
walk_outcome network_walk(hw_context *context, network *net, crawl_case request);

#endif
