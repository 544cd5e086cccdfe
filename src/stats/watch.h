/* Adds a sample to a chain's sums, for any set of statistics. */
#ifndef HW_STATS_WATCH_H
#define HW_STATS_WATCH_H

#include "samplers/chain.h"
#include "stats/clustering.h"
#include "stats/journal.h"
#include "stats/statistic.h"

/* One thread's. */
typedef struct hw_watch {
    const hw_statistics *statistics;
    unsigned thread;
    unsigned slots[HW_MAX_STATISTICS + 1]; /* in the target's view, by measure */
    unsigned link_slot;                    /* 0 unless only linked samples count */
    /* Places in a chain's words, after its bins. */
    size_t counts; /* of the samples in each bin; 0 for none */
    size_t tail;   /* its part of the journal */
    hw_journal *journal;
    hw_clustering *clustering;
} hw_watch;

/* Adds to the target's view what the watch's statistics read, and notes where. */
hw_status hw_watch_workload(hw_watch *watch, bool linked_only, hw_workload *workload);

/* An hw_observer. */
bool hw_watch_observe(void *opaque, double *sums, uint64_t node, double weight,
                      const uint64_t *properties);

#endif
