/* Keeps every sample of an estimate, to hand them over chain by chain at the end. Each chain fills
 * a page in memory; full pages go to a temporary file, each naming the place of the chain's next.
 */
#ifndef HW_STATS_JOURNAL_H
#define HW_STATS_JOURNAL_H

#include "output/output.h"
#include "store/dataset.h"

#define HW_JOURNAL_ENTRIES 255

typedef struct hw_journal_page {
    uint64_t next;
    uint64_t count;
    struct hw_journal_entry {
        uint64_t node;
        double weight;
    } entries[HW_JOURNAL_ENTRIES];
} hw_journal_page;

/* A chain's part; all zeros when empty. */
typedef struct hw_journal_tail {
    uint64_t written; /* pages in the file */
    uint64_t first;   /* the place of the first of them */
    hw_journal_page page;
} hw_journal_tail;

typedef struct hw_journal {
    hw_dataset *dataset;
    int file;
    atomic_uint_least64_t places; /* given out so far */
    hw_output *output;
    hw_sample_callback callback;
    void *user;
} hw_journal;

/* For the options' file, callback or both. Close it after a failure too. */
hw_status hw_journal_open(hw_journal *journal, hw_dataset *dataset,
                          const hw_estimate_options *options);

/* From any thread, each with its own tails. */
hw_status hw_journal_add(hw_journal *journal, hw_journal_tail *tail, uint64_t node, double weight);

/* Hands over the samples of `chains` tails, `stride` bytes apart. */
hw_status hw_journal_deliver(hw_journal *journal, const void *tails, size_t stride,
                             uint64_t chains);

/* Publishes the file if `status` is HW_OK, and returns the outcome of the whole. A journal of zeros
 * was never opened, and may be closed. */
hw_status hw_journal_close(hw_journal *journal, hw_status status);

#endif
