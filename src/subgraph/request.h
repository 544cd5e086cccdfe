/* The options of hw_sample, checked against a dataset. */
#ifndef HW_SUBGRAPH_REQUEST_H
#define HW_SUBGRAPH_REQUEST_H

#include "subgraph/methods.h"

/* A method of `sample`, or all the methods of `estimate` that are run in one way. */
typedef struct hw_subgraph_method {
    const char *name;
    hw_status (*choose)(hw_selection *selection); /* NULL for hw_choose_by_chains */
    bool takes_starts;
    const char *when_restarted; /* words to follow "NAME started again, each time" */
} hw_subgraph_method;

typedef struct hw_sample_request {
    hw_sample_options options;
    const hw_subgraph_method *method;
    unsigned ignored;   /* from hw_ignored_options */
    hw_setting setting; /* all zeros unless the method runs chains */
    uint64_t nodes;
    uint64_t *starts; /* the nodes that the options name, if the method takes any; for hw_free */
    size_t start_count;
} hw_sample_request;

/* Fills a zeroed request, or refuses the options. Free its starts after a failure too. */
hw_status hw_sample_request_open(hw_sample_request *request, hw_dataset *dataset,
                                 const hw_sample_options *given);

/* Warns of the options that were given to a method that does not take them. */
void hw_sample_request_warn(const hw_sample_request *request, hw_result *result);

/* Returns the options that decide the sample, under the names of their flags; NULL without memory.
 */
json_t *hw_sample_request_record(const hw_sample_request *request, uint64_t seed);

#endif
