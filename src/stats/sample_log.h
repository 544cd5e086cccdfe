/* The sample log keeps every sample of an estimate, to hand them over chain by chain at the end.
 * Each chain fills a page in memory. Full pages go to a temporary file, in which the pages of a
 * chain form a linked list. */
#ifndef HW_STATS_SAMPLE_LOG_H
#define HW_STATS_SAMPLE_LOG_H

#include "output/output.h"
#include "store/dataset.h"

#define HW_SAMPLES_HEADER "chain\tid\tweight\n"
#define HW_SAMPLES_PER_PAGE 255

typedef struct hw_sample_log_page {
    uint64_t next; /* the number in the file of the chain's next page */
    uint64_t count;
    struct hw_sample_log_entry {
        uint64_t node;
        double weight;
    } entries[HW_SAMPLES_PER_PAGE];
} hw_sample_log_page;

/* One chain's part of the log; all zeros when empty. */
typedef struct hw_sample_log_tail {
    uint64_t written; /* pages in the file */
    uint64_t first;   /* the number in the file of the first of them */
    hw_sample_log_page page;
} hw_sample_log_tail;

typedef struct hw_sample_log {
    hw_dataset *dataset;
    int file;
    atomic_uint_least64_t pages; /* page numbers given out so far */
    hw_output *output;
    hw_sample_callback callback;
    void *user;
} hw_sample_log;

/* Opens a log for the options' `samples_file`, `callback` or both. Close it after a failure too. */
hw_status hw_sample_log_open(hw_sample_log *samples, hw_dataset *dataset,
                             const hw_estimate_options *options);

/* Appends a sample to a chain. Threads may do so at once, for different chains. */
hw_status hw_sample_log_add(hw_sample_log *samples, hw_sample_log_tail *tail, uint64_t node,
                            double weight);

/* Writes out, and calls back with, the samples of `chains` chains whose tails lie `stride` bytes
 * apart. */
hw_status hw_sample_log_deliver(hw_sample_log *samples, const void *tails, size_t stride,
                                uint64_t chains);

/* Publishes the file of samples if `status` is HW_OK. Returns `status`, or the failure to publish.
 * A log that is all zeros may be closed too. */
hw_status hw_sample_log_close(hw_sample_log *samples, hw_status status);

#endif
