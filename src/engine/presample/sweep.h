/* A sweeper reads the pages of a presampled job's rows in order, on several threads: all of them
 * once, to learn the rows' lengths (lengths.c), and then a region at a time, to replace its used
 * draws (sweep.c). The regions that are due wait in a queue. */
#ifndef HW_ENGINE_PRESAMPLE_SWEEP_H
#define HW_ENGINE_PRESAMPLE_SWEEP_H

#include "engine/presample/draws.h"
#include "store/shards.h"

enum { HW_MAX_SWEEP_WORKERS = 16 };

/* Start one zeroed. */
typedef struct hw_sweeper {
    hw_dataset *dataset;
    hw_draws *draws;
    unsigned workers;
    size_t window_pages; /* the most in one read */
    uint8_t *windows;    /* one for each worker */
    hw_shards *shards[HW_MAX_SWEEP_WORKERS];

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    hw_region *first_queued, *last_queued;
    bool is_stopped;
} hw_sweeper;

/* The bytes that a sweeper allocates, for a job that has `memory` in all. */
size_t hw_sweeper_memory(const hw_plan *plan, size_t memory);

/* Makes `draws` too. Release both even after a failure. */
hw_status hw_sweeper_init(hw_sweeper *self, const hw_plan *plan, size_t memory, hw_draws *draws);
void hw_sweeper_release(hw_sweeper *self);

static inline uint8_t *hw_sweeper_window(const hw_sweeper *self, unsigned worker) {
    return self->windows + worker * self->window_pages * HW_PAGE;
}

/* Gives every row its length, and every region its pages and items. */
hw_status hw_sweeper_read_lengths(hw_sweeper *self);

/* Replaces the used draws of the region's rows that lie wholly in page number `page`, whose `bytes`
 * the caller has read. Does nothing while the region is being swept. */
hw_status hw_sweeper_fill_page(hw_sweeper *self, hw_region *region, const uint8_t *bytes,
                               uint64_t page);

/* Adds a region to the queue, unless it is there or being swept. For the stepping thread. */
void hw_sweeper_queue(hw_sweeper *self, hw_region *region);

/* Sweeps the first `count` regions of the queue, or all that it has, as worker 0. */
hw_status hw_sweeper_help(hw_sweeper *self, uint64_t count);

/* Empties the queue, with every worker. */
hw_status hw_sweeper_catch_up(hw_sweeper *self);

/* Calls `work` on this thread, while the other workers sweep the regions that it queues. Those that
 * they have not begun when it returns stay in the queue. */
hw_status hw_sweeper_run_beside(hw_sweeper *self, hw_status (*work)(void *user), void *user);

#endif
