/* The random stage of a query: walks that spread the residuals which the pushes left. A query plans
 * a round of walks, the engine takes the rounds of many queries together, and each query then
 * counts its visits. */
#ifndef HW_PAGERANK_WALKERS_H
#define HW_PAGERANK_WALKERS_H

#include "pagerank/query.h"
#include "walks/walk_context.h"

/* Chooses the length and the first state of each walk of the query's next round. */
void hw_plan_round(hw_rank_query *query);

/* Adds the visits of the round that was taken, if there is one, to the query's table. */
void hw_count_round(hw_rank_query *query);

/* One worker's record. */
typedef struct hw_rank_worker {
    hw_walk_context common;  /* first, for the adapter. The caller sets its `drawer` */
    hw_rank_query *query;    /* that of the walker which it started last */
    uint64_t query_first;    /* the number of that query's first walk, among those of all queries */
    uint64_t first_of_batch; /* likewise */
} hw_rank_worker;

/* The program that takes the walks over that cycle. */
hw_program hw_rank_program(const hw_walk_cycle *cycle);

/* Takes the walks that `count` queries have planned. */
hw_status hw_take_rounds(hw_engine *engine, hw_rank_query *queries, size_t count,
                         hw_rank_worker *workers, unsigned worker_count);

#endif
