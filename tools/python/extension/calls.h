/* The library calls that a job can make, each with the table of its options. */
#ifndef HOPWALK_PYTHON_CALLS_H
#define HOPWALK_PYTHON_CALLS_H

#include "fields.h"

#include "channel.h"

/* What a call takes besides its struct of options. */
typedef struct call_extras {
    uint64_t seed;
    bool force;
    bool has_callback; /* Python supplies the arrays, the answers or the node function */
    bool has_function; /* and a crawl's function */
    bool dry_run;
    const char *path; /* of the output, where the options have none */
    const char *report;
    uint64_t part, parts; /* of the report */
    hw_source **sources;
    size_t source_count;
    const char *const *flags; /* a name and a value for each of convert's reading flags */
    size_t flag_texts;
    hw_adjacency adjacency;
    uint64_t *integers; /* an array to fill, as is the next */
    double *reals;
    size_t capacity; /* of each */
    char
        *offered; /* for the only array of walks, if it has just this size; that spares a request */
    size_t offered_size;
    bool is_short; /* and makes no request, so it needs no thread of its own */
} call_extras;

typedef struct call_state {
    union {
        size_t size;
        hw_build_options build;
        hw_generate_options generate;
        hw_info_options info;
        hw_export_options export;
        hw_attribute_options attribute;
        hw_walk_options walk;
        hw_neighbourhood_options neighbourhoods;
        hw_pagerank_options pagerank;
        hw_profile_options profile;
        hw_exact_options exact;
        hw_estimate_options estimate;
        hw_evaluate_options evaluate;
        hw_sample_options sample;
        hw_crawl_options crawl;
    } options;
    call_extras extras;
    hw_context *context;
    hw_dataset *dataset;
    channel channel;
    hw_result *result, *plot_result; /* either may stay NULL */
} call_state;

typedef struct call {
    const char *name;
    hw_status (*run)(call_state *state); /* on the job's thread, without the GIL */
    bool needs_dataset;
    const field *fields;
    size_t options_size;
    sampling_command sampling;
} call;

/* Finds the named call, and fills a zeroed state from two dicts, as fill_fields does. */
const call *prepare_call(const char *name, call_state *state, PyObject *options, PyObject *extras,
                         PyObject *kept);

/* hw_sources_set_flags, for the state of a conversion. */
hw_status set_source_flags(call_state *state);

#endif
