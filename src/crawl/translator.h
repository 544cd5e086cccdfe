/* The answerer of a crawl of a source. It turns the crawl's tokens into text ids for the dialogue,
 * and the answers back, and stops the crawl once they show that they lack what the statistics read.
 */
#ifndef HW_CRAWL_TRANSLATOR_H
#define HW_CRAWL_TRANSLATOR_H

#include "crawl/attribute_names.h"
#include "crawl/known/request.h"
#include "crawl/source/dialogue.h"

/* Starts with the first three fields and the tables' seeds set. The rest is zero. */
typedef struct hw_translator {
    hw_context *context;
    const hw_crawl_options *options;
    const hw_crawl_request *request;
    hw_dialogue *dialogue;  /* the caller opens it, before the first question */
    hw_id_tokens tables[2]; /* by layer */
    hw_attribute_names names;
    uint64_t uncounted; /* lists of just the limit's length, without their count */

    /* The arrays of the last answer. */
    uint64_t *tokens;
    hw_answer_attribute *attributes;
    hw_answer_venue *venues;
    const char **texts; /* the attributes' names, and then their values */
    size_t token_capacity, attribute_capacity, venue_capacity, text_capacity, attribute_count;
} hw_translator;

hw_answerer hw_translator_answerer(hw_translator *self);

/* The hw_node_function that calls the options' `function` with the last answer. `user` is the
 * translator. */
bool hw_translator_function(void *user, unsigned thread, uint64_t token, double *value);

/* Also closes the dialogue. */
void hw_translator_close(hw_translator *self);

#endif
