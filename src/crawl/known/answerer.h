/* An answerer is whatever a crawl puts its questions to: a user's source, or a dataset that stands
 * in for one. It knows nothing of budgets or methods. One question goes in, one answer comes out.
 *
 * A token is 64 bits that stand for an id. The answerer chooses them; all that matters is that two
 * ids of one layer have the same token exactly when they are the same id. */
#ifndef HW_CRAWL_KNOWN_ANSWERER_H
#define HW_CRAWL_KNOWN_ANSWERER_H

#include "base/context.h"

/* A crawl never repeats a question that was answered. Draws differ by their numbers. */
typedef struct hw_crawl_question {
    hw_ask kind;
    uint64_t token;    /* of the node that is asked about */
    uint64_t number;   /* a draw: how many came before it in this crawl */
    uint64_t random;   /* a draw: 53 bits from the crawl's seed, for an answerer that wants them */
    bool lengths_only; /* a node: the lists themselves may be left out; see hw_item_reader */
    double box[4];     /* a map: south, west, north, east */
    uint64_t budget;   /* the requests that are left, if the budget is of those; else 0 */
} hw_crawl_question;

/* A number is given as its decimal text. */
typedef struct hw_answer_attribute {
    const char *name, *value;
} hw_answer_attribute;

typedef struct hw_answer_venue {
    uint64_t token;
    double latitude, longitude;
} hw_answer_venue;

typedef struct hw_degrees {
    uint64_t degree, in, out;
} hw_degrees;

/* Only the fields for the question's kind are read. The arrays are the answerer's, and must last
 * until its next question. */
typedef struct hw_crawl_answer {
    uint64_t requests; /* its cost */
    bool over_budget;  /* there is no answer within the question's budget */
    bool unavailable;  /* private or deleted; for a draw or a map, that it found nothing */

    /* A node. The lists may have repeats, and the node itself; both are dropped. */
    const uint64_t *neighbours, *links; /* tokens on its own layer, and on the other */
    size_t neighbour_count, link_count;
    const hw_answer_attribute *attributes; /* of a target node */
    size_t attribute_count;
    /* With `by_direction`, the neighbours are so many that it follows, and then its followers. */
    bool by_direction;
    size_t out_count;
    bool cut;        /* a list is not whole */
    hw_degrees told; /* the whole counts that the lists do not show; 0 for the others */

    /* A draw. */
    uint64_t drawn; /* the token of an auxiliary node */
    uint64_t of;    /* how many auxiliary nodes there are; 0 if it is not told */

    /* A map. */
    const hw_answer_venue *venues;
    size_t venue_count;
} hw_crawl_answer;

typedef struct hw_answerer {
    /* Fills `*answer`, which comes zeroed, or records an error in the context. */
    hw_status (*ask)(void *self, const hw_crawl_question *question, hw_crawl_answer *answer);
    void *self;
    /* Sets `*id` to a target node's, until the next call. Needed only for a file of samples. */
    hw_status (*id_of)(void *self, uint64_t token, const char **id);
    /* Or NULL: adds to the crawl's result, which may be `exact`, or refuses it. */
    hw_status (*finish)(void *self, bool exact, hw_result *result);
} hw_answerer;

/* Looks into the lists of an answerer whose `self` it is given: sets `*item` to the token at
 * `index` in a node's neighbours, or else in its links. The lists must be free of repeats. */
typedef hw_status (*hw_item_reader)(void *self, hw_layer layer, uint64_t token, bool of_links,
                                    uint64_t index, uint64_t *item);

#endif
