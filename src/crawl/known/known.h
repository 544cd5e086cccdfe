/* The known graph: all that the answers of one crawl have told. It puts each distinct question
 * once, and none past the budget.
 *
 * The nodes of both layers share one numbering, from 0 in the order in which they were first
 * listed, so nothing depends on the values of the tokens. A node has a list for each layer, in the
 * answer's order, without repeats or the node itself. Lists spill when memory is short. */
#ifndef HW_CRAWL_KNOWN_KNOWN_H
#define HW_CRAWL_KNOWN_KNOWN_H

#include "crawl/known/answerer.h"
#include "crawl/known/request.h"

#define HW_NO_NODE UINT32_MAX

typedef struct hw_known hw_known;

/* What has come of a question. */
typedef enum hw_outcome {
    HW_NOT_ASKED, /* after a call that would ask: the budget is spent */
    HW_ANSWERED,
    HW_UNAVAILABLE /* it was paid for, and its lists are empty */
} hw_outcome;

typedef struct hw_known_counts {
    /* In distinct questions of every kind, or else in requests, of which each counts at least 1. */
    uint64_t budget, spent;
    uint64_t unspent; /* the part of `spent` that was left when an answer was over budget */
    uint64_t questions, requests;
    uint32_t nodes;          /* listed so far; the starts come first */
    uint32_t starts;         /* the distinct ones: nodes 0 to starts - 1 */
    uint32_t asked;          /* nodes asked about, the unavailable ones included */
    uint32_t unavailable[2]; /* by layer */
    uint64_t draws, maps;    /* questions of these kinds */
    uint64_t aux_nodes;      /* the last draw's `of`; 0 before any has told it */
    uint32_t cut;            /* answered nodes with a list that is not whole */
    uint64_t one_sided; /* pairs of the other answered nodes of which only one lists the other */
    uint64_t two_sided; /* and of which each does */
} hw_known_counts;

/* Makes a graph that holds only the request's starts, not yet asked about. Up to `list_memory`
 * bytes of lists stay in memory. Both structs must outlive it. Free it after a failure too. */
hw_status hw_known_new(hw_context *context, const hw_answerer *answerer,
                       const hw_crawl_request *request, size_t list_memory, hw_known **known);
/* Accepts NULL. */
void hw_known_free(hw_known *known);

/* Adds to the budget. */
void hw_known_extend(hw_known *known, uint64_t more);

/* Told of each node that has been asked about, in order, while its answer is still at hand. The
 * degrees are the whole ones, whatever was cut. */
typedef hw_status (*hw_answer_observer)(void *self, uint32_t node, const hw_crawl_answer *answer,
                                        hw_degrees degrees);
/* Sets the one observer. */
void hw_known_observe(hw_known *known, hw_answer_observer observer, void *self);

/* The pointer stays valid, and the counts current, for the life of the graph. */
const hw_known_counts *hw_known_count(const hw_known *known);

/* ---- Free of charge, and in constant time ---- */

hw_layer hw_known_layer(const hw_known *known, uint32_t node);
uint64_t hw_known_token(const hw_known *known, uint32_t node);
/* Whether the node was answered, and one of its lists is not whole. */
bool hw_known_is_cut(const hw_known *known, uint32_t node);
hw_outcome hw_known_outcome(const hw_known *known, uint32_t node);
/* The node that was asked about as number `index`, which is below the count `asked`. */
uint32_t hw_known_asked(const hw_known *known, uint32_t index);
/* The reverse, for a node that was asked about. */
uint32_t hw_known_asked_index(const hw_known *known, uint32_t node);
/* How many nodes of `layer` the node lists; 0 unless it was answered. */
uint32_t hw_known_length(const hw_known *known, uint32_t node, hw_layer layer);
/* Sets `*item` to one of those, by an `index` below the length. */
hw_status hw_known_item(hw_known *known, uint32_t node, hw_layer layer, uint32_t index,
                        uint32_t *item);
/* Points `*items` at them all, until the next call of this or of a function that may ask. A list
 * that has spilled is read whole. */
hw_status hw_known_list(hw_known *known, uint32_t node, hw_layer layer, const uint32_t **items);

/* ---- These may put one question, list new nodes, and report progress ---- */

/* Asks about the node, unless that was done or the budget is spent. */
hw_status hw_known_ask(hw_known *known, uint32_t node, hw_outcome *outcome);

/* Draws a uniform auxiliary node, without asking about it. Each draw costs a question. `*node` is
 * HW_NO_NODE unless the outcome is HW_ANSWERED. */
hw_status hw_known_draw(hw_known *known, uint32_t *node, hw_outcome *outcome);

/* A box is a rectangle of the map, named by a number: HW_WHOLE_MAP is the request's region, and the
 * halves of box b, cut across its longer side, are 2b (south or west) and 2b + 1. */
#define HW_WHOLE_MAP UINT64_C(1)

typedef struct hw_known_box {
    bool full;              /* the answer reached the venue limit, and the box can be halved */
    uint32_t count;         /* of the answer's venues that lie in the box */
    uint32_t in_low_half;   /* those of them in box 2b */
    const uint32_t *venues; /* their nodes; valid as long as a list is */
} hw_known_box;

/* Asks about a box, unless that was done, and fills `*box`. The outcome is never HW_UNAVAILABLE. */
hw_status hw_known_map(hw_known *known, uint64_t number, hw_known_box *box, hw_outcome *outcome);

#endif
